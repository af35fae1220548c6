"""The map page and the API's own page, in real Chromium."""

import re
from typing import get_args
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.support.browser import expect_drawn, expect_listed, query_of, reply_to
from tripod.planner.messages.reply import Status
from tripod_services.gateway.problems import Problem

SCRIPT = "<script>window.hacked=1</script>"
IMAGE = "<img src=x onerror=window.hacked=1>"


def test_street_times_that_would_read_the_same_get_their_seconds(page, gateway):
    page.goto(gateway.url)
    shown = page.evaluate("""async () => {
        const { streetTime } = await import(new URL("format.js", document.querySelector("[type=module]").src));
        const journeys = [472, 490, 600, 600].map((street_seconds) => ({ street_seconds }));
        return journeys.map((journey) => streetTime(journey, journeys));
    }""")
    assert shown == ["7 min 52 s", "8 min 10 s", "10 min", "10 min"]


def test_two_clicks_give_journeys_and_choosing_one_draws_it(page, gateway, town_planner):
    page.goto(gateway.url)
    expect(page.get_by_text("Where to?")).to_be_visible()
    page.locator("#map").click(position={"x": 200, "y": 520})
    expect(page.get_by_text("Now choose the destination")).to_be_visible()
    page.locator("#map").click(position={"x": 680, "y": 260})
    page.get_by_role("link", name="Show all").click()

    journeys = reply_to(town_planner, query_of(page)).journeys
    assert len(journeys) > 2
    expect_listed(page, journeys)
    expect(page.locator("#plot .dot")).to_have_count(len(journeys))
    expect_drawn(page, journeys[0])
    page.locator(".journey").nth(1).click()
    expect_drawn(page, journeys[1])
    page.locator("#plot .dot", has=page.locator(".no-vehicle")).click()
    expect_drawn(page, next(journey for journey in journeys if journey.trips == 0))


def test_the_streets_are_drawn_under_the_pages_own_policy_and_credited(browser, gateway):
    with browser.new_context() as context:
        page, complaints = context.new_page(), []
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(gateway.url)
        expect(page.locator("#map .label").first).to_be_attached()
        painted = "tiles => tiles.some(t => t.getContext('2d').getImageData(0, 0, 512, 512).data.some(Boolean))"
        assert page.locator("canvas").evaluate_all(painted)
        expect(page.get_by_role("link", name="OpenStreetMap")).to_be_visible()
        assert [text for text in complaints if "Content Security Policy" in text] == []


def test_the_url_holds_the_search_and_the_choice(page, gateway, town_planner, showcase_query):
    showcase_query["all"] = "true"
    page.goto(f"{gateway.url}/?{urlencode(showcase_query)}")
    page.get_by_label("Depart or arrive").select_option("arrive")
    page.get_by_text("Options").click()
    page.get_by_label("Consider").select_option("mctb")
    journeys = reply_to(town_planner, query_of(page), algorithm="mctb").journeys
    journeys.sort(key=lambda journey: journey.departure, reverse=True)
    expect_listed(page, journeys)
    page.locator(".journey").nth(1).click()

    page.reload()
    expect(page.locator(".journey").nth(1)).to_have_attribute("aria-pressed", "true")
    expect_drawn(page, journeys[1])
    page.go_back()
    page.go_back()
    expect_listed(page, reply_to(town_planner, showcase_query).journeys)
    expect(page.get_by_label("Depart or arrive")).to_have_value("depart")


def test_places_can_be_typed_swapped_and_dragged(page, gateway, town_planner, showcase_query):
    page.goto(gateway.url)
    expect(page.get_by_text("Where to?")).to_be_visible()
    for end, text in (("From", "south pi"), ("To", showcase_query["to"])):
        page.get_by_role("combobox", name=end, exact=True).fill(text)
        page.keyboard.press("Enter")
        page.wait_for_url(re.compile(f"{end.lower()}="))
    page.get_by_role("button", name="Swap").click()
    assert (query_of(page)["from"], query_of(page)["to"]) == (showcase_query["to"], "stop:PIER-S")
    expect(page.get_by_role("combobox", name="To", exact=True)).to_have_value("South Pier")

    page.reload()
    page.locator("#map .pin.destination").hover()
    page.mouse.down()
    page.mouse.move(800, 400, steps=4)
    page.mouse.up()
    page.wait_for_url(re.compile(r"to=54\."))
    expect_listed(page, reply_to(town_planner, query_of(page)).journeys)


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"depart": "2001-01-01T08:00"}, "outside_service_dates"),
        ({"from": "54.9,2.2"}, "origin_not_on_network"),
        ({"to": "stop:nowhere"}, "unknown_stop"),
        ({"street": "0"}, "no_journey"),
        ({"to": "somewhere"}, "invalid_request"),
    ],
)
def test_a_search_without_journeys_is_explained(page, gateway, showcase_query, change, status):
    page.goto(f"{gateway.url}/?{urlencode(showcase_query | change)}")
    expect(page.locator(".problem")).to_have_attribute("data-status", status)
    expect(page.locator(".problem p")).to_have_text([re.compile(r"\w.*\.")] * 2)
    expect(page.locator(".journey")).to_have_count(0)


def test_every_status_has_a_heading_of_its_own(page, gateway):
    statuses = sorted({*get_args(Status), *get_args(Problem.model_fields["status"].annotation)} - {"ok"})
    page.goto(gateway.url)
    script = """async (statuses) => {
        const { problem } = await import("./map/page/notices.js");
        return statuses.map((status) => problem({ status }).querySelector("h2").textContent);
    }"""
    assert len(set(page.evaluate(script, statuses))) == len(statuses)


def test_the_page_waits_for_a_timetable_and_keeps_its_text_as_text(page, serve, publish):
    server = serve(tile_url="/tiles/{z}/{x}/{y}.png", tile_credit=IMAGE)
    page.goto(f"{server.url}/?to=stop:B&depart=2023-09-11T08:00")
    expect(page.locator(".problem")).to_have_attribute("data-status", "not_ready")
    with page.expect_request(re.compile(r"/tiles/\d+/\d+/\d+\.png")):
        publish(
            "bus 1  A 08:00  B 08:05",
            stops=f"stop_id,stop_name,stop_lat,stop_lon\nA,{SCRIPT},41,-8.6\nB,{IMAGE},41,-8.58",
            routes=f"route_id,route_short_name,route_type\n1,{IMAGE},3",
        )
    expect(page.get_by_text("Now choose the start")).to_be_visible()
    page.get_by_role("combobox", name="From").fill("script")
    page.get_by_role("option", name=SCRIPT).click()

    expect(page.locator(".itinerary strong")).to_have_text([SCRIPT, IMAGE])
    expect(page.locator(".journey .badge")).to_have_text(IMAGE)
    expect(page.locator("#map .label .important").first).to_contain_text("<script>")
    page.locator("#map path.leaflet-interactive").last.dispatch_event("mouseover")
    expect(page.locator(".leaflet-tooltip")).to_have_text(IMAGE)
    assert page.locator("body script, img[src=x]").count() == 0
    assert page.evaluate("window.hacked") is None

    server.kill()
    page.get_by_role("button", name="Swap").click()
    expect(page.locator(".problem")).to_have_attribute("data-status", "unreachable")


def test_the_api_documentation_needs_no_other_host(page, gateway):
    page.goto(f"{gateway.url}/docs")
    page.get_by_text("Plan a journey").click()
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response("**/route") as answered:
        page.get_by_role("button", name="Execute").click()
    assert answered.value.json()["status"] == "ok"
