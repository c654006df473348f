"""A tree becomes a function that gives (sign, log|value|), and so neither overflows nor underflows."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from mcviz.densities.language import signed
from mcviz.densities.language.direct import Compute, Direct, Point, condition
from mcviz.densities.language.functions import FUNCTIONS
from mcviz.densities.language.signed import Signed
from mcviz.densities.tree import (
    Call,
    Law,
    Negative,
    Node,
    Number,
    Piecewise,
    Power,
    Product,
    Quotient,
    Sum,
    is_condition,
    walk,
)

ComputeLog: TypeAlias = Callable[[Point], Signed]

# A log beyond this size may have come from a value that overflowed or lost digits to underflow.
_SAFE_LOG = 670.0
_LOG_SCALES = {"log": 1.0, "log2": math.log(2), "log10": math.log(10)}
# The log of the slope, for functions that are linear through the origin.
_LOG_SLOPES = {
    **dict.fromkeys(["sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "expm1", "log1p"], 0.0),
    "erf": math.log(2 / math.sqrt(math.pi)),
}
_LOGARITHMIC = {"log1p": 0.0, "asinh": math.log(2), "acosh": math.log(2)}


def select(p: Point, chosen: Any) -> Point:
    return tuple(axis[chosen] for axis in p) if np.ndim(chosen) else p


def patch(values: Any, chosen: Any, replacements: Any) -> Any:
    if not np.ndim(chosen):
        return replacements
    patched = np.array(np.broadcast_to(values, chosen.shape))
    patched[chosen] = replacements
    return patched


class LogSpace:
    """Compiles the nodes of one tree, which has been through `with_gates`. The caller silences warnings.

    Each compiled function calls a child's log form at most once, or nesting would take exponential time.
    """

    def __init__(self, direct: Direct):
        self.direct = direct

    def log(self, node: Node) -> ComputeLog:
        compute = self._compile(node)
        if not self.direct.is_constant(node):
            return compute
        sign, log = compute(())
        constant = (1.0 if log == -math.inf else float(sign)), np.float64(log)
        return lambda _: constant

    def value(self, node: Node) -> Compute:
        """The ordinary value, worked out again in log space wherever plain arithmetic gives inf or NaN."""
        direct = self.direct.value(node)
        if isinstance(node, Number) or not any(
            isinstance(p, Sum | Product | Quotient | Call | Power) for p in walk(node)
        ):
            return direct
        log = self.log(node)

        def mended(p: Point) -> Any:
            values = direct(p)
            finite = np.isfinite(values)
            return values if finite.all() else patch(values, ~finite, signed.value_of(log(select(p, ~finite))))

        if self.direct.is_constant(node):
            constant = np.float64(mended(()) or signed.value_of(log(())))
            return lambda _: constant
        return mended

    def _compile(self, node: Node) -> ComputeLog:
        if is_condition(node):
            holds = condition(node, self.value)
            return lambda p: (1.0, np.where(holds(p), 0.0, -np.inf))
        match node:
            case Negative(operand):
                inner = self.log(operand)
                return lambda p: _negate(inner(p))
            case Sum():
                return self._sum(node)
            case Product(factors):
                ordered = [self.log(f) for f in sorted(factors, key=lambda f: not self.direct.is_constant(f))]
                return lambda p: reduce(_times, [factor(p) for factor in ordered])
            case Quotient(numerator, denominator):
                top, bottom = self.log(numerator), self.log(denominator)
                return lambda p: _over(top(p), bottom(p))
            case Power(Number(math.e), exponent) | Call("exp", (exponent,)):
                value = self.value(exponent)
                return lambda p: (1.0, value(p))
            case Power(base, exponent):
                lower, upper = self.log(base), self.value(exponent)
                return lambda p: signed.power(lower(p), upper(p))
            case Call(function, arguments):
                return self._call(function, arguments)
            case Piecewise(cases, otherwise):
                tests = [(condition(test, self.value), self.log(value)) for test, value in reversed(cases)]
                last = self.log(otherwise)
                return lambda p: _first_that_holds(tests, last(p), p)
            case Law():
                log_density = self.direct.log_law(node, self.value)
                return lambda p: (1.0, log_density(p))
        leaf = self.direct.value(node)
        return lambda p: signed.of(leaf(p))

    def _sum(self, node: Sum) -> ComputeLog:
        terms = [self.log(term) for term in node.terms]
        if any(map(self._is_steep, walk(node))):
            return lambda p: signed.add([term(p) for term in terms])
        # x - 800 is more exact, and faster, when added as it stands.
        direct = self.direct.value(node)
        others = [term for term in node.terms if not (isinstance(term, Number) and term.value == 1)]
        beside_one = self.direct.value(others[0]) if len(others) == 1 and len(terms) == 2 else None

        def add(p: Point) -> Signed:
            sign, log = _one_plus(beside_one(p)) if beside_one else signed.of(direct(p))
            if log.size == 0 or (log.min() > -_SAFE_LOG and log.max() < _SAFE_LOG):
                return sign, log
            unsafe = ~(np.abs(log) < _SAFE_LOG)
            chosen = select(p, unsafe)
            parts = [term(chosen) for term in terms]
            # Ordinary terms that cancel exactly must stay 0: their logs would not cancel.
            largest = reduce(np.maximum, [part[1] for part in parts])
            cancelled = (np.abs(largest) < _SAFE_LOG - 50) & ((log[unsafe] if np.ndim(unsafe) else log) == -np.inf)
            new_sign, new_log = signed.add(parts)
            sign = sign if signed.is_plus(sign) and signed.is_plus(new_sign) else patch(sign, unsafe, new_sign)
            return sign, patch(log, unsafe, np.where(cancelled, -np.inf, new_log))

        return add

    def _is_steep(self, node: Node) -> bool:
        """Whether the node can leave the range of floats, or round to 1, at ordinary points."""
        match node:
            case Law():
                return True
            case Call(function):
                return (function == "exp" or function in signed.FUNCTIONS) and not self._is_ordinary(node)
            case Power(_, exponent):
                is_mild = self.direct.is_constant(exponent) and abs(self.direct.value(exponent)(())) <= 20
                return not is_mild and not self._is_ordinary(node)
        return False

    def _is_ordinary(self, node: Node) -> bool:
        return self.direct.is_constant(node) and bool(1e-100 < abs(self.direct.value(node)(())) < 1e100)

    def _call(self, name: str, arguments: Sequence[Node]) -> ComputeLog:
        if name in ("min", "max"):
            numbers = [self.log(argument) for argument in arguments]
            return lambda p: signed.extreme([number(p) for number in numbers], largest=name == "max")
        if name in _LOG_SLOPES or name in _LOGARITHMIC:
            return self._with_far_ends(name, arguments[0])
        if name in ("abs", "sqrt", "cbrt", "sign", *_LOG_SCALES):
            inner = self.log(arguments[0])
            return lambda p: _of_log(name, inner(p))
        values = [self.value(argument) for argument in arguments]
        return lambda p: _of_values(name, *[value(p) for value in values])

    def _with_far_ends(self, name: str, argument: Node) -> ComputeLog:
        """A function that is linear near 0 or logarithmic far out, where its argument may not fit in a float."""
        direct, inner = self.direct.value(argument), self.log(argument)

        def compute(p: Point) -> Signed:
            u = direct(p)
            result = _of_values(name, u)
            unsafe = ~((np.abs(u) > 1e-290) & np.isfinite(u))
            if not unsafe.any():
                return result
            sign, log = number = inner(select(p, unsafe))
            mended = _of_values(name, signed.value_of(number))
            if name in _LOG_SLOPES:
                mended = signed.choose(log < -40, (sign, log + _LOG_SLOPES[name]), mended)
            if name in _LOGARITHMIC:
                is_far = (log > 40) & ((sign > 0) | (name == "asinh"))
                mended = signed.choose(is_far, (sign, np.log(log + _LOGARITHMIC[name])), mended)
            return patch(result[0], unsafe, mended[0]), patch(result[1], unsafe, mended[1])

        return compute


def _negate(number: Signed) -> Signed:
    return -number[0], number[1]


def _sign_of_product(a: Any, b: Any) -> Any:
    return b if signed.is_plus(a) else a if signed.is_plus(b) else a * b


def _times(a: Signed, b: Signed) -> Signed:
    return _sign_of_product(a[0], b[0]), a[1] + b[1]


def _over(a: Signed, b: Signed) -> Signed:
    return _sign_of_product(a[0], b[0]), a[1] - b[1]


def _one_plus(u: Any) -> Signed:
    if u.size and u.min() >= -1:
        return 1.0, np.log1p(u)
    return np.where(u < -1, -1.0, 1.0), np.log1p(np.where(u < -1, -2 - u, u))


def _first_that_holds(reversed_cases: Sequence[tuple[Compute, ComputeLog]], result: Signed, p: Point) -> Signed:
    for holds, number in reversed_cases:
        result = signed.choose(holds(p), number(p), result)
    return result


def _of_log(name: str, number: Signed) -> Signed:
    sign, log = number
    match name:
        case "abs":
            return 1.0, log
        case "sqrt":
            return 1.0, signed.log_of(number) / 2
        case "cbrt":
            return sign, log / 3
        case "sign":
            return sign, np.where(log > -np.inf, 0.0, log)
    return signed.of(signed.log_of(number) / _LOG_SCALES[name])


def _of_values(name: str, *values: Any) -> Signed:
    if name in signed.FUNCTIONS:
        return signed.FUNCTIONS[name](*values)
    direct = FUNCTIONS[name].compute(*values)
    return signed.binomial(values[0], values[1], direct) if name == "choose" else signed.of(direct)
