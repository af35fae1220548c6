"""The map page on a phone, by keyboard and for a screen reader."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, faults, query_of, visit
from tests.support.village import DATE


def tab_to(page, element):
    for _ in range(30):
        page.keyboard.press("Tab")
        if element.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"The Tab key never reaches {element}.")


def test_on_a_phone_the_first_journey_is_on_the_first_screen(page, village):
    page.set_viewport_size(PHONE)
    visit(page, village, {"from": "stop:A", "to": "stop:B", "depart": f"{DATE}T07:58", "all": "true"})
    for part in (".journey", "#profile", "#map .pin.origin", "#map .pin.destination"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=1)


def test_a_phone_never_scrolls_sideways(page, gateway, showcase_query):
    page.set_viewport_size(PHONE)
    visit(page, gateway, showcase_query | {"window": "10"})
    page.locator(".journey").nth(2).click()
    page.get_by_text("Steps").click()
    for part in (".itinerary li", "#plot", "#map .pin.origin"):
        page.locator(part).first.scroll_into_view_if_needed()
        expect(page.locator(part).first).to_be_in_viewport()
    assert page.locator("html, #panel").evaluate_all("boxes => boxes.map(box => box.scrollWidth)") == [360, 360]


def test_a_journey_can_be_planned_and_read_with_the_keyboard_alone(page, gateway):
    visit(page, gateway, {})
    tab_to(page, page.get_by_role("combobox", name="From"))
    page.keyboard.type("pier")
    expect(page.locator("#from [role=option]").nth(1)).to_be_visible()
    second = page.locator("#from [role=option] span").nth(1).inner_text()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_role("combobox", name="From")).to_have_value(second)
    tab_to(page, page.locator("#map"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_have_text(re.compile(r"\d journeys?\. The first: \d\d:\d\d to \d\d:\d\d, "))

    tab_to(page, page.get_by_role("link", name="Show all"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Show only")).to_be_focused()
    tab_to(page, page.locator(".journey").nth(1))
    page.keyboard.press("Space")
    assert query_of(page)["journey"] == "2"
    page.keyboard.press("Tab")
    expect(page.get_by_text("Steps")).to_be_focused()


@pytest.mark.parametrize("size", [{"width": 1280, "height": 800}, PHONE], ids=["desktop", "phone"])
def test_axe_finds_no_fault(page, gateway, showcase_query, size):
    page.set_viewport_size(size)
    for query in ({}, showcase_query | {"to": "stop:nowhere"}, showcase_query | {"view": "reach"}):
        visit(page, gateway, query)
        assert faults(page) == {}
    visit(page, gateway, showcase_query | {"all": "true", "window": "5"})
    page.get_by_text("Options (1)").click()
    page.get_by_text("Steps").click()
    assert faults(page) == {}
    for text, offered in (("pier", "North Pier"), ("qqq", "Nothing has that name")):
        page.get_by_role("combobox", name="From").fill(text)
        expect(page.get_by_role("option", name=offered).first).to_be_visible()
        assert faults(page) == {}
