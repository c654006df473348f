"""Screen readers, contrast and phones."""

import pytest
from playwright.sync_api import expect

from scripts.browser import ROOT, ready_player
from tests.browser.driving import missing, press

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
# The markup is the player's, so pages that have every kind of panel between them cover it.
EVERY_KIND_OF_PANEL = ("lattice", "posterior")
OUR_MARKUP = ".mc-player, .mc-say, .mc-word, .mc-hero, .mc-thumbnail"


def serious_findings(page):
    page.evaluate(AXE.read_text("utf-8"))
    report = page.evaluate("(markup) => axe.run(markup)", OUR_MARKUP)
    serious = [item for item in report["violations"] if item["impact"] in ("serious", "critical")]
    return [(item["id"], node["html"][:200]) for item in serious for node in item["nodes"]]


@pytest.mark.parametrize(("name", "scheme"), [*((name, "light") for name in EVERY_KIND_OF_PANEL), ("check", "dark")])
def test_no_serious_axe_findings(new_page, address, name, scheme):
    if not AXE.exists():
        missing("axe-core is not installed. Run `npm ci` to check accessibility.")
    page = new_page(color_scheme=scheme)
    page.goto(f"{address}/{name}?step=20")
    player = ready_player(page)
    press(page, "Layers")
    assert not serious_findings(page)
    press(page, "Close")
    for tab in player.get_by_role("group", name="Views").get_by_role("button").all()[1:]:
        tab.click()
        ready_player(page)
        assert not serious_findings(page)


def test_narration_is_announced_when_stepping_but_not_when_playing(page, open_link):
    open_link("rejection")
    line = page.get_by_test_id("mcviz-narration")
    expect(line).to_have_attribute("aria-live", "off")
    press(page, "Step")
    expect(line).to_have_attribute("aria-live", "polite")
    expect(page.get_by_role("img", name="The histogram of the accepted draws")).to_be_visible()


@pytest.mark.parametrize("name", ["lattice", "variance-reduction", "particle-filter"])
def test_a_phone_shows_the_picture_and_the_transport_without_sideways_scrolling(new_page, address, name):
    page = new_page(viewport={"width": 390, "height": 780}, has_touch=True, is_mobile=True)
    page.goto(f"{address}/{name}?step=20")
    player = ready_player(page)
    expect(page.get_by_role("button", name="Step", exact=True)).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Step", exact=True).tap()
    expect(player).to_have_attribute("data-step", "21")
    assert player.evaluate("(root) => root.scrollWidth <= root.clientWidth + 1")
