"""A server and a Chromium on this machine, for the browser tests, the benchmarks and the scripts here."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright

ROOT = Path(__file__).parent.parent
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_START_SECONDS = 90


def find_chromium() -> str | None:
    """The one that MCVIZ_CHROMIUM names, or else the first on PATH."""
    names = [os.environ["MCVIZ_CHROMIUM"]] if os.environ.get("MCVIZ_CHROMIUM") else _NAMES
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def running(command: Sequence[str], health: str, cwd: Path = ROOT) -> Iterator[subprocess.Popen[bytes]]:
    """A process, once `health` answers."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=cwd)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        deadline = time.monotonic() + _START_SECONDS
        while True:
            try:
                direct.open(health, timeout=5).close()
                break
            except OSError:
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{' '.join(command)} did not start") from None
                time.sleep(0.1)
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


def children_of(pid: int) -> list[int]:
    """A server's workers. Needs Linux."""
    children = []
    for status in Path("/proc").glob("[0-9]*/status"):
        with suppress(OSError):
            if f"\nPPid:\t{pid}\n" in status.read_text():
                children.append(int(status.parent.name))
    return children


def serve_command(port: int, base_path: str = "") -> list[str]:
    return [sys.executable, "-m", "mcviz", "--no-browser", "--port", str(port), "--base-path", base_path]


@contextmanager
def app_server(port: int | None = None, base_path: str = "") -> Iterator[str]:
    """A freshly started app; gives its address."""
    port = port or free_port()
    address = f"http://127.0.0.1:{port}/{base_path}".rstrip("/")
    with running(serve_command(port, base_path), f"{address}/_stcore/health"):
        yield address


def ready_player(page: Page) -> Locator:
    """The player, once it has drawn its scene."""
    page.wait_for_selector('[data-testid="mcviz-player"][aria-busy="false"][data-step]', timeout=90_000)
    return page.get_by_test_id("mcviz-player")
