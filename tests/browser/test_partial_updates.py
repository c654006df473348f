"""A change sends only what it alters, and leaves the page as a fresh visit to its link would find it."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from scripts.browser import ready_player
from tests.browser.driving import change_seed, type_into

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


def tap(page, locator, milliseconds):
    """A field sends its text when the button goes down, and the click follows before any answer."""
    box = locator.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=milliseconds)


@pytest.mark.parametrize("milliseconds", [0, 40])
@pytest.mark.parametrize(("label", "text"), [("Target f(x)", "Normal(0, 2)"), ("Seed", "7")])
def test_a_press_that_ends_an_edit_counts_and_so_does_the_edit(page, open_link, label, text, milliseconds):
    player = open_link("rejection?example=normal-cauchy&proposal=Cauchy(0,5)&step=5")
    wait_for_rest(page)
    field = page.get_by_role("textbox", name=label, exact=True)
    field.fill(text)
    tap(page, page.get_by_role("button", name="Tune the proposal"), milliseconds)
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Tuned")
    # For any normal target, the best Cauchy accepts √(e/2π) of its proposals.
    expect(player).to_contain_text("exact 65.8%")
    expect(player).to_have_attribute("data-link", re.compile(re.escape("=" + quote(text, safe=","))))
    expect(field).to_have_value(text)


def test_edits_ended_by_clicks_keep_the_page_connected(page, open_link):
    player = open_link("rejection?example=normal-cauchy&step=5")
    for turn, milliseconds in enumerate([60, 70, 50, 60, 40, 20]):
        wait_for_rest(page)
        page.get_by_role("textbox", name="Target f(x)").fill(f"Normal(0,1.0{turn + 1})")
        tap(page, page.get_by_text("More settings"), milliseconds)
        expect(page.get_by_role("textbox", name="Parameters")).to_have_count(1 - turn % 2)
        expect(player).to_have_attribute("data-link", re.compile(rf"1\.0{turn + 1}"))
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-connection-state", "CONNECTED")


def test_back_undoes_a_change_and_then_leaves_the_page(page, open_link):
    player = open_link("lattice?step=5")
    page.get_by_role("link", name="Rejection sampling →").click()
    expect(player).to_have_attribute("data-link", re.compile("^rejection"))
    wait_for_rest(page)
    change_seed(page, 9)
    expect(page).to_have_url(re.compile("seed=9"))
    page.go_back()
    expect(page.get_by_role("textbox", name="Seed", exact=True)).to_have_value("1")
    page.go_back()
    expect(player).to_have_attribute("data-link", "lattice?example=randu")
