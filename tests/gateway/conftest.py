import os
import re
import shutil
from contextlib import ExitStack

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright

import tripod
from devstack.process import Server, free_port
from devstack.services import Service, tripod_program, variables
from tests.support.feeds import write_feed
from tests.support.tools import require
from tests.support.town import TOWN_DATE
from tests.support.village import build_village

PATIENCE_MILLISECONDS = 60_000


class Gateway(Service):
    """`tripod serve` as a child process."""

    def __init__(self, folder, **settings):
        port = free_port()
        environment = {name: value for name, value in os.environ.items() if not name.startswith("TRIPOD_")}
        environment |= variables(port=port, poll_seconds=0.1, **settings)
        Server.__init__(self, folder, port, [tripod_program(), "serve"], environment)
        self.url = f"http://{self.address}"

    def route(self, request=None, **options):
        return httpx.post(f"{self.url}/route", json=request, timeout=60, trust_env=False, **options)


@pytest.fixture(scope="session")
def gateway(town_store, tmp_path_factory):
    """Serves the sample town."""
    with Gateway(tmp_path_factory.mktemp("gateway"), store=town_store) as server:
        yield server


@pytest.fixture(scope="session")
def village_store(tmp_path_factory):
    return build_village(tmp_path_factory.mktemp("village"), None, "trams", "wheelchair")


@pytest.fixture(scope="session")
def village(village_store, tmp_path_factory):
    """Serves the village's three profiles."""
    with Gateway(tmp_path_factory.mktemp("gateway"), store=village_store) as server:
        server.wait_until(lambda: len(server.get("/bundle").json()["profiles"]) == 3, "load every profile")
        yield server


@pytest.fixture
def serve(tmp_path):
    """Start a gateway on the test's own store. It answers, but need not be ready."""
    with ExitStack() as running:

        def serve(**settings):
            server = Gateway(tmp_path / "gateway", store=tmp_path / "store", **settings)
            running.callback(server.kill)
            server.launch()
            server.wait_until(lambda: server.answers("/healthz"), "listen")
            return server

        yield serve


@pytest.fixture
def publish(tmp_path):
    """Build a timetable for 2023-09-11, without a map, into the test's own store."""

    def publish(timetable, **tables):
        feed = write_feed(tmp_path / "feed.zip", timetable, **tables)
        return tripod.build(feed, date="2023-09-11", store=tmp_path / "store").version

    return publish


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    require(program, "Chromium")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser):
    """A page that must raise no error and ask no other host for anything."""
    # The page's own policy would stop injected scripts too, and so hide a failure to keep text as text.
    with browser.new_context(viewport={"width": 1280, "height": 800}, bypass_csp=True) as context:
        page, faults = context.new_page(), []
        page.set_default_timeout(PATIENCE_MILLISECONDS)
        page.on("pageerror", faults.append)
        elsewhere = re.compile(r"^https?://(?!127\.0\.0\.1:)")
        page.route(elsewhere, lambda route: (faults.append(route.request.url), route.abort()))
        yield page
        assert faults == []


@pytest.fixture
def showcase_query(town):
    *names, time = town.showcase
    origin, destination = ("{},{}".format(*town.places[name]) for name in names)
    return {"from": origin, "to": destination, "depart": f"{TOWN_DATE}T{time}"}
