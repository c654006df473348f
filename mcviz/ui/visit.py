"""One visitor's state on one page. It is the link, kept in step with the address bar."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mcviz.data.file import DataFile
from mcviz.errors import InputError
from mcviz.explorers.explorer import Example, Explorer
from mcviz.settings import Link
from mcviz.ui.cache import Built

_PLAYER_STAYS = ("view",)


@dataclass
class Visit:
    explorer: Explorer[Any, Any]
    link: Link
    data: DataFile | None = None
    # The last run that worked: it stays on show while a field is wrong.
    built: Built | None = None
    # Counts the times that the player was asked to begin afresh.
    starts: int = 0
    # Whatever the page's own controls need to remember.
    notes: dict[str, Any] = field(default_factory=dict)
    _edited: bool = False

    @classmethod
    def of(cls, explorer: Explorer[Any, Any]) -> "Visit":
        address = Link.of(explorer.page, st.query_params.to_dict().items())
        visits: dict[str, Visit] = st.session_state.setdefault("visits", {})
        visit = visits.setdefault(explorer.page, cls(explorer, address))
        for other in visits.values():
            if other is not visit:
                other.built = None
        # After an edit, the address can be one change behind. An empty one is a return from another page.
        if not visit._edited and address.given:
            visit.link = address
        visit._edited = False
        try:
            visit.link = explorer.spelt_out(visit.link)
        except InputError:
            return visit
        if visit.link != address:
            st.query_params.from_dict(visit.link.given)
        return visit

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

    def start(self, given: Mapping[str, str]) -> None:
        """Begin afresh from these settings. For use in a widget's callback."""
        self.link, self._edited = Link(self.link.page, given), True
        self.starts += 1
        self.notes.pop("message", None)
        self.notes.pop("ranges", None)

    def cue(self, built: Built) -> dict[str, object]:
        start = f"{built.link.page} {built.link.given.get('example')} {self.starts}"
        cue = self.link.cue() if built.link == self.link.of_run() else {}
        return {"start": start, "link": str(built.link), "seed": str(built.settings.seed), **cue}
