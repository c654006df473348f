"""Which x to show, and at which x to draw a curve."""

from collections.abc import Callable

import numpy as np

from mcviz.arrays import Floats
from mcviz.findings import Interval

LEVELS = (np.arange(4000) + 0.5) / 4000


def plot_range(quantiles: Floats, support: Interval) -> Interval:
    """From the quantiles at `LEVELS`."""
    lo, hi = -_reach(-quantiles[::-1]), _reach(quantiles)
    lower, upper = support
    if hi - lo > 0.3 * (upper - lower):
        return support
    # An edge of the support is shown if it is near.
    width = max(hi - lo, 1e-12 * abs(hi), 1e-300)
    lo, hi = lo - 0.04 * width, hi + 0.04 * width
    return (lower if lo - lower < 0.2 * width else lo), (upper if upper - hi < 0.2 * width else hi)


def _reach(x: Floats) -> float:
    """How far to the right to look: past the last hump, however far away."""
    spacing = np.diff(x)
    closest_beyond = np.minimum.accumulate(spacing[::-1])[::-1]
    valleys = np.flatnonzero(spacing[:-3] > 3 * closest_beyond[1:-2] + 1e-9 * np.abs(x[1:-3]))
    return max(_tail_cut(x), _tail_cut(x[valleys[-1] + 1 :])) if valleys.size else _tail_cut(x)


def _tail_cut(x: Floats) -> float:
    """Nearly all of a light tail, but of a heavy one only so much that the body keeps its shape."""
    tenth, first, third, ninth, last = np.quantile(x, [0.1, 0.25, 0.75, 0.9, 0.9995])
    limit = min(ninth + 1.5 * (ninth - tenth), third + 8 * (third - first))
    return float(min(last, limit) + (x[-1] - x[0]) * 0.3 * (x.size < 40 and last < limit))


def curve_points(
    pdf: Callable[[Floats], Floats], even: Floats, breaks: tuple[float, ...], marks: tuple[float, ...]
) -> Floats:
    """The even points, both sides of each break, and more points wherever straight lines would miss the curve."""
    lo, hi = even[0], even[-1]
    inset = np.maximum(1e-9 * (hi - lo), 4 * np.spacing(np.abs(breaks)))
    x = np.unique(np.concatenate([even, marks, np.array(breaks) - inset, np.array(breaks) + inset]))
    x = x[(x >= lo) & (x <= hi)]
    with np.errstate(all="ignore"):
        x = x[np.isfinite(pdf(x))]
        heights = pdf(even)
        typical = np.max(heights, where=np.isfinite(heights), initial=0.0)
        for _ in range(24):
            y, middles = pdf(x), (x[:-1] + x[1:]) / 2
            at_middles = pdf(middles)
            miss = np.abs(at_middles - (y[:-1] + y[1:]) / 2) / np.maximum(typical, np.maximum(y[:-1], y[1:]))
            is_smooth = np.searchsorted(breaks, x[:-1], side="right") == np.searchsorted(breaks, x[1:])
            rough = np.flatnonzero((miss > 0.004) & np.isfinite(at_middles) & is_smooth)
            rough = rough[np.argsort(-miss[rough])[: max(4 * even.size - x.size, 0)]]
            if not rough.size:
                break
            x = np.union1d(x, middles[rough])
    return x
