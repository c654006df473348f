"""What goes with a running estimate: its error band, its first dots and the exact level."""

import numpy as np

from mcviz.arrays import Floats, Integers
from mcviz.findings import Interval
from mcviz.scene import Axis, Band, Curve, Points, Role, Style

Z_95 = 1.96
# Where most runs need this note, all get it: one that came and went would resize the plot from seed to seed.
EARLY_SWINGS = "early swings may be cut"


def error_band(estimate: Floats, se: Floats, at: Integers, is_valid: bool) -> Band:
    """`estimate` and `se` have a row for each of the steps `at`."""
    return interval_band(estimate - Z_95 * se, estimate + Z_95 * se, "95%", is_valid, at)


def interval_band(low: Floats, high: Floats, level: str, is_valid: bool, at: Integers | None = None) -> Band:
    if is_valid:
        return Band(None, low, high, "estimate", f"{level} band", at=at)
    return Band(None, low, high, "warning", f"{level} band, not valid", hatched=True, at=at)


def cut_note(estimate: Floats, span: Interval) -> str:
    return EARLY_SWINGS if np.any((estimate < span[0]) | (estimate > span[1])) else ""


def first_dots(estimate: Floats) -> Points:
    """The first few estimates, which are too few to make much of a line."""
    first = estimate[:5]
    return Points(np.arange(1, len(first) + 1), first, (Style("estimate", opacity=1),), size=0.7)


def level_line(axis: Axis, y: float, role: Role, label: str) -> Curve:
    """A rule that is labelled at its start, before the running estimates close in on it."""
    x = np.array([axis.low, axis.high], dtype=float)
    return Curve(x, np.full(2, y), role, label, "dash", 2, label_x=axis.low)
