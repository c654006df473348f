"""Products of formulas, such as (h - mean)² f² / g, as numbers and as series."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mcviz.arrays import Flags, Floats
from mcviz.densities.calculus.expansion import expand
from mcviz.densities.calculus.landmarks import Landmarks, landmarks
from mcviz.densities.calculus.quadrature import EPSILON
from mcviz.densities.calculus.repeats import crests, follow, outline, repeats, samples, sign_changes, spikes
from mcviz.densities.calculus.series import Series
from mcviz.densities.calculus.terms import CANCELS, UnknownGrowthError
from mcviz.densities.formula import Formula
from mcviz.findings import Interval

_SHORT = 36
_MAX_CELLS = 12_000


@dataclass(frozen=True)
class Factor:
    """(formula - offset)^power. Its landmarks are sought over `span`."""

    formula: Formula
    span: Interval
    power: int = 1
    offset: float = 0.0

    def __pow__(self, power: int) -> "Factor":
        return replace(self, power=self.power * power)

    def __sub__(self, offset: float) -> "Factor":
        return replace(self, offset=offset)

    @property
    def landmarks(self) -> Landmarks:
        return landmarks(self.formula.tree, *self.span)

    def signed_log(self, x: Floats) -> tuple[Floats, Floats]:
        sign, log_size = self.formula.signed_log(x)
        if self.offset:
            is_huge = log_size > 700
            value = self.formula(x) - self.offset
            value = np.where(np.abs(value) <= CANCELS * abs(self.offset), 0.0, value)
            sign, log_size = np.where(is_huge, sign, np.sign(value)), np.where(is_huge, log_size, np.log(np.abs(value)))
        return (sign if self.power % 2 else np.abs(sign)), self.power * log_size

    def log_outline(self, x: Floats) -> Floats:
        """About the log size, but without the gaps that repeat."""
        with np.errstate(all="ignore"):
            own = self.signed_log(x)[1]
            if not repeats(self.formula.tree):
                return own
            smooth = replace(self, formula=outline(self.formula.tree)).signed_log(x)[1]
        return np.fmax(own, smooth) if self.power > 0 else smooth


Factors = tuple[Factor, ...]


def measure(factors: Factors, x: Floats) -> tuple[Floats, Floats, Floats]:
    """The product's sign, its log size, and the rounding noise in that log."""
    sign, log_size, bulk = np.ones_like(x), np.zeros_like(x), np.zeros_like(x)
    with np.errstate(all="ignore"):
        for factor in factors:
            own_sign, own_log = factor.signed_log(x)
            sign, log_size, bulk = sign * own_sign, log_size + own_log, bulk + np.abs(own_log)
    return sign, log_size, 8 * EPSILON * bulk


def affordable(factors: Factors, count: int) -> int:
    """So many points or panels for a short formula, and fewer for a long one, so that the time stays bounded."""
    return count * _SHORT // max(sum(factor.formula.size for factor in factors), _SHORT)


def log_outline(factors: Factors, x: Floats) -> Floats:
    """Where the product's mass could be."""
    return log_product([factor.log_outline(x) for factor in factors])


def log_product(logs: list[Floats]) -> Floats:
    """-inf wherever it is infinite or undefined."""
    with np.errstate(all="ignore"):
        total = sum(logs)
    return np.where(total < np.inf, total, -np.inf)


def switch_points(factors: Factors, left: Floats, right: Floats, log_floor: float) -> Floats | None:
    """The edges and spikes that repeat, in cells whose mass could pass exp(`log_floor`). None if one may be missed."""

    def matters(x: Floats) -> Flags:
        return np.asarray(log_outline(factors, x).max(axis=1) + np.log(np.ptp(x, axis=1) + 1e-300) > log_floor)

    gates = {node for factor in factors for node in factor.landmarks.gates}
    searches = dict.fromkeys(
        [(node, sign_changes) for factor in factors for node in factor.landmarks.switches]
        + [(node, crests) for factor in factors if factor.power > 0 for node in spikes(factor.formula.tree)]
    )
    found = [np.zeros(0)]
    if searches:
        keep = matters(samples(left, right))
        left, right = left[keep], right[keep]
    for node, search in searches:
        rows = follow(node, left, right, matters, affordable(factors, 2 * _MAX_CELLS) // max(len(searches), 2))
        if rows is not None:
            found.append(search(node, rows))
        elif node in gates or search is crests:
            return None
    return np.unique(np.concatenate(found))


def product_series(factors: Factors, point: float, side: int) -> Series | None:
    """A short series is tried first, and a longer one if most of it cancels."""
    best = None
    for length in (5, 12):
        series = _product_series(factors, point, side, length)
        best = series or best
        if series and (series.error is None or len(series.terms) >= 4 or series.oscillates):
            break
    return best


def _product_series(factors: Factors, point: float, side: int, length: int) -> Series | None:
    parts = [expand(factor.formula.tree, point, side, length) for factor in factors]
    product = Series((), None, length).constant(1.0)
    try:
        with np.errstate(all="ignore"):
            for part, factor in zip(parts, factors, strict=True):
                if part is None or not math.isfinite(factor.offset):
                    return None
                product = product * (part - factor.offset if factor.offset else part) ** factor.power
    except (UnknownGrowthError, OverflowError):
        return None
    return product
