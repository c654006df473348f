"""What has to be known about a family of distributions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

Kind = Literal["location", "positive", "probability", "chance", "count", "integer"]

# For each kind of parameter: its test, which works on arrays too, and the words for it.
_RULES: dict[Kind, tuple[Callable[[Any], Any], str]] = {
    "location": (np.isfinite, "a finite number"),
    "positive": (lambda v: (v > 0) & (v < math.inf), "positive and finite"),
    "probability": (lambda v: (v >= 0) & (v <= 1), "between 0 and 1"),
    "chance": (lambda v: (v > 0) & (v <= 1), "above 0 and at most 1"),
    "count": (lambda v: (v >= 0) & (v <= 2.0**53) & (v == np.floor(v)), "a whole number from 0 to 2^53"),
    "integer": (lambda v: (np.abs(v) <= 2.0**53) & (v == np.floor(v)), "a whole number no larger than 2^53"),
}


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Kind
    default: float | None = None

    def allows(self, value: Any) -> Any:
        return _RULES[self.kind][0](value)

    @property
    def requirement(self) -> str:
        return _RULES[self.kind][1]


@dataclass(frozen=True)
class Family:
    """Each function takes the point or probability, then the parameters in order.

    They need only be right inside the support, and for probabilities strictly between 0 and 1.
    `logpdf` and `support` must also accept arrays of parameters. `scipy_arguments` must keep to plain
    arithmetic, as it is also given source code in place of numbers. `order` is a rule between the parameters.
    """

    name: str
    parameters: tuple[Parameter, ...]
    support: Callable[..., tuple[Any, Any]]
    logpdf: Callable[..., Any]
    cdf: Callable[..., Any]
    sf: Callable[..., Any]
    scipy_name: str
    scipy_arguments: Callable[..., dict[str, Any]]
    ppf: Callable[..., Any] | None = None
    isf: Callable[..., Any] | None = None
    is_discrete: bool = False
    order: tuple[Callable[..., Any], str] | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    def allows(self, *values: Any) -> Any:
        allowed = self.order[0](*values) if self.order else True
        for parameter, value in zip(self.parameters, values, strict=True):
            allowed = allowed & parameter.allows(value)
        return allowed

    def log_density(self, x: Any, *values: Any) -> Any:
        """`logpdf` on the whole line. The caller silences floating-point warnings."""
        result = self.logpdf(x, *values)
        low, high = self.support(*values)
        if self.is_discrete:
            result = np.where((x < low) | (x > high) | (x > np.floor(x)), -np.inf, result)
        elif not isinstance(low, float) or low > -math.inf:
            result = np.where((x < low) | (x > high), -np.inf, result)
        # A density vanishes at infinity, where its formula may give inf - inf.
        infinite = np.isinf(x)
        return np.where(infinite, -np.inf, result) if np.count_nonzero(infinite) else result


def times_log(power: Any, x: Any) -> Any:
    """log(x^power), with 0^0 = 1. Several times faster than `special.xlogy`."""
    if isinstance(power, float) and power != 0:
        return power * np.log(x)
    return np.where((power == 0) & ~np.isnan(x), 0.0, power * np.log(x))


def times_log1p(power: Any, x: Any) -> Any:
    """log((1 + x)^power), with 0^0 = 1."""
    if isinstance(power, float) and power != 0:
        return power * np.log1p(x)
    return np.where((power == 0) & ~np.isnan(x), 0.0, power * np.log1p(x))
