"""Arithmetic on asymptotic series in t → ∞, cut off after a few terms."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mcviz.densities.calculus.terms import (
    LOG_T,
    LOGLOG_T,
    ONE,
    Coefficient,
    Monomial,
    Term,
    UnknownGrowthError,
    collect,
    compare,
    size,
    term,
)


class TooFewTermsError(UnknownGrowthError):
    """All that was kept has cancelled; a longer series may do."""


class UndefinedError(UnknownGrowthError):
    """The function has no real value here."""


@dataclass(frozen=True, eq=False)
class Series:
    """At most `length` terms, largest first, plus O(`error`). Exact if `error` is None."""

    terms: tuple[Term, ...]
    error: Monomial | None
    length: int

    def like(self, terms: Iterable[Term], *errors: Monomial | None) -> "Series":
        """A series of the same length from any terms and errors."""
        error = None
        for candidate in errors:
            if candidate is not None and (error is None or compare(candidate, error) > 0):
                error = candidate
        kept = collect(part for part in terms if error is None or compare(part.monomial, error) > 0)
        if len(kept) > self.length:
            kept, error = kept[: self.length], kept[self.length].monomial
        return Series(kept, error, self.length)

    def constant(self, value: Coefficient, shift: float = 0.0) -> "Series":
        return Series((term(value, ONE, shift),) if size(value) else (), None, self.length)

    @property
    def is_zero(self) -> bool:
        return not self.terms and self.error is None

    @property
    def oscillates(self) -> bool:
        return any(part.oscillates for part in self.terms)

    @property
    def lead(self) -> Term:
        if not self.terms:
            raise UndefinedError if self.is_zero else TooFewTermsError
        return self.terms[0]

    @property
    def order(self) -> Monomial | None:
        return self.terms[0].monomial if self.terms else self.error

    @property
    def grows(self) -> bool:
        return bool(self.terms) and compare(self.terms[0].monomial, ONE) > 0

    @property
    def sign(self) -> Coefficient:
        if self.is_zero:
            return 0.0
        signs = np.sign(self.lead.coefficient)
        return signs if isinstance(signs, np.ndarray) and np.ptp(signs) else float(np.max(signs))

    def split(self) -> tuple[tuple[Term, ...], Coefficient, "Series"]:
        """The part that grows, the constant, and the part that dies away."""
        if self.error is not None and compare(self.error, ONE) >= 0:
            raise TooFewTermsError
        parts: dict[int, list[Term]] = {1: [], 0: [], -1: []}
        for part in self.terms:
            parts[compare(part.monomial, ONE)].append(part)
        constant = parts[0][0].factor if parts[0] else 0.0
        return tuple(parts[1]), constant, Series(tuple(parts[-1]), self.error, self.length)

    def scaled(self, by: Term) -> "Series":
        products = (part.times(by) for part in self.terms)
        error = None if self.error is None else self.error.times(by.monomial)
        return Series(tuple(part for part in products if size(part.coefficient)), error, self.length)

    def taylor(self, coefficients: Sequence[Coefficient]) -> "Series":
        """The sum of coefficients[k]·self^k, for a series that dies away."""
        power = self.constant(1.0)
        terms = [term(coefficients[0])]
        if self.order is None:
            return self.like(terms)
        errors: list[Monomial | None] = [self.order.raised(len(coefficients))]
        for coefficient in coefficients[1:]:
            power = power.times(self, floor=errors[0])
            if size(coefficient):
                terms += power.scaled(term(coefficient)).terms
                errors.append(power.error)
        return self.like(terms, *errors)

    def times(self, other: "Series", floor: Monomial | None = None) -> "Series":
        if self.order is None or other.order is None:
            return self.constant(0.0)
        return self.like(
            (a.times(b) for a in self.terms for b in other.terms),
            None if self.error is None else self.error.times(other.order),
            None if other.error is None else other.error.times(self.order),
            floor,
        )

    def _lift(self, other: "Series | float") -> "Series":
        return other if isinstance(other, Series) else self.constant(float(other))

    def __add__(self, other: "Series | float") -> "Series":
        other = self._lift(other)
        return self.like(self.terms + other.terms, self.error, other.error)

    def __neg__(self) -> "Series":
        return self.scaled(term(-1.0))

    def __sub__(self, other: "Series | float") -> "Series":
        return self + -other

    def __rsub__(self, other: float) -> "Series":
        return -self + other

    def __mul__(self, other: "Series | float") -> "Series":
        return self.times(self._lift(other))

    def __truediv__(self, other: "Series | float") -> "Series":
        return self * self._lift(other) ** -1.0

    def __rtruediv__(self, other: float) -> "Series":
        return self**-1.0 * other

    __radd__ = __add__
    __rmul__ = __mul__

    def __abs__(self) -> "Series":
        return self.scaled(term(self.sign)) if self.terms else self

    def __pow__(self, p: float) -> "Series":
        if p == 0:
            return self.constant(1.0)
        if p == 1:
            return self
        if not self.terms and p > 0:
            return self if self.error is None else Series((), self.error.raised(p), self.length)
        # Multiplying out keeps a polynomial exact.
        if p in (2, 3, 4):
            return self ** (p - 1) * self
        coefficient, monomial, shift = self.lead
        if p != round(p) and np.any(coefficient < 0):
            raise UndefinedError
        largest = size(coefficient)
        if _touches_zero(coefficient) and p < 0:
            raise UnknownGrowthError
        if abs(p * math.log(largest)) < 200:
            head = term(coefficient**p, monomial.raised(p), shift * p)
        else:
            head = term((coefficient / largest) ** p, monomial.raised(p), (shift + math.log(largest)) * p)
        if _touches_zero(coefficient):
            rest = Series(self.terms[1:], self.error, self.length).order
            error = None if rest is None else rest.times(monomial.raised(-1)).raised(min(p, 1)).times(head.monomial)
            return Series((head,), error, self.length)
        binomials = [1.0]
        for k in range(self.length):
            binomials.append(binomials[-1] * (p - k) / (k + 1))
        return self._relative_rest().taylor(binomials).scaled(head)

    def _relative_rest(self) -> "Series":
        """ε in self = lead·(1 + ε)."""
        coefficient, monomial, shift = self.lead
        return Series(self.terms[1:], self.error, self.length).scaled(
            term(1 / coefficient, monomial.raised(-1), -shift)
        )

    def log(self) -> "Series":
        coefficient, monomial, shift = self.lead
        if _touches_zero(coefficient) or monomial.loglog_power:
            raise UnknownGrowthError
        if np.any(coefficient < 0):
            raise UndefinedError
        level = np.log(coefficient) + shift
        head = [term(monomial.power, LOG_T), term(monomial.log_power, LOGLOG_T), *monomial.exponent]
        if size(level) > 1e-15:
            head.append(term(level))
        mercator = [0.0] + [-((-1.0) ** k) / k for k in range(1, self.length + 1)]
        return self.like(head) + self._relative_rest().taylor(mercator)

    def exp(self) -> "Series":
        large, constant, small = self.split()
        powers, exponent = [0.0, 0.0], []
        for part in large:
            if part.oscillates:
                raise UnknownGrowthError
            if compare(part.monomial, LOG_T) == 0:
                powers[0] = float(part.factor)
            elif compare(part.monomial, LOGLOG_T) == 0:
                powers[1] = float(part.factor)
            else:
                exponent.append(part)
        top = float(np.max(constant))
        shift = top if abs(top) > 200 else 0.0
        head = term(np.exp(constant - shift), Monomial(powers[0], powers[1], 0.0, tuple(exponent)), shift)
        return small.taylor([1 / math.factorial(k) for k in range(self.length + 1)]).scaled(head)


def _touches_zero(coefficient: Coefficient) -> bool:
    if not isinstance(coefficient, np.ndarray):
        return False
    return bool(np.ptp(np.sign(coefficient)) or np.abs(coefficient).min() < 0.005 * size(coefficient))
