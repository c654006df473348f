"""Starting the app."""

import gc
import socket
import threading
import tomllib
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import asynccontextmanager
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import Route

from mcviz.densities.formula import parse
from mcviz.errors import InputError
from mcviz.ui import assets
from mcviz.ui.head_start import HeadStart
from mcviz.ui.places import CONFIG, UI
from mcviz.ui.plus_signs import KeepPlusSigns
from mcviz.workers.dispatch import POOL

SHELL = UI / "shell.py"
# The second route answers under `server.baseUrlPath`.
ROUTES = [Route(f"{prefix}/{assets.FOLDER}/{{name}}", assets.serve_asset) for prefix in ("", "/{base:path}")]
MIDDLEWARE = [Middleware(KeepPlusSigns), Middleware(HeadStart)]


def _warm_up() -> None:
    """What most pages need and takes a second or two, done while the browser is still loading."""
    assets.script_addresses()
    parse("x")
    # Later collections then pass over all that the imports made.
    gc.freeze()


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    for task in (POOL.warm_up, _warm_up):
        threading.Thread(target=task, daemon=True).start()
    yield
    POOL.stop()


def serve(host: str, port: int | None, base_path: str | None, open_browser: bool) -> None:
    _require_address(host, port)
    config = dict(_flattened(tomllib.loads(CONFIG.read_text("utf-8"))))
    config |= {"server.address": host, "server.headless": not open_browser}
    if port is not None:
        config["server.port"] = port
    if base_path:
        config["server.baseUrlPath"] = base_path.strip("/")
    st.App(SHELL, routes=ROUTES, middleware=MIDDLEWARE, lifespan=lifespan).run(config=config)


def _require_address(host: str, port: int | None) -> None:
    if port is not None and not 1 <= port <= 65535:
        raise InputError(f"The port must be from 1 to 65535, not {port}.")
    try:
        socket.create_server((host, port or 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        where = f"{host}, port {port}" if port else host
        cause = str(error.strerror).partition(" (while")[0]
        raise InputError(f"Cannot listen on {where}: {cause}. Choose another --host or --port.") from error


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
