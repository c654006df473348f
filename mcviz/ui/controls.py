"""The sidebar: a widget for each setting, with any complaint right under it."""

import contextlib
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import streamlit as st

from mcviz.densities.formula import parse
from mcviz.densities.numbers import read_parameters, write_parameters
from mcviz.errors import InputError
from mcviz.scene import number
from mcviz.settings import Choice, Flag, FormulaText, Integer, Number, Parameters, Setting, Slider, Text
from mcviz.ui.style import complain
from mcviz.ui.visit import Visit

_LOG_STOPS_PER_DECADE = 20


class Controls:
    """Draws settings by name. A page's own control is a function that takes this; see `Item`.

    `facts` are those of `Explorer.facts`, or None while the settings cannot be run. `fragment` is the
    key of the fragment that these controls are drawn in.
    """

    def __init__(self, visit: Visit, fragment: str | None = None):
        self.visit = visit
        self._fragment = fragment
        self.error = visit.error
        self.facts: Mapping[str, Any] | None = visit.sound.picture.facts if visit.sound else None
        self.texts = visit.texts
        self._drawn: set[str] = set()

    def draw(self, items: Sequence["Item"]) -> None:
        for item in items:
            if callable(item):
                item(self)
                continue
            names = [name for name in ([item] if isinstance(item, str) else item) if self.is_pending(name)]
            for name, column in zip(
                names, st.columns(len(names), gap="xsmall") if len(names) > 1 else (), strict=False
            ):
                with column:
                    self._widget(name)
            if len(names) == 1:
                self._widget(names[0])
            for name in names:
                self._under(name)

    def is_pending(self, name: str) -> bool:
        """Whether a setting has yet to be drawn, and matters or is at fault."""
        field = self.visit.explorer.fields.get(name)
        return field is not None and name not in self._drawn and (field.applies(self.texts) or self.is_wrong(name))

    def replace(self, name: str) -> None:
        """Say that a page's own control stands for this setting."""
        self._drawn.add(name)

    def is_wrong(self, name: str) -> bool:
        return self.error is not None and self.error.setting == name

    def bind(self, name: str, value: object, on_change: Callable[[Any], None]) -> dict[str, Any]:
        """The arguments that make a widget show `value`, and report what the visitor makes of it."""
        key = f"{self.visit.link.page}-{name}"
        # Setting a value that the widget already has would wipe out what is being typed in it.
        if key not in st.session_state or st.session_state[key] != value:
            st.session_state[key] = value
        return {"key": key, "on_change": lambda: on_change(st.session_state[key])}

    def slider(
        self, name: str, label: str, value: float, span: Slider, on_change: Callable[[str], None], help: str = ""
    ) -> None:
        """A slider, stretched to take in `value`, that reports its new value as text."""
        low, high = min(span.low, value), max(span.high, value)
        if span.log:
            count = round(_LOG_STOPS_PER_DECADE * math.log10(span.high / span.low)) + 1
            stops = {float(f"{stop:.2g}") for stop in np.geomspace(span.low, span.high, count)}
            stops = {float(round(stop)) for stop in stops} if span.step >= 1 else stops
            identity = f"{name}-{span.low}-{span.high}-{'' if value in stops else value}"
            bound = self.bind(identity, float(value), lambda new: on_change(f"{new:.12g}"))
            st.select_slider(
                label,
                sorted({*stops, float(value)}),
                format_func=lambda stop: number(stop, 6),
                help=help or None,
                **bound,
            )
        else:
            bound = self.bind(f"{name}-{low}-{high}", float(value), lambda new: on_change(f"{new:.12g}"))
            decimals = max(0, -math.floor(math.log10(span.step) + 1e-9)) + (f"{span.step:e}"[2] != "0")
            form = f"%.{decimals}f" if round(value, decimals) == value else "%g"
            st.slider(label, float(low), float(high), step=float(span.step), format=form, help=help or None, **bound)

    def _widget(self, name: str) -> None:
        self._drawn.add(name)
        field, text = self.visit.explorer.fields[name], self.texts[name]
        kind, label = field.kind, field.label

        def change(new: object) -> None:
            if name in ("n", "seed") or getattr(kind, "slider", None):
                return self.visit.nudge(name, str(new), self._fragment)
            return self.visit.change({name: "" if new is None else str(new)})

        value = _value_of(field, text)
        if isinstance(kind, Choice):
            titles = kind.options
            bound = self.bind(name, value, change)
            st.selectbox(
                label,
                list(titles),
                index=None if value is None else 0,
                format_func=titles.__getitem__,
                help=field.help,
                **bound,
            )
        elif isinstance(kind, Flag):
            st.toggle(label, help=field.help, **self.bind(name, bool(value), lambda on: change(str(on).lower())))
        elif isinstance(kind, Integer | Number) and kind.slider and value is not None and abs(value) < 1e12:
            self.slider(name, label, value, kind.slider, change, field.help)
        elif isinstance(kind, Text) and kind.suggestions:
            options = list(dict.fromkeys((*kind.suggestions, text)))
            st.selectbox(label, options, accept_new_options=True, help=field.help, **self.bind(name, text, change))
        else:
            bound = self.bind(f"{name}-text", text, change)
            # With quick changes, the browser can mount a fragment's field afresh. It then shows its default.
            hint = field.placeholder or None
            st.text_input(label, text, help=field.help, placeholder=hint, autocomplete="off", **bound)

    def _under(self, name: str) -> None:
        """One slot under each field, so that a complaint never shifts the widgets below and steals their focus."""
        kind = self.visit.explorer.fields[name].kind
        if self.error and self.is_wrong(name):
            complain(self.error)
        elif isinstance(kind, FormulaText) and self.texts[name]:
            with contextlib.suppress(InputError):
                st.latex(parse(self.texts[name], kind.variables, self._parameters()).latex)
        elif isinstance(kind, Parameters):
            self._parameter_sliders(name)

    def _parameters(self) -> dict[str, float]:
        with contextlib.suppress(InputError):
            return dict(read_parameters(self.texts["params"])) if self.texts.get("params") else {}
        return {}

    def _parameter_sliders(self, name: str) -> None:
        values = self._parameters()
        ranges: dict[str, Slider] = self.visit.notes.setdefault("ranges", {})
        for letter, value in values.items():
            # A range stays put while its slider moves.
            if letter not in ranges or not ranges[letter].low <= value <= ranges[letter].high:
                ranges[letter] = _range_around(value)

            def change(text: str, letter: str = letter) -> None:
                current = read_parameters(self.visit.texts[name])
                self.visit.change({name: write_parameters({**current, letter: float(text)})})

            self.slider(f"parameter-{letter}", letter, value, ranges[letter], change)


# A setting's name, a row of them, or a function that draws a control of the page's own.
Item = str | tuple[str, ...] | Callable[[Controls], None]


def _value_of(field: Setting, text: str) -> Any:
    try:
        return field.kind.read(text)
    except InputError:
        return None


def _range_around(value: float) -> Slider:
    size = min(max(abs(value), 1e-12), 1e300) if value else 1.0
    step = 10.0 ** (math.floor(math.log10(size)) - 1) / (1 if f"{size:e}"[0] > "4" else 2)
    reach = round(3 * size / step) * step
    return Slider(step if value > 0 else -reach, reach, step)
