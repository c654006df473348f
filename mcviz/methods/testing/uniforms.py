"""Turning draws back into uniforms, which is what every test works on."""

import zlib
from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Flags, Floats
from mcviz.densities.density import Density
from mcviz.methods.streams import Stream

_MOST_DECIMALS = 12
_MOST_DIGITS = 10
_MOST_AT_AN_END = 0.01


@dataclass(frozen=True, eq=False)
class Uniforms:
    """`u` is F(x), spread evenly over `chance`, the target's probability of a value that would be written as x.

    So for a right sampler `u` is exactly uniform, also where the target is discrete or the values were rounded.
    `ranks` are the draws' places in sorted order, ties broken at random, spread evenly over (0, 1).
    `rounding` is the usual unit of the values' last digit, or 0.
    """

    u: Floats
    ranks: Floats
    chance: Floats
    rounding: float
    is_impossible: Flags


def to_uniforms(x: Floats, target: Density, grid: float = 0.0) -> Uniforms:
    """`grid` is a known step between values that were rounded down, as states over their modulus are."""
    if target.is_discrete:
        below, above, unit = target.cdf(np.ceil(x) - 1), target.cdf(x), 0.0
        is_impossible = (x % 1 != 0) | np.isneginf(target.log_f(x))
    else:
        low, high, unit = (x, x + grid, grid) if grid else _before_rounding(x, target)
        below, above = target.cdf(low), target.cdf(high)
        starts, ends = np.array(target.pieces).T
        piece = np.searchsorted(starts, high, side="right") - 1
        is_impossible = (piece < 0) | (low > ends[piece])
    # Seeded by the data: one file always gets one verdict, and the spread owes nothing to the sampler's own uniforms.
    spread, blur = Stream(zlib.crc32(x.tobytes())).branch(0).uniforms(len(x), 2).T
    chance = np.maximum(above - below, 0.0)
    order = np.argsort(x)
    if np.any(np.diff(x[order]) == 0):
        order = np.lexsort((spread, x))
    ranks = np.empty(len(x))
    # Evenly spaced ranks would be a lattice of their own.
    ranks[order] = (np.arange(len(x)) + blur) / len(x)
    return Uniforms(np.clip(below + spread * chance, 0, 1), ranks, chance, unit, is_impossible)


def _before_rounding(x: Floats, target: Density) -> tuple[Floats, Floats, float]:
    """Where each value may have lain before it was written, and the usual unit of the last digit.

    Values may have a fixed number of decimals or of significant digits. Rounding too coarse to leave the target's
    shape is not excused: 0s and 1s are no sample of Uniform(0, 1).
    """
    size = np.maximum(np.abs(x), 1e-280)
    leading = 10.0 ** np.floor(np.log10(size))
    decimals = _coarsest_unit(size, range(_MOST_DECIMALS + 1))
    digits = _coarsest_unit(size / leading, range(1, _MOST_DIGITS))
    outward = np.maximum(decimals, digits * leading)
    # To three digits, 100 stands for 99.95 to 100.5.
    inward = np.where(size == leading, np.maximum(decimals, digits * leading / 10), outward)
    unit = float(np.median(outward))
    first, third = target.ppf([0.25, 0.75]).tolist()
    if unit > (third - first) / 4:
        inward, outward, unit = np.zeros(len(x)), np.zeros(len(x)), 0.0
    down, up = np.maximum(np.where(x > 0, [inward, outward], [outward, inward]) / 2, np.spacing(size))
    for end, reach in zip(target.support, (up, down), strict=True):
        # A generator may give exactly 0 now and then. That stands for anything short of its next value.
        is_at_end = x == end
        if 0 < is_at_end.sum() <= _MOST_AT_AN_END * len(x):
            reach[is_at_end] = np.maximum(reach[is_at_end], np.abs(x[~is_at_end] - end).min() / 2)
    return x - down, x + up, unit


def _coarsest_unit(sizes: Floats, places: range) -> float:
    for place in places:
        # A glance at the first few rules out most places.
        if all(np.allclose(np.round(part, place), part, rtol=1e-15, atol=1e-279) for part in (sizes[:50], sizes)):
            return float(10.0**-place)
    return 0.0
