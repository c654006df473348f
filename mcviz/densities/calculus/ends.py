"""A product of formulas on its way into a pole or out to infinity, where numbers give way to its series."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.calculus.expansion import expand
from mcviz.densities.calculus.extrapolation import extrapolate
from mcviz.densities.calculus.factors import (
    Factor,
    Factors,
    affordable,
    log_outline,
    log_product,
    measure,
    product_series,
    switch_points,
)
from mcviz.densities.calculus.quadrature import FAILED, Area, integrate
from mcviz.densities.calculus.repeats import sign_changes
from mcviz.densities.calculus.search import climb, peak_indices
from mcviz.densities.calculus.series import Series
from mcviz.densities.calculus.terms import ONE, Monomial, compare, evaluate, size, term

_FARTHEST = 1e280
_MAX_PANELS = 40_000
# Eight rungs to an octave.
_FINE = 2**0.125
# The integral of 1/(t log t log log t) diverges, and that of anything smaller among our monomials converges.
_BORDERLINE = Monomial(-1.0, -1.0, -1.0)
_STRETCHES = np.concatenate([[0.0], np.geomspace(1e-6, 0.5, 12), np.arange(0.75, 8, 0.25), np.geomspace(8, 690, 24)])


@dataclass(frozen=True, eq=False)
class End:
    """x = point + side/t, or x = ±t at an infinity, for t from `start` on.

    If `is_smooth`, the series matches the numbers there to within `mismatch`, and replaces them. Otherwise it
    oscillates, or is None and the numbers have to speak for themselves.
    """

    factors: Factors
    point: float
    side: int
    start: float
    series: Series | None
    is_smooth: bool = False
    mismatch: float = 0.0

    def x(self, t: Floats) -> Floats:
        return -self.side * t if math.isinf(self.point) else self.point + self.side / t

    def t(self, x: Floats, offset: Floats | float = 0.0) -> Floats:
        """At x + offset, even if that sum would be rounded."""
        return np.abs(x + offset) if math.isinf(self.point) else 1 / np.abs((x - self.point) + offset)

    @property
    def edge(self) -> float:
        return float(self.x(np.array(self.start)))

    @property
    def jacobian_power(self) -> float:
        return 0.0 if math.isinf(self.point) else -2.0

    def rungs(self, ratio: float = 4.0) -> Floats:
        """Values of t from the start to as far as floats can go."""
        last = 1e12 / abs(self.point) if 1e12 / _FARTHEST < abs(self.point) < math.inf else _FARTHEST
        count = int((math.log(last) - math.log(self.start)) / math.log(ratio))
        return self.start * ratio ** np.arange(max(count, 0) + 1.0)

    def on_integers(self) -> "End":
        """Without its series if that owes its size to the places between the integers, as that of mod(x, 1) does."""
        if not (self.series and self.series.terms and self.series.lead.oscillates):
            return self
        coefficient, monomial, shift = self.series.lead
        t = math.ceil(self.start) + np.arange(2000.0)
        with np.errstate(all="ignore"):
            gaps = measure(self.factors, self.x(t))[1] - monomial.log_at(np.log(t)) - shift
        return self if np.any(gaps > math.log(size(coefficient)) - 12) else replace(self, series=None)

    def from_series(self, t: Floats) -> tuple[Floats, Floats]:
        assert self.series is not None
        return evaluate(self.series.terms, np.log(t))

    @cached_property
    def converges(self) -> bool | None:
        """Whether the integral of the absolute value is finite."""
        if self.series is not None:
            order = self.series.order
            if order is None or compare(order.times(Monomial(self.jacobian_power)), _BORDERLINE) < 0:
                return True
            if self.series.terms:
                return False
        trend = self._trend(1 + self.jacobian_power)
        return None if trend in (None, 0) else trend == -1

    @cached_property
    def log_limit(self) -> float | None:
        """The log of the upper limit: inf if unbounded, and -inf if there is nothing beyond what the numbers show."""
        if self.series is not None:
            growth = -1 if self.series.order is None else compare(self.series.order, ONE)
            if growth < 0:
                return -math.inf
            if self.series.terms:
                lead = self.series.lead
                return math.inf if growth > 0 else math.log(size(lead.coefficient)) + lead.shift
        trend = self._trend(0.0)
        return None if trend is None else math.inf if trend > 0 else -math.inf

    def _trend(self, extra_power: float) -> int | None:
        """Whether the product times t^extra_power plainly falls (-1), stays level (0) or rises (1)."""
        t = self.rungs(_FINE)
        if math.isinf(self.point):
            t = np.round(t)  # so that this serves for sums too
        _, log_size, noise = measure(self.factors, self.x(t))
        if any(factor.landmarks.gates for factor in self.factors) and not np.any(log_size[t.size // 2 :] > -np.inf):
            # The rungs may all have fallen between narrow pulses, so only a falling outline settles anything.
            return -1 if np.all(np.diff(self.log_masses(t[t.size // 2 :: 64]).clip(-1e300)) <= 0) else None
        with np.errstate(invalid="ignore"):
            is_clear = (log_size == -np.inf) | (noise < 1e-6 * np.maximum(1, np.abs(log_size)))
        log_t = np.log(t[is_clear])
        heights = log_size[is_clear] + extra_power * log_t
        if heights.size < 64:
            return None
        tops = np.array([block.max() for block in np.array_split(heights, 8)])[3:]
        if tops[-1] == -np.inf:
            return -1
        # Slower than t^±0.05, a logarithm could still tip the balance.
        with np.errstate(invalid="ignore"):
            slopes = np.diff(tops) / (np.ptp(log_t) / 8)
        if np.all(slopes < -0.05):
            return -1
        if np.all(slopes > 0.05):
            return 1
        return 0 if np.ptp(tops) < 1e-6 else None

    def remainder(self, body: Area) -> Area:
        """The integral from the edge on. `body` is the rest of it, which says how much is negligible."""
        if self.is_smooth:
            return self._series_remainder

        def integrand(t: Floats) -> tuple[Floats, Floats]:
            sign, log_size, _ = measure(self.factors, self.x(t))
            return sign, log_size + self.jacobian_power * np.log(t)

        def cuts(first: float, last: float, log_floor: float) -> Floats | None:
            edges = np.sort(self.x(np.linspace(first, last, 13)))
            points = switch_points(self.factors, edges[:-1], edges[1:], log_floor)
            return None if points is None else self.t(points)

        rungs = self.rungs(_FINE)
        outlines = [_outline_on_rungs(factor, self.point, self.side, self.start) for factor in self.factors]
        heights = log_product(outlines) + (1 + self.jacobian_power) * np.log(rungs)
        return extrapolate(integrand, rungs, heights, cuts, body, affordable(self.factors, _MAX_PANELS))

    def log_masses(self, t: Floats) -> Floats:
        """About how much mass there is for each unit of log t."""
        return np.asarray(log_outline(self.factors, self.x(t)) + (1 + self.jacobian_power) * np.log(t))

    @cached_property
    def _series_remainder(self) -> Area:
        area = self.beyond(self.start)
        return Area(area.signed, area.absolute, area.error + self.mismatch * area.absolute, area.log_unit)

    def beyond(self, t: float) -> Area:
        """The integral of the series from t on."""
        assert self.series is not None
        terms = self.series.scaled(term(1.0, Monomial(self.jacobian_power + 1))).terms
        log_t = math.log(t)
        if any(part.monomial == ONE for part in terms):  # a power within rounding of the borderline
            return FAILED
        if not any(any(part.monomial[1:]) for part in terms):
            pure = tuple(term(c / -monomial.power, monomial, shift) for c, monomial, shift in terms)
            sign, log_size = evaluate(pure, np.array([log_t]))
            return Area(float(sign[0]), 1.0, 0.0, float(log_size[0])) if terms else Area()

        # In v, where log t = log(start) + exp(v) - 1, even 1/(t log² t) dies away exponentially.
        def integrand(v: Floats) -> tuple[Floats, Floats]:
            sign, log_size = evaluate(terms, log_t + np.expm1(v))
            return sign, np.where(np.isnan(log_size), -np.inf, log_size + v)

        with np.errstate(all="ignore"):
            heights = integrand(_STRETCHES)[1]
            tops = peak_indices(heights)
            places, _ = climb(lambda v: integrand(v)[1], _STRETCHES[tops - 1], _STRETCHES[tops + 1], flat=0.1)
        if heights.max() == -np.inf:
            return Area()
        last = min(int(np.flatnonzero(heights >= heights.max() - 45)[-1]) + 1, _STRETCHES.size - 1)
        edges = np.union1d(_STRETCHES[: last + 1], places)
        area = integrate(integrand, edges[:-1], edges[1:], max_panels=2000)
        if heights[-1] < heights.max() - 30:
            return area
        lead = terms[0].monomial
        if lead.exponent or lead.power or lead.loglog_power:
            return FAILED
        return area + Area(area.signed / area.absolute, 1.0, 0.0, float(heights[-1]) - math.log(-1 - lead.log_power))


@lru_cache(maxsize=32)
def _outline_on_rungs(factor: Factor, point: float, side: int, start: float) -> Floats:
    """A density's mass and moments all need this, and a sine is slow so far out."""
    end = End((factor,), point, side, start, None)
    return factor.log_outline(end.x(end.rungs(_FINE)))


@lru_cache(maxsize=1024)
def approach(factors: Factors, point: float, side: int, nearest: float) -> End:
    """The end at `point`, which starts at the first t from `nearest` on where the series can take over."""
    series = product_series(factors, point, side)
    rough = End(factors, point, side, nearest, series)
    if series is None or series.oscillates or not (series.terms or series.is_zero):
        return rough
    rough = replace(rough, start=_past_switches(rough))
    mismatch, start = _match(rough, 4.0)
    if mismatch > 1e-9:
        # Closer rungs, for numbers that soon underflow, as 1 - Phi(x) does at 38.
        mismatch, start = min((mismatch, start), _match(rough, 2**0.25))
    if mismatch < 0.1:
        return End(factors, point, side, start, series, True, mismatch)
    return End(factors, point, side, nearest, None)


def _past_switches(end: End) -> float:
    """A t beyond which the series is right to take each switch as settled. The landmarks list only the first edges."""
    last = end.start
    for node in {node for factor in end.factors for node in factor.landmarks.switches}:
        series = expand(node, end.point, end.side, 5)
        if series and series.terms and not series.lead.oscillates:
            x = np.sort(end.x(end.start * np.geomspace(1, 1e6, 2000)))
            last = float(np.max(2.5 * end.t(sign_changes(node, x[None, :])), initial=last))
    return last


def _match(rough: End, ratio: float) -> tuple[float, float]:
    """The least gap between the logs of the series and of the numbers, and the first t at which it is reached."""
    x = rough.x(rough.rungs(ratio))
    with np.errstate(all="ignore"):
        t = rough.t(x)
        sign, log_size, noise = measure(rough.factors, x)
        series_sign, series_log = rough.from_series(t)
        gaps = np.where(sign == series_sign, np.abs(log_size - series_log), np.inf)
        gaps = np.where(log_size == series_log, 0.0, np.where(np.isnan(gaps), np.inf, gaps))
        noise = noise + np.where(np.abs(log_size) > 1e6, 1e-13 * np.abs(log_size), 0.0)
        excess = np.where(np.isfinite(noise), np.maximum(gaps - 4 * noise, 0.0), gaps)
    # Three rungs in a row, lest the two curves merely cross.
    padded = np.append(excess, [excess[-1]] * 2)
    worst = np.maximum(np.maximum(padded[:-2], padded[1:-1]), padded[2:])
    best = int(np.argmin(np.maximum(worst, 1e-13)))
    return float(worst[best]), float(t[best])
