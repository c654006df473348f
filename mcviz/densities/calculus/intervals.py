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
    return np.asarray(np.searchsorted(np.ravel(pieces), x, side="right") % 2 == 1)


def hull(pieces: Pieces) -> Interval:
    return pieces[0][0], pieces[-1][1]


def as_integers(pieces: Pieces) -> Pieces:
    """A run of integers a..b is kept as a-½..b+½, so that the same set operations serve. This undoes that."""
    return tuple((lo + 0.5, hi - 0.5) for lo, hi in pieces)


def number(x: float, digits: int = 5) -> str:
    text = f"{x:.0f}" if 1e5 <= abs(x) < 1e9 and digits <= math.log10(abs(x)) + 1 else f"{x + 0.0:.{digits}g}"
    return text.replace("inf", "∞")


def describe(pieces: Pieces, on_integers: bool = False) -> str:
    """In words, to follow a verb: "for x below 0", "at x = 1 and as x → ∞". Of many, those nearest to 0 are named."""
    if pieces == ((-math.inf, math.inf),):
        return "for every x"
    nearest = sorted(sorted(pieces, key=lambda piece: max(piece[0], -piece[1]))[:2])
    words = " and ".join(_describe_one(lo, hi, on_integers) for lo, hi in nearest)
    return f"{words}, among other places" if len(pieces) > 2 else words


def _describe_one(lo: float, hi: float, on_integers: bool) -> str:
    if lo == hi:
        return f"at x = {number(lo)}" if math.isfinite(lo) else f"as x → {number(lo)}"
    if lo == -math.inf:
        return f"for x below {number(hi + on_integers)}"
    if hi == math.inf:
        return f"for x above {number(lo - on_integers)}"
    # Enough digits to tell the two apart.
    digits = min(max(5, 3 + int(math.log10(max(-lo, hi) / min(hi - lo, max(-lo, hi))))), 16)
    words = "for x from {} to {}" if on_integers else "between {} and {}"
    return words.format(number(lo, digits), number(hi, digits))
