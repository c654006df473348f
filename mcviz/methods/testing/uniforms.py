"""Turning draws back into uniforms, which is what every test works on."""

import zlib
from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Flags, Floats, Integers
from mcviz.densities.density import Density
from mcviz.methods.blocks import BLOCK
from mcviz.methods.streams import Stream

_MOST_DECIMALS = 12
_MOST_DIGITS = 10
_MOST_AT_AN_END = 0.01


@dataclass(frozen=True, eq=False)
class Uniforms:
    """`u` is F(x), spread evenly over `chance`, the target's probability of a value that would be written as x.

    So for a right sampler `u` is exactly uniform, also where the target is discrete or the values were rounded.
    `order` sorts the draws, ties broken at random, and `ranks` are their places in it, spread evenly over (0, 1).
    `rounding` is the usual unit of the values' last digit, or 0.
    """

    u: Floats
    order: Integers
    ranks: Floats
    chance: Floats
    rounding: float
    is_impossible: Flags

    def order_of(self, stop: int, step: int = 1) -> Integers:
        """The indices in range(0, stop, step), by rising draw."""
        order = self.order if stop == len(self.order) else self.order[self.order < stop]
        return order if step == 1 else order[order % step == 0]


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
    u = np.clip(below + spread * chance, 0, 1)
    order = _order_of(x, spread, u)
    ranks = np.empty(len(x))
    # Evenly spaced ranks would be a lattice of their own.
    ranks[order] = (np.arange(len(x)) + blur) / len(x)
    return Uniforms(u, order, ranks, chance, unit, is_impossible)


def _order_of(x: Floats, tie_breaker: Floats, u: Floats) -> Integers:
    """As np.lexsort((tie_breaker, x)), but several times faster: a radix sort on 16 bits of u leaves little to do."""
    rough = np.argsort((u * 65535).astype(np.uint16), kind="stable")
    # Complex numbers sort by their real part first.
    keys = np.empty(len(x), dtype=complex)
    keys.real, keys.imag = x, tie_breaker
    return rough[np.argsort(keys.take(rough), kind="stable")]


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
    unit = float(np.median(outward)) if digits else decimals
    first, third = target.ppf([0.25, 0.75]).tolist()
    if unit > (third - first) / 4:
        inward, outward, unit = np.zeros(len(x)), np.zeros(len(x)), 0.0
    least = np.spacing(size)
    inward, outward = np.maximum(inward / 2, least), np.maximum(outward / 2, least)
    down, up = np.where(x > 0, inward, outward), np.where(x > 0, outward, inward)
    for end, reach in zip(target.support, (up, down), strict=True):
        # A generator may give exactly 0 now and then. That stands for anything short of its next value.
        is_at_end = x == end
        if 0 < is_at_end.sum() <= _MOST_AT_AN_END * len(x):
            reach[is_at_end] = np.maximum(reach[is_at_end], np.abs(x[~is_at_end] - end).min() / 2)
    return x - down, x + up, unit


def _coarsest_unit(sizes: Floats, places: range) -> float:
    # A glance at the first few rules out most places.
    parts = np.split(sizes, range(50, len(sizes), BLOCK))
    for place in places:
        if all((np.abs(part.round(place) - part) <= 1e-15 * part + 1e-279).all() for part in parts):
            return float(10.0**-place)
    return 0.0
