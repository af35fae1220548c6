"""Reading the map page, in real Chromium."""

from urllib.parse import parse_qs, urlencode, urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE = {"width": 360, "height": 760}


def visit(page, server, query):
    page.goto(f"{server.url}/?{urlencode(query)}")
    expect(page.locator("#results")).to_have_attribute("aria-busy", "false")


def query_of(page):
    return {name: value for name, (value,) in parse_qs(urlsplit(page.url).query).items()}


def reply_to(planner, query, **options):
    """What the page should show for its URL."""
    times = {name: query.get(name) for name in ("depart", "arrive")}
    return planner.route(query["from"], query["to"], **times, shortlist="all" not in query, **options)


def expect_times(page, *spans):
    """Each span as in "08:00-08:10"."""
    expect(page.locator(".journey .times")).to_have_text([span.replace("-", " \N{EN DASH} ") for span in spans])


def expect_listed(page, journeys):
    assert journeys
    expect_times(page, *(f"{journey.departure:%H:%M}-{journey.arrival:%H:%M}" for journey in journeys))


def expect_drawn(page, journey):
    colors = [leg.color for leg in journey.legs if leg.mode != "walk"]
    expect(page.locator("#map .leg")).to_have_count(len(journey.legs))
    assert [line.get_attribute("stroke") for line in page.locator("#map .leg.vehicle").all()] == colors


def faults(page):
    """All that axe-core finds, however slight: each rule with the elements that break it."""
    page.evaluate("Promise.allSettled(document.getAnimations().map((fade) => fade.finished))")
    found = Axe().run(page).response["violations"]
    return {fault["id"]: [node["html"] for node in fault["nodes"]] for fault in found}
