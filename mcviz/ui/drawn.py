"""What a page was drawn from, so that a change sends only the parts that it makes untrue."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

import streamlit as st

T = TypeVar("T")


class Drawn:
    """A page as the browser has it. Drawing it whole costs the server twice as much as the picture alone."""

    def __init__(self) -> None:
        # False until the page has been drawn to its end, and on one whose parts are not all watched.
        self.is_watched = False
        self._checks: list[Callable[[], bool]] = []
        self._part_checks: dict[str, Callable[[], bool]] = {}

    def require(self, check: Callable[[], bool]) -> None:
        """Once `check` fails, the whole page must be drawn again."""
        self._checks.append(check)

    def watch(self, read: Callable[[], T]) -> T:
        """What `read` gives now. Once that changes, the whole page must be drawn again."""
        value = read()
        self.require(lambda: read() == value)
        return value

    def part(self, key: str, read: Callable[[], T], show: Callable[[T], object]) -> None:
        """Show what `read` gives, in a fragment that is drawn again when that changes. It must hold no widget."""

        @st.fragment(key=key)
        def draw() -> None:
            value = read()
            show(value)
            self._part_checks[key] = lambda: read() == value

        draw()

    def stale_parts(self) -> set[str] | None:
        """The keys of the parts to draw again, or None if that would not be enough."""
        if not (self.is_watched and all(check() for check in self._checks)):
            return None
        return {key for key, check in self._part_checks.items() if not check()}


class Watched(Mapping[str, T]):
    """A mapping whose entries are watched from the moment that they are read."""

    def __init__(self, drawn: Drawn, source: Callable[[], Mapping[str, T]]):
        self._drawn, self._source = drawn, source
        self._read: dict[str, T] = {}
        drawn.watch(lambda: list(source()))

    def __getitem__(self, name: str) -> T:
        if name not in self._read:
            self._read[name] = self._drawn.watch(lambda: self._source()[name])
        return self._read[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._source())

    def __len__(self) -> int:
        return len(self._source())
