"""A product of formulas over a set of x, cut at its poles into stretches with a body and up to two ends."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.calculus.ends import End, approach
from mcviz.densities.calculus.factors import Factors, measure, product_series
from mcviz.densities.calculus.intervals import Pieces, hull, inside, is_same
from mcviz.densities.calculus.landmarks import distinct
from mcviz.densities.calculus.search import scan_grid, thinned
from mcviz.findings import Interval

_FIRST_OF_A_CROWD = 12


@dataclass(frozen=True, eq=False)
class Profile:
    factors: Factors
    pieces: Pieces

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        places = [edge for piece in self.pieces for edge in piece]
        return distinct(places + [x for factor in self.factors for x in factor.landmarks.breaks], *hull(self.pieces))

    @cached_property
    def marks(self) -> tuple[float, ...]:
        return distinct((x for factor in self.factors for x in factor.landmarks.marks), *hull(self.pieces))

    @cached_property
    def poles(self) -> tuple[float, ...]:
        """As many as can be afforded. Any others are left to the quadrature, which fails if they matter."""
        places = [x for factor in self.factors for x in factor.landmarks.poles]
        places += [x for factor in self.factors if factor.power < 0 for x in factor.landmarks.zeros]
        near = [x for x in places if any(lo <= x <= hi or is_same(x, lo) or is_same(x, hi) for lo, hi in self.pieces)]
        nodes = sum(factor.formula.size for factor in self.factors)
        return tuple(sorted(distinct(near, -math.inf, math.inf), key=abs)[: min(max(600 // nodes, 4), 16)])

    @cached_property
    def stretches(self) -> tuple[tuple[Interval, End | None, End | None], ...]:
        result = []
        for lower, upper in self.pieces:
            cuts = sorted(x for x in self.poles if lower < x < upper and not (is_same(x, lower) or is_same(x, upper)))
            for lo, hi in pairwise([lower, *cuts, upper]):
                first, last = self.end(lo, 1, hi), self.end(hi, -1, lo)
                result.append(((first.edge if first else lo, last.edge if last else hi), first, last))
        return tuple(result)

    @property
    def bodies(self) -> Pieces:
        return tuple(body for body, _, _ in self.stretches)

    @cached_property
    def ends(self) -> tuple[End, ...]:
        return tuple(end for _, *both in self.stretches for end in both if end)

    def end(self, point: float, side: int, other: float) -> End | None:
        if math.isfinite(point):
            pole = next((x for x in self.poles if is_same(x, point)), None)
            if pole is None:
                return None
            point = pole
        # The series takes over only beyond every landmark.
        places = [x for x in (*self.breaks, *self.marks) if not is_same(x, point)]
        end = approach(self.factors, point, side, _start(point, [*places, other]))
        if end.series is None and math.isfinite(point):
            series = product_series(self.factors, point, side)
            if series and series.terms and not (series.grows or series.oscillates):
                return None  # bounded, and merely too steep for its series, as a normal is at 1e10
        crowd = frozenset[float]().union(*(factor.landmarks.crowd for factor in self.factors))
        if end.is_smooth or not crowd:
            return end
        # An endless oscillation has no last landmark, and is extrapolated from its first few.
        first = sorted(crowd.intersection(places), key=lambda x: _closeness(point, x))[:_FIRST_OF_A_CROWD]
        return approach(self.factors, point, side, _start(point, [*first, *set(places) - crowd, other]))

    def inside_bodies(self, x: Floats) -> Floats:
        return x[inside(self.bodies, x)]

    def ladders(self) -> Floats:
        """Points that close in geometrically on each end, as far as its edge."""
        parts = [np.zeros(1)]
        for end in self.ends:
            last = 1e-3 if math.isinf(end.point) else 1 / max(4.0, abs(end.point))
            count = int((math.log(end.start) - math.log(last)) / math.log(3)) + 2
            parts.append(end.x(end.start * 3.0 ** -np.arange(1.0, count)))
        return np.concatenate(parts)

    @cached_property
    def grid(self) -> Floats:
        """Points at every scale and around the landmarks."""
        lower, upper = hull(self.pieces)
        around = [*self.marks[:60], *sorted(self.breaks, key=abs)[:16]]
        return thinned(np.concatenate([scan_grid(lower, upper, around), self.ladders(), self.marks]), lower, upper)

    def signed_log(self, x: Floats) -> tuple[Floats, Floats]:
        """From the numbers alone, which is right in the bodies."""
        return measure(self.factors, x)[:2]

    def log_size(self, x: Floats, offset: Floats | float = 0.0, max_noise: float = math.inf) -> Floats:
        """At x + offset, anywhere: from the series in the ends. NaN where rounding noise exceeds `max_noise`."""
        points = x + offset
        _, log_size, noise = measure(self.factors, points)
        with np.errstate(all="ignore"):
            log_size = np.where((noise > max_noise) & (log_size > -np.inf), np.nan, log_size)
            for end in self.ends:
                if end.is_smooth:
                    low, high = sorted((end.point, end.edge))
                    if (is_near := (points > low) & (points < high)).any():
                        log_size[is_near] = end.from_series(end.t(x, offset)[is_near])[1]
        return log_size


def _closeness(point: float, x: float) -> float:
    """The t of x in an end at this point."""
    return abs(x) if math.isinf(point) else 1 / abs(x - point)


def _start(point: float, places: list[float]) -> float:
    """A t well past the places. Powers of two make the same end recur, and so be cached."""
    # At a power of two itself, arithmetic is exact by luck, and would hide its rounding noise.
    margin, unlucky = (2, 1.25) if math.isinf(point) else (4, 1.2345678)
    nearest = max([4.0, *(margin * _closeness(point, x) for x in places if math.isfinite(x))])
    return unlucky * 2.0 ** math.ceil(math.log2(min(nearest, 1e300)))
