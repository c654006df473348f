"""Whether memory stays flat over a thousand changes, in the server and in the browser."""

import itertools

from mcviz.explorers import CATALOGUE
from scripts.browser import chromium
from tests.benchmarks.common import Figure, server
from tests.benchmarks.waiting import VIEWPORT

CHANGES, CHANGES_PER_PAGE = 1000, 10


def wait_for_link(page, pattern):
    """Not through a locator, whose handles would keep every old player alive."""
    shown = f"/{pattern}/.test(document.querySelector('.mc-player')?.dataset.link ?? '')"
    page.wait_for_function(
        f"{shown} && !!document.querySelector('[data-test-script-state=notRunning]')", timeout=60_000
    )


def go_to(page, name):
    """Through the menu, which keeps the browser's page alive where a link would load it afresh."""
    entry = CATALOGUE[name]
    page.get_by_test_id("stHeader").get_by_text(entry.chapter, exact=True).filter(visible=True).first.click()
    page.get_by_role("menuitem", name=entry.title, exact=True).filter(visible=True).first.click()
    wait_for_link(page, f"^{name}")


def browser_megabytes(tools):
    """The script heap and the arrays behind it, after a collection."""
    for _ in range(2):
        tools.send("HeapProfiler.collectGarbage")
    heap = tools.send("Runtime.getHeapUsage")
    return (heap["usedSize"] + heap["backingStorageSize"] + heap["embedderHeapUsedSize"]) / 2**20


def figures(pages):
    with server() as app, chromium() as browser:
        page = browser.new_page(viewport=VIEWPORT, reduced_motion="reduce")
        tools = page.context.new_cdp_session(page)
        page.goto(f"{app.address}/{pages[0]}")
        wait_for_link(page, f"^{pages[0]}")
        tour, readings = itertools.cycle(pages), []
        # The readings fall on the same page of the tour: about half-way, when caches have filled, and at the end.
        lap = CHANGES_PER_PAGE * len(pages)
        laps = -(-CHANGES // lap)
        for change in range(laps * lap):
            if change % CHANGES_PER_PAGE == 0:
                go_to(page, next(tour))
            field = page.get_by_role("textbox", name="Seed", exact=True)
            field.fill(seed := str(1001 + 2 * change))
            field.press("Enter")
            wait_for_link(page, f"seed={seed}")
            if change + 1 in (laps // 2 * lap, laps * lap):
                readings.append((app.megabytes(), browser_megabytes(tools)))
    for place, half_way, end in zip(("server", "browser"), *readings, strict=True):
        detail = f"{end:.0f} MB after {laps * lap:,} changes, {half_way:.0f} MB after {laps // 2 * lap}"
        yield Figure(f"memory's growth: {place}", end / half_way, detail, 1.15)
