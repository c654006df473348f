"""What goes with a running estimate: its error band, its first dots and the exact level."""

import numpy as np

from mcviz.arrays import Floats, Integers
from mcviz.scene import Axis, Band, Curve, Points, Role, Style

Z_95 = 1.96


def error_band(estimate: Floats, se: Floats, at: Integers, is_valid: bool) -> Band:
    """`estimate` and `se` have a row for each of the steps `at`."""
    low, high = estimate - Z_95 * se, estimate + Z_95 * se
    if is_valid:
        return Band(None, low, high, "estimate", "95% band", at=at)
    return Band(None, low, high, "warning", "95% band, not valid", hatched=True, at=at)


def first_dots(estimate: Floats) -> Points:
    """The first few estimates, which are too few to make much of a line."""
    first = estimate[:5]
    return Points(np.arange(1, len(first) + 1), first, (Style("estimate", opacity=1),), size=0.7)


def level_line(axis: Axis, y: float, role: Role, label: str) -> Curve:
    """A rule that is labelled at its start, before the running estimates close in on it."""
    x = np.array([axis.low, axis.high], dtype=float)
    return Curve(x, np.full(2, y), role, label, "dash", 2, label_x=axis.low)
