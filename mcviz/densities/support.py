"""Where a formula is positive, and whether it lives on the integers."""

import math
import re

from mcviz.densities.calculus.expansion import constant_value
from mcviz.densities.calculus.intervals import Pieces, as_integers, describe, difference, number
from mcviz.densities.calculus.landmarks import is_discrete_law
from mcviz.densities.calculus.regions import regions
from mcviz.densities.formula import Formula
from mcviz.densities.tree import (
    Call,
    Comparison,
    Negative,
    Node,
    Number,
    Piecewise,
    Power,
    Product,
    Quotient,
    Sum,
    Variable,
    children,
    walk,
)
from mcviz.errors import InputError
from mcviz.findings import Interval


def refuse_cdf(formula: Formula) -> None:
    """Exercises on inversion often give F. Taken for f, it would make a different problem without a word."""
    if re.match(r"[\s$]*F(?:_\{?[Xx]\}?)?\s*\([Xx]\)\s*=", formula.text):
        raise InputError("F(x) names a CDF, but a density is needed. Type its derivative, or f(x) = if this is one.")


def checked_bounds(lower: float, upper: float) -> Interval:
    if not lower < upper:
        raise InputError(f"lower must be below upper, but they are {number(lower)} and {number(upper)}.")
    if any(1e100 < abs(bound) < math.inf for bound in (lower, upper)):
        raise InputError("lower and upper must lie within ±1e100. For no bound at all, use -inf or inf.")
    if math.isfinite(upper - lower) and upper - lower < max(1e-100, 1e-12 * abs(upper)):
        raise InputError("lower and upper are too close for floating-point numbers. Move them apart, or rescale x.")
    return float(lower), float(upper)


def positive_pieces(formula: Formula, lower: float, upper: float, is_discrete: bool) -> Pieces:
    """Refuses a formula that is negative, undefined or 0 throughout, and says which bounds would cure it."""
    if not is_discrete:
        _refuse_point_masses(formula, lower, upper)
    found = regions(formula, lower, upper, is_discrete)
    show = as_integers if is_discrete else tuple
    if faults := found.undefined or found.negative:
        fault = "is undefined" if found.undefined else "is negative"
        usable = show(difference(difference(found.nonzero, found.undefined), found.negative))
        raise InputError(
            f"This is no density: it {fault} {describe(show(faults), is_discrete)}. {_cure(usable, lower, upper)}"
        )
    if not found.nonzero:
        raise InputError(f"This formula is 0 {describe(((lower, upper),))}, so it has no mass. Check lower and upper.")
    return found.nonzero


def _refuse_point_masses(formula: Formula, lower: float, upper: float) -> None:
    """An integral would drop them without a word. A value that only fills a hole, as in sin(x)/x, may stay."""
    for node in walk(formula.tree):
        match node:
            case Comparison((Variable(), other), ("==",)) if (point := constant_value(other)) is not None:
                step = 1e-5 * max(abs(point), 1.0)
                beside = [x for x in (point - step, point + step) if lower <= x <= upper]
                own, *near = formula([point, *beside]).tolist()
                if lower <= point <= upper and own > 0 and not all(math.isclose(own, v, rel_tol=0.01) for v in near):
                    raise InputError(
                        f"This puts mass on the single point x = {number(point)}. Points can carry mass only if they "
                        "are whole numbers, and the formula has no continuous part."
                    )


def _cure(usable: Pieces, lower: float, upper: float) -> str:
    if not usable:
        return "Check the formula."
    lo, hi = min(usable, key=lambda piece: (piece[1] <= 0, abs(piece[0])))
    changes = [
        f"{name} to {_as_bound(new)}" for name, new, old in (("lower", lo, lower), ("upper", hi, upper)) if new != old
    ]
    return f"Set {' and '.join(changes)}, or change the formula." if changes else "Check the formula."


def _as_bound(x: float) -> str:
    """With enough digits to cure the fault when typed in."""
    turns = round(x / math.pi, 10) if math.isfinite(x) else 0.0
    if turns and (2 * turns).is_integer():
        return {1.0: "pi", -1.0: "-pi"}.get(turns, f"{turns:g}*pi")
    return f"{x:.15g}"


def lives_on_integers(node: Node) -> bool:
    """Whether a discrete law of x, or a point such as x == 3, multiplies all of the formula."""
    return _has_law(node) or _is_points(node)


def _has_law(node: Node) -> bool:
    match node:
        case Product() | Negative():
            return any(map(_has_law, children(node)))
        case Quotient(inner, _) | Power(inner, _):
            return _has_law(inner)
        case Piecewise(cases, otherwise):
            return any(map(_has_law, (*(value for _, value in cases), otherwise)))
        case Sum(terms):
            kinds = {_has_law(term) for term in terms if not _is_points(term)}
            if len(kinds) > 1:
                raise InputError("A discrete distribution cannot be mixed with a continuous one. Use one kind only.")
            return True in kinds
    return is_discrete_law(node)


def _is_points(node: Node) -> bool:
    match node:
        case Product(factors) | Call("and", factors):
            return any(map(_is_points, factors))
        case Quotient(inner, _):
            return _is_points(inner)
        case Sum(terms) | Call("or", terms):
            return all(map(_is_points, terms))
        case Piecewise(cases, otherwise):
            is_rest_points = otherwise == Number(0.0) or _is_points(otherwise)
            return is_rest_points and all(_is_points(test) or _is_points(value) for test, value in cases)
        case Comparison((Variable(), other), ("==",)):
            value = constant_value(other)
            return value is not None and value.is_integer()
    return False
