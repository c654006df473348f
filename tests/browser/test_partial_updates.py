"""A change sends only what it alters, and leaves the page as a fresh visit to its link would find it."""

import re

import pytest
from playwright.sync_api import expect

from scripts.browser import ready_player
from tests.browser.driving import type_into

SIDEBAR = """() => {
    const sidebar = document.querySelector("[data-testid=stSidebarUserContent]");
    const all = (selector, read) => [...(sidebar?.querySelectorAll(selector) ?? [])].map(read);
    return JSON.stringify([
        all("input", (field) => [field.value, field.min, field.max]),
        all("a[href]", (link) => link.getAttribute("href")),
        all("label, .mc-say, .katex annotation, [data-testid=stSliderThumbValue]", (words) => words.textContent),
    ]);
}"""
LESSON = b"## The idea"


def listen(page):
    heard = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: heard.append(frame)))
    return heard


def wait_for_rest(page):
    ready_player(page)
    page.wait_for_selector('[data-test-script-state="notRunning"]', state="attached")
    expect(page.get_by_role("heading", name="The idea")).to_be_attached()


@pytest.mark.parametrize(
    ("link", "label", "text", "shown", "is_partial"),
    [
        ("rejection", "Target f(x)", "x^7*(1-x)*(0<x<1)", "x^{7}", True),
        ("rejection", "M", "4", "1.5", False),
        ("lattice", "Seed", "777", "seed=777", True),
        ("particle-filter", "Step q", "777", "q = 777", True),
        ("inversion", "Target f(x)", "Poisson(3)", "Search", False),
    ],
)
def test_the_sidebar_follows_a_typed_change(page, open_link, link, label, text, shown, is_partial):
    heard = listen(page)
    player = open_link(f"{link}?step=5")
    wait_for_rest(page)
    assert any(LESSON in frame for frame in heard)
    heard.clear()

    before = player.get_attribute("data-link")
    type_into(page, label, text)
    expect(player).not_to_have_attribute("data-link", before)
    page.wait_for_function(f"(shown) => ({SIDEBAR})().includes(shown)", arg=shown)
    wait_for_rest(page)
    assert any(LESSON in frame for frame in heard) != is_partial

    changed = page.evaluate(SIDEBAR)
    page.reload()
    page.wait_for_function(f"(changed) => ({SIDEBAR})() === changed", arg=changed)


def test_a_press_that_ends_an_edit_counts_as_well(page, open_link):
    player = open_link("rejection?example=normal-cauchy&step=5")
    wait_for_rest(page)
    page.get_by_role("textbox", name="Target f(x)").fill("Normal(0, 2)")
    page.get_by_role("button", name="Tune the proposal").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Tuned")
    # For a normal target, the best Cauchy has the target's own scale, and accepts √(e/2π) of its proposals.
    expect(player).to_have_attribute("data-link", re.compile("target=Normal.*proposal=|proposal=.*target=Normal"))
    expect(player).to_contain_text("exact 65.8%")
