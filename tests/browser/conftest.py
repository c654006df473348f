"""A freshly started app and a Chromium. `page` fails its test on a script error or a request to another host."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from scripts.browser import app_server, chromium, find_chromium, ready_player
from tests.browser.driving import missing

expect.set_options(timeout=45_000)


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        missing("No Chromium or Chrome on PATH. Install one, or name it in MCVIZ_CHROMIUM, to run the browser tests.")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def address(browser):
    with app_server() as started:
        yield started


@pytest.fixture
def new_page(browser):
    """Makes the page of a further visitor; takes Playwright's options for a context."""
    contexts, faults = [], []

    def guard(request):
        if urlsplit(request.url).hostname not in (None, "127.0.0.1"):
            faults.append(f"request to {request.url}")

    def make(**options):
        contexts.append(browser.new_context(**{"viewport": {"width": 1280, "height": 720}} | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error.stack or error.message))
        page.on("request", guard)
        return page

    yield make
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def open_link(page, address):
    """Opens `PAGE?...` in `page`, and gives the player."""

    def follow(link):
        page.goto(f"{address}/{link}")
        return ready_player(page)

    return follow
