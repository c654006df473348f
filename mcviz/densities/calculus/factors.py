"""Products of formulas, such as (h - mean)² f² / g, as numbers and as series."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.calculus.expansion import expand
from mcviz.densities.calculus.landmarks import Landmarks, landmarks
from mcviz.densities.calculus.quadrature import EPSILON
from mcviz.densities.calculus.series import Series
from mcviz.densities.calculus.terms import CANCELS, UnknownGrowthError
from mcviz.densities.formula import Formula
from mcviz.findings import Interval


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


Factors = tuple[Factor, ...]


def measure(factors: Factors, x: Floats) -> tuple[Floats, Floats, Floats]:
    """The product's sign, its log size, and the rounding noise in that log."""
    sign, log_size, bulk = np.ones_like(x), np.zeros_like(x), np.zeros_like(x)
    with np.errstate(all="ignore"):
        for factor in factors:
            own_sign, own_log = factor.signed_log(x)
            sign, log_size, bulk = sign * own_sign, log_size + own_log, bulk + np.abs(own_log)
    return sign, log_size, 8 * EPSILON * bulk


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
