"""Runs and their scenes, kept by settings within a bound in bytes and shared by all visitors."""

import dataclasses
import threading
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from mcviz.data.file import DataFile
from mcviz.explorers.explorer import MAX_DRAWS, Explorer
from mcviz.scene.wire import encode
from mcviz.settings import Integer, Link

MAX_BYTES = 200 * 2**20
# What a run holds besides arrays: densities, tables and text.
_OVERHEAD_BYTES = 200_000
# Large runs queue, so that a class cannot multiply their memory, and small ones pass them by.
_LARGE_RUNS = threading.Semaphore(2)
_LARGE_FACTOR = 4


@dataclass(frozen=True, eq=False)
class Built:
    link: Link
    settings: Any
    run: Any
    title: str
    scene: bytes

    @property
    def size(self) -> int:
        return _OVERHEAD_BYTES + len(self.scene) + _array_bytes(self.run, set())


def build(explorer: Explorer[Any, Any], link: Link, data: DataFile | None, last: Built | None) -> Built:
    """A run on a visitor's own data stays out of the shared cache; only `last`, their own, can serve it again."""
    settings = explorer.settings_of(link, data)
    explorer.require_animated(settings)
    link = link.of_run()
    if last and last.settings == settings and last.link == link:
        return last
    return (_shared if data is None else _built)(explorer, link, settings)


def _built(explorer: Explorer[Any, Any], link: Link, settings: Any) -> Built:
    with _LARGE_RUNS if _is_large(explorer, link, settings) else nullcontext():
        run = explorer.simulate(settings)
        scene = explorer.scene_of(run, link)
        return Built(link, settings, run, scene.title, encode(scene))


def _is_large(explorer: Explorer[Any, Any], link: Link, settings: Any) -> bool:
    """Whether a run is on own data, or has some size well above that of the example that it starts from."""
    example = explorer.example_of(link) or explorer.examples[0]
    worked = explorer.texts(Link(link.page, {"example": example.name}))
    return getattr(settings, "data", None) is not None or any(
        (getattr(settings, name) or 0) > _LARGE_FACTOR * (field.kind.read(worked[name]) or 1)
        for name, field in explorer.fields.items()
        if isinstance(field.kind, Integer) and field.kind.high <= MAX_DRAWS
    )


# With the condition, a class that opens one link together waits for one computation.
_shared = cached(
    LRUCache(MAX_BYTES, getsizeof=lambda built: built.size),
    key=lambda _explorer, link, _settings: str(link),
    condition=threading.Condition(),
)(_built)


def _array_bytes(item: object, seen: set[int]) -> int:
    if id(item) in seen:
        return 0
    seen.add(id(item))
    if isinstance(item, np.ndarray):
        return item.nbytes if item.base is None else _array_bytes(item.base, seen)
    if dataclasses.is_dataclass(item):
        return sum(_array_bytes(getattr(item, field.name), seen) for field in dataclasses.fields(item))
    if isinstance(item, Mapping | list | tuple):
        return sum(_array_bytes(part, seen) for part in (item.values() if isinstance(item, Mapping) else item))
    return 0
