"""How long one visitor waits, against the bare page: for the first picture, and after a change."""

import itertools
from statistics import median

from scripts.browser import chromium
from tests.benchmarks.common import Figure, server

VIEWPORT = {"width": 1280, "height": 720}
CHANGES, VISITS = 11, 3
_SEEDS = itertools.count(101, 2)

# Notes when Enter is pressed, and when each run is on screen: in the frame after the page has taken it in.
WATCH = """
window.shown = {};
addEventListener("keydown", (event) => { if (event.key === "Enter") window.pressed = event.timeStamp; }, true);
new MutationObserver(() => {
    const player = document.querySelector(".mc-player[aria-busy=false]");
    const label = player?.dataset.link ?? (document.querySelector(".scatterlayer path") && document.querySelector(".gtitle")?.textContent);
    if (!label) return;
    const seed = label.match(/seed=(\\d+)/)?.[1] ?? "1";
    if (seed in window.shown) return;
    window.shown[seed] = 0;
    requestAnimationFrame(() => setTimeout(() => { window.shown[seed] = performance.now(); }));
}).observe(document, { subtree: true, childList: true, attributeFilter: ["aria-busy", "data-link"] });
"""  # noqa: E501


def visit(browser, address):
    """A new visitor with an empty cache, and the milliseconds until their first picture."""
    page = browser.new_context(viewport=VIEWPORT).new_page()
    page.add_init_script(WATCH)
    page.goto(address, wait_until="commit")
    return page, page.wait_for_function("window.shown?.['1']", polling=100, timeout=90_000).json_value()


def change(page):
    """Milliseconds from Enter in the Seed field to the new picture. No seed comes twice, so no cache can answer."""
    seed = next(_SEEDS)
    field = page.get_by_label("Seed", exact=True)
    field.fill(str(seed))
    page.wait_for_timeout(350)
    field.press("Enter")
    waited = f"window.shown['{seed}'] && window.shown['{seed}'] - window.pressed"
    return page.wait_for_function(waited, polling=100).json_value()


def ratio(what, pairs, at_most):
    ours, bare = (median(times) for times in zip(*pairs, strict=True))
    return Figure(what, ours / bare, f"{ours:.0f} ms against {bare:.0f} ms", at_most)


def change_figures(pages):
    with server() as app, server(bare=True) as bare, chromium() as browser:
        bare_page, _ = visit(browser, bare.address)
        for name in pages:
            # Paused at the end, where there is the most to draw.
            page, _ = visit(browser, f"{app.address}/{name}?step=999999999")
            pairs = [(change(page), change(bare_page)) for _ in range(CHANGES + 1)][1:]
            page.context.close()
            yield ratio(f"a change: {name}", pairs, 2)


def first_picture_figures(pages):
    with server() as app, server(bare=True) as bare, chromium() as browser:

        def first_picture(address):
            page, milliseconds = visit(browser, address)
            page.context.close()
            return milliseconds

        for name in pages:
            pairs = [(first_picture(f"{app.address}/{name}"), first_picture(bare.address)) for _ in range(VISITS + 1)]
            yield ratio(f"first picture: {name}", pairs[1:], 1.25)
