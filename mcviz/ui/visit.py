"""One visitor's state on one page. It is the link, kept in step with the address bar."""

import logging
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mcviz.data.file import DataFile
from mcviz.errors import InputError
from mcviz.explorers.explorer import Example, Explorer
from mcviz.settings import Link
from mcviz.ui.cache import Built, build
from mcviz.ui.drawn import Drawn

# The key of the fragment that holds the player, n and the seed.
PICTURE = "picture"
_UNFORESEEN = "These settings ran into a fault in mcviz. Change one of them, and please report this link."
_PLAYER_STAYS = ("view",)


@dataclass
class Visit:
    explorer: Explorer[Any, Any]
    link: Link
    data: DataFile | None = None
    # The last run that worked: it stays on show while a field is wrong.
    built: Built | None = None
    error: InputError | None = None
    drawn: Drawn = field(default_factory=Drawn)
    # Counts the times that the player was asked to begin afresh.
    starts: int = 0
    # Whatever the page's own controls need to remember.
    notes: dict[str, Any] = field(default_factory=dict)
    _edited: bool = False
    # What `built` or `error` answers. A refusal is in no cache and may be slow, so it must not be run again.
    _tried: tuple[Link, DataFile | None] | None = None
    # Streamlit starts on a change while the last one still runs. In turn, a visitor holds one worker at most.
    _turn: threading.Lock = field(default_factory=threading.Lock)

    @classmethod
    def of(cls, explorer: Explorer[Any, Any]) -> "Visit":
        address = Link.of(explorer.page, st.query_params.to_dict().items())
        visits: dict[str, Visit] = st.session_state.setdefault("visits", {})
        visit = visits.setdefault(explorer.page, cls(explorer, address))
        for other in visits.values():
            if other is not visit:
                other.built = other._tried = None
        visit.drawn = Drawn()
        # After an edit, the address can be one change behind. An empty one is a return from another page.
        if not visit._edited and address.given:
            visit.link = address
        with suppress(InputError):
            visit.link = explorer.spelt_out(visit.link)
        return visit

    def attempt(self) -> None:
        """Run the link. Leaves an `error`, or else a new `built`."""
        with self._turn:
            link, data = asked = self.link, self.data
            if asked == self._tried:
                return
            try:
                self.built, self.error = build(self.explorer, link, data, self.built), None
            except InputError as error:
                self.error = error.with_traceback(None)
            except Exception:
                logging.getLogger(__name__).exception("Could not run %s", link)
                self.error = InputError(_UNFORESEEN)
            self._tried = asked

    def write_address(self) -> None:
        self._edited = False
        if self.link != Link.of(self.link.page, st.query_params.to_dict().items()):
            st.query_params.from_dict(self.link.given)

    @property
    def sound(self) -> Built | None:
        """The run of the settings as they stand; None while they cannot be run."""
        return None if self.error else self.built

    @property
    def facts(self) -> Mapping[str, Any]:
        """Those of the last run that worked; see `Explorer.facts`."""
        return self.built.picture.facts if self.built else {}

    @property
    def example(self) -> Example | None:
        return next((item for item in self.explorer.examples if item.name == self.link.given.get("example")), None)

    @property
    def texts(self) -> dict[str, str]:
        """What each field shows, even where the link names no known example."""
        try:
            return self.explorer.texts(self.link)
        except InputError:
            return self.explorer.texts(self.link.changed({"example": None}))

    def change(self, changes: Mapping[str, str | None]) -> None:
        """Set some settings, as text. For use in a widget's callback."""
        known = {"example", *self.explorer.fields, *_PLAYER_STAYS}
        link = Link.of(self.link.page, ((name, text) for name, text in self.link.given.items() if name in known))
        link = link.changed({name: text and text.strip() for name, text in changes.items()})
        if example := self.example:
            worked = self.explorer.texts(Link(link.page, {"example": example.name}))
            link = link.changed({name: None for name, text in worked.items() if link.given.get(name) == text})
        else:
            link = link.changed({"example": None})
        self.link, self._edited = link, True
        self.notes.pop("message", None)

    def nudge(self, changes: Mapping[str, str | None], in_picture: bool = False) -> None:
        """As `change`, but sends only the picture and the parts that follow it, if that is enough.

        `in_picture` is for a widget in the picture's fragment, which Streamlit reruns unasked, and then sooner.
        """
        self.change(changes)
        if self.drawn.is_watched:
            self.attempt()
        parts = self.drawn.stale_parts()
        if parts is None:
            if in_picture:
                st.rerun()
        elif parts or not in_picture:
            st.rerun([PICTURE, *sorted(parts)])

    def start(self, given: Mapping[str, str]) -> None:
        """Begin afresh from these settings. For use in a widget's callback."""
        self.link, self._edited = Link(self.link.page, given), True
        self.starts += 1
        self.notes.pop("message", None)
        self.notes.pop("ranges", None)

    def cue(self, built: Built) -> dict[str, object]:
        link = built.request.link
        start = f"{link.page} {link.given.get('example')} {self.starts}"
        cue = self.link.cue() if link == self.link.of_run() else {}
        return {"start": start, "link": str(link), "seed": str(built.settings.seed), **cue}
