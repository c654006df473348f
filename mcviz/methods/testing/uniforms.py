"""Turning draws back into uniforms, which is what every test works on."""

import zlib
from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Flags, Floats
from mcviz.densities.density import Density
from mcviz.methods.streams import Stream

_MOST_DECIMALS = 12
_MOST_DIGITS = 10
_ENOUGH_TO_JUDGE = 2000
_MOST_AT_AN_END = 0.01


@dataclass(frozen=True, eq=False)
class Uniforms:
    """`u` is F(x), spread evenly over `chance`, the target's probability of a value that would be written as x.

    So for a right sampler `u` is exactly uniform, also where the target is discrete or the values were rounded.
    `ranks` are the draws' places in sorted order, ties broken at random, scaled to lie evenly in (0, 1).
    `rounding` is the unit of each value's last digit, or 0.
    """

    u: Floats
    ranks: Floats
    chance: Floats
    rounding: Floats
    is_impossible: Flags


def to_uniforms(x: Floats, target: Density, grid: float = 0.0) -> Uniforms:
    """`grid` is a known step between values that were rounded down, as states over their modulus are."""
    rounding = np.zeros(len(x))
    if target.is_discrete:
        below, above = target.cdf(np.ceil(x) - 1), target.cdf(x)
        is_impossible = (x % 1 != 0) | np.isneginf(target.log_f(x))
    else:
        rounding = np.full(len(x), grid) if grid else rounding_of(x, target)
        x = x + grid / 2
        reach = np.maximum(rounding / 2, np.spacing(np.minimum(np.abs(x), 1e300)))
        for end in target.support:
            # A generator may give exactly 0 now and then. That stands for anything short of the next value.
            is_at_end = x == end
            if 0 < is_at_end.sum() <= _MOST_AT_AN_END * len(x):
                reach[is_at_end] = np.maximum(reach[is_at_end], np.abs(x[~is_at_end] - end).min() / 2)
        below, above = target.cdf(x - reach), target.cdf(x + reach)
        starts, ends = np.array(target.pieces).T
        piece = np.searchsorted(starts, x + reach, side="right") - 1
        is_impossible = (piece < 0) | (x - reach > ends[piece])
    # Seeded by the data: one file always gets one verdict, and the spread owes nothing to the sampler's own uniforms.
    spread = Stream(zlib.crc32(x.tobytes())).branch(0).uniforms(len(x))
    chance = np.maximum(above - below, 0.0)
    ranks = np.empty(len(x))
    order = np.argsort(x)
    if np.any(np.diff(x[order]) == 0):
        order = np.lexsort((spread, x))
    ranks[order] = (np.arange(len(x)) + 0.5) / len(x)
    return Uniforms(np.clip(below + spread * chance, 0, 1), ranks, chance, rounding, is_impossible)


def rounding_of(x: Floats, target: Density) -> Floats:
    """The unit of each value's last digit, where all were written with a fixed number of decimals or of digits.

    Rounding too coarse to leave the target's shape is not excused: 0s and 1s are no sample of Uniform(0, 1).
    """
    size = np.clip(np.abs(x), 1e-280, 1e280)
    leading = 10.0 ** np.floor(np.log10(size))
    some = slice(None, None, max(len(x) // _ENOUGH_TO_JUDGE, 1))
    decimals = _coarsest_unit(size[some], range(_MOST_DECIMALS + 1))
    digits = _coarsest_unit((size / leading)[some], range(1, _MOST_DIGITS))
    rounding = np.maximum(decimals, digits * leading)
    first, third = target.ppf([0.25, 0.75]).tolist()
    return rounding if np.median(rounding[some]) <= (third - first) / 4 else np.zeros(len(x))


def _coarsest_unit(sizes: Floats, places: range) -> float:
    for place in places:
        if np.all(np.abs(np.round(sizes, place) - sizes) <= 1e-15 * sizes + 1e-279):
            return float(10.0**-place)
    return 0.0
