"""Ranges for axes that always have some width, whatever the values."""

import math

import numpy as np

from mcviz.arrays import Array
from mcviz.explorers.shared import pictures
from mcviz.findings import Interval

# Beyond these, arithmetic on an axis would overflow or underflow.
_SMALLEST, _LARGEST = 1e-290, 1e290


def span_of(values: Array, cut: float = 0.0) -> Interval:
    """Around the finite values, less a share `cut` of them at each end."""
    usable = values[np.abs(values) < _LARGEST]
    if not usable.size:
        return -1.0, 1.0
    low, high = pictures.quantiles(usable, cut, 1 - cut) if cut else (float(usable.min()), float(usable.max()))
    if high - low <= max(1e-12 * abs(high), _SMALLEST):
        low = high = high if abs(high) > _SMALLEST else 0.0
    return pictures.padded(low, high)


def steady_span(usual: Array, values: Array) -> Interval:
    """The span of `usual`, which must not depend on the seed, widened in coarse steps to hold the finite `values`.

    Most seeds then share their axes, which makes them easy to compare and spares the player a redraw.
    """
    low, high = span_of(usual)
    usable, step = values[np.abs(values) < _LARGEST], (high - low) / 4
    below, above = low - float(usable.min(initial=low)), float(usable.max(initial=high)) - high
    if np.ptp(usual) <= step or max(below, above) > 1e3 * step:
        return span_of(np.append(usual, usable))

    def widening(excess: float) -> float:
        return step * 2.0 ** math.ceil(math.log2(max(excess / step, 1))) if excess else 0.0

    return low - widening(below), high + widening(above)


def curve_span(x: Array, y: Array) -> Interval:
    """All of a curve, unless a pole would flatten the rest."""
    low, high = span_of(y)
    evenly = y[np.minimum(np.searchsorted(x, np.linspace(x[0], x[-1], 400)), len(x) - 1)]
    usual_low, usual_high = span_of(evenly, cut=0.02)
    reach = usual_high - usual_low
    is_steps = len(np.unique(evenly)) < 20
    if is_steps or high - low < 5 * reach:
        return low, high
    return span_of(y[(y > usual_low - reach) & (y < usual_high + reach)])


def log_span(values: Array, decades: int = 9) -> Interval:
    """Around the positive values, reaching at most so many decades below the largest."""
    usable = values[(values > _SMALLEST) & (values < _LARGEST)]
    if not usable.size:
        return 1e-3, 1.0
    high = float(usable.max())
    return max(float(usable.min()), high / 10**decades) / 2, 2 * high
