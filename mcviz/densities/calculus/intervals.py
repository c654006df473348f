"""Sets of x as sorted, disjoint intervals."""

import math
from collections.abc import Iterable

import numpy as np

from mcviz.arrays import Flags, Floats
from mcviz.findings import Interval

Pieces = tuple[Interval, ...]


def is_same(a: float, b: float) -> bool:
    """Whether two places differ only by rounding."""
    return math.isclose(a, b, rel_tol=1e-13)


def merged(intervals: Iterable[Interval]) -> Pieces:
    result: list[Interval] = []
    for lo, hi in sorted(intervals):
        if result and lo <= result[-1][1]:
            result[-1] = (result[-1][0], max(hi, result[-1][1]))
        else:
            result.append((lo, hi))
    return tuple(result)


def intersection(first: Pieces, second: Pieces) -> Pieces:
    overlaps = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return tuple((lo, hi) for lo, hi in overlaps if lo < hi and not is_same(lo, hi))


def difference(first: Pieces, second: Pieces) -> Pieces:
    edges = [-math.inf, *(edge for piece in second for edge in piece), math.inf]
    return intersection(first, tuple(zip(edges[::2], edges[1::2], strict=True)))


def inside(pieces: Pieces, x: Floats) -> Flags:
    """Left edges count as inside, right edges as outside."""
    return np.searchsorted(np.ravel(pieces), x, side="right") % 2 == 1


def hull(pieces: Pieces) -> Interval:
    return pieces[0][0], pieces[-1][1]


def as_integers(pieces: Pieces) -> Pieces:
    """A run of integers a..b is kept as a-½..b+½, so that the same set operations serve. This undoes that."""
    return tuple((lo + 0.5, hi - 0.5) for lo, hi in pieces)


def number(x: float) -> str:
    return f"{x + 0.0:.5g}".replace("inf", "∞")


def describe(pieces: Pieces) -> str:
    """In words, to follow a verb: "for x < 0", "at x = 1 and as x → ∞"."""
    if pieces == ((-math.inf, math.inf),):
        return "for every x"
    words = " and ".join(_describe_one(lo, hi) for lo, hi in pieces[:2])
    return f"{words}, among others" if len(pieces) > 2 else words


def _describe_one(lo: float, hi: float) -> str:
    if lo == hi:
        return f"at x = {number(lo)}" if math.isfinite(lo) else f"as x → {number(lo)}"
    if lo == -math.inf:
        return f"for x below {number(hi)}"
    if hi == math.inf:
        return f"for x above {number(lo)}"
    return f"between {number(lo)} and {number(hi)}"
