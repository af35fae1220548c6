"""The map page's ways to other journeys, and what it says of each."""

import math
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.support.browser import expect_listed, expect_times, faults, query_of, reply_to, visit
from tests.support.village import DATE, build_village, delay_the_bus

A_TO_B = {"from": "stop:A", "to": "stop:B", "depart": f"{DATE}T07:58"}


def test_the_shortlist_comes_first_and_a_link_shows_the_rest(page, gateway, town_planner, showcase_query):
    short, exact = (reply_to(town_planner, showcase_query | more).journeys for more in ({}, {"all": "true"}))
    visit(page, gateway, showcase_query)
    expect_listed(page, short)
    page.get_by_role("link", name=f"Show all {len(exact)} journeys").click()
    expect_listed(page, exact)
    page.reload()
    expect_listed(page, exact)
    page.get_by_role("link", name=f"Show only the best {len(short)}").click()
    expect_listed(page, short)


@pytest.mark.parametrize(
    ("time", "steps"),
    [
        ({"depart": f"{DATE}T07:58"}, "Later 08:03-08:17, Later 08:20-08:30, Earlier 08:03-08:17, Earlier 08:00-08:10"),
        ({"arrive": f"{DATE}T08:35"}, "Later 08:40-08:50, Earlier 08:20-08:30, Earlier 08:03-08:17"),
    ],
    ids=["depart", "arrive"],
)
def test_earlier_and_later_step_from_vehicle_to_vehicle(page, village, time, steps):
    visit(page, village, {"from": "stop:A", "to": "stop:B"} | time)
    for button, span in map(str.split, steps.split(", ")):
        page.get_by_role("button", name=button).click()
        expect_times(page, span)
        expect(page.get_by_role("button", name=button)).to_be_focused()


@pytest.mark.parametrize(("change", "later"), [({"to": "50.0018,8.0042"}, "08:13"), ({"window": "30"}, "08:28")])
def test_later_moves_a_walk_by_a_quarter_of_an_hour_and_a_window_by_its_length(page, village, change, later):
    visit(page, village, A_TO_B | change)
    page.get_by_role("button", name="Later").click()
    expect(page.get_by_label("Date and time")).to_have_value(f"{DATE}T{later}")


def test_a_profile_can_be_chosen_even_from_a_link_to_one_that_has_gone(page, village):
    visit(page, village, A_TO_B | {"profile": "balloon"})
    expect(page.locator(".problem")).to_contain_text("trams")
    page.get_by_label("Profile").select_option("trams")
    expect_times(page, "08:03-08:17")
    page.get_by_label("Profile").select_option("wheelchair")
    expect(page.locator(".journey .facts").first).to_contain_text("by wheelchair")
    page.get_by_label("Profile").select_option(label="standard")
    expect(page.locator(".journey .facts").first).to_contain_text("on foot")
    assert query_of(page) == A_TO_B


def test_a_store_with_one_named_profile_needs_no_choice(page, serve, tmp_path):
    build_village(tmp_path, "trams")
    visit(page, serve(), A_TO_B)
    expect_times(page, "08:03-08:17")
    expect(page.get_by_label("Profile")).to_be_hidden()


def test_a_street_is_found_by_name_told_from_its_namesake_and_keeps_its_name(page, village):
    visit(page, village, {"from": "stop:A", "depart": f"{DATE}T07:58"})
    page.get_by_role("combobox", name="To", exact=True).fill("MILL")
    expect(page.locator("#to [role=option] small")).to_have_text(
        ["Street near Harbour", "Street near Mill Bridge", "Stop C", "Stop B"]
    )
    page.get_by_role("option", name="near Mill Bridge").click()
    expect(page.locator(".journey .badge")).to_have_text("1")
    page.get_by_role("button", name="Swap").click()
    page.reload()
    start = page.get_by_role("combobox", name="From")
    expect(start).to_have_value("Millrace")
    start.fill("50.0,8.01")
    page.keyboard.press("Enter")
    expect(start).to_have_value("50, 8.01")


def test_staying_on_board_is_no_change(page, village):
    visit(page, village, {"from": "stop:B", "to": "stop:D", "depart": f"{DATE}T08:55"})
    expect(page.locator(".journey .chain")).to_have_text("3continues as4")
    expect(page.locator(".journey .facts")).to_contain_text("1 vehicle ")
    expect(page.locator(".itinerary")).to_contain_text("Mill PondStay on board")
    expect(page.locator(".itinerary")).not_to_contain_text("Change")


def test_delays_show_beside_the_schedule_and_can_be_turned_off(page, serve, tmp_path):
    store, server = build_village(tmp_path, None), serve()
    version = delay_the_bus(store, 2)
    server.wait_until(lambda: server.get("/bundle").json().get("version") == version, "serve the live version")
    visit(page, server, A_TO_B)
    expect_times(page, "08:02-08:12")
    expect(page.locator(".journey .delay")).to_have_text("2 min late")
    expect(page.locator(".itinerary s")).to_have_text(["scheduled 08:00", "scheduled 08:10"])
    expect(page.get_by_text("Live times as of 07:55")).to_be_visible()
    assert faults(page) == {}

    version = delay_the_bus(store, 4)
    server.wait_until(lambda: server.get("/bundle").json()["version"] == version, "serve the next one")
    page.get_by_role("button", name="Refresh").click()
    expect_times(page, "08:04-08:14")
    page.get_by_text("Options").click()
    page.get_by_label("Times").select_option(label="As scheduled")
    expect_times(page, "08:00-08:10")
    expect(page.locator("#snapshot")).to_be_hidden()


def test_an_estimated_walk_and_a_replys_message_show_with_the_list(page, serve, tmp_path):
    build_village(tmp_path, None, osm=None, horizon_hour=1)
    server = serve()
    visit(page, server, A_TO_B | {"from": "50.005,8", "depart": f"{DATE}T07:45"})
    expect(page.locator(".journey .facts").first).to_contain_text("on foot, estimated")
    expect(page.locator(".journey .stroll").first).to_contain_text("~")
    expect(page.locator("#warning")).to_be_hidden()
    visit(page, server, {"from": "stop:B", "to": "stop:D", "depart": f"{DATE}T23:54"})
    expect_times(page, "23:55-01:10+1")
    expect(page.locator("#warning")).to_contain_text("horizon")


def test_no_dot_hides_another_or_holds_a_number(page, gateway, showcase_query):
    visit(page, gateway, showcase_query | {"all": "true", "algorithm": "mctb", "window": "120"})
    boxes = page.locator("#plot .halo").evaluate_all("dots => dots.map((dot) => dot.getBoundingClientRect().toJSON())")
    assert len(boxes) == page.locator(".journey").count() > 30
    for one, other in combinations(boxes, 2):
        assert math.hypot(one["x"] - other["x"], one["y"] - other["y"]) >= one["width"]
    expect(page.locator("#plot .dot text")).to_have_count(0)


def test_one_click_draws_the_areas_within_reach(page, gateway):
    visit(page, gateway, {})
    page.get_by_role("radio", name="Reach").check()
    expect(page.get_by_text("From where?")).to_be_visible()
    expect(page.get_by_role("combobox", name="To", exact=True)).to_be_hidden()
    page.locator("#map").click(position={"x": 300, "y": 520})
    expect(page.locator("#map .band")).to_have_count(3)
    page.get_by_label("Longest travel time").select_option("30")
    expect(page.locator("#reach li span")).to_have_text(["Within 10 min", "Within 20 min", "Within 30 min"])
    areas = [float(re.search(r"([\d.]+) km²", row)[1]) for row in page.locator("#reach li").all_inner_texts()]
    assert 0 < areas[0] < areas[1] < areas[2]

    page.get_by_role("radio", name="Journeys").check()
    expect(page.get_by_text("Now choose the destination")).to_be_visible()
    expect(page.locator("#map .band")).to_have_count(0)
