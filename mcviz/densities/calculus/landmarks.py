"""The places where something happens in a formula, read from its structure: edges, poles, zeros and peaks."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Literal

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.calculus.expansion import constant_value
from mcviz.densities.calculus.intervals import is_same
from mcviz.densities.calculus.repeats import repeats
from mcviz.densities.calculus.roots import as_line, find_roots, is_accurate
from mcviz.densities.calculus.search import climb, peak_indices, scan_grid
from mcviz.densities.families import FAMILIES
from mcviz.densities.formula import Formula
from mcviz.densities.tree import (
    Call,
    Comparison,
    Law,
    Negative,
    Node,
    Number,
    Piecewise,
    Power,
    Product,
    Quotient,
    Sum,
    children,
    is_condition,
    variables_in,
    walk,
)

Kind = Literal["pole", "zero", "edge", "mark"]

# The arguments at which a function of one argument is infinite or stops being defined.
_SINGULAR_AT: dict[str, tuple[float, ...]] = {
    **dict.fromkeys(("log", "log2", "log10", "sqrt", "cbrt"), (0.0,)),
    **dict.fromkeys(("asin", "acos", "atanh"), (-1.0, 1.0)),
    **dict.fromkeys(("gamma", "lgamma", "factorial"), (0.0, -1.0, -2.0, -3.0)),
    "log1p": (-1.0,),
    "acosh": (1.0,),
    "logit": (0.0, 1.0),
}
_DENOMINATOR = {"tan": "cos", "sec": "cos", "cot": "sin", "csc": "sin"}
_NEVER_ZERO = ("exp", "cosh", "sech", "erfc", "Phi", "expit", "gamma", "factorial")
_ZERO_WITH_ARGUMENT = ("abs", "sqrt", "cbrt", "sign", "sinh", "tanh", "atan", "asin", "asinh", "erf", "expm1", "log1p")
_PLAIN_EDGES = ("Uniform", "Exponential", "Pareto", "HalfNormal", "VonMises")

_MAX_SEARCHES = 80
_MAX_ROOTS = 120
_MAX_PEAKS = 24


@dataclass(frozen=True)
class Landmarks:
    """`poles` may be infinite or 0/0; `zeros` are poles of the reciprocal. `breaks` has both, and every jump and kink.

    `marks` are other places where mass may lie. Of endlessly many places, those nearest to 0 are listed;
    `crowd` says which they are. The roots of `switches` are edges that repeat, and those of `gates` can hide a pulse.
    """

    poles: tuple[float, ...]
    zeros: tuple[float, ...]
    breaks: tuple[float, ...]
    marks: tuple[float, ...]
    crowd: frozenset[float]
    switches: tuple[Node, ...]
    gates: tuple[Node, ...]


@lru_cache(maxsize=256)
def landmarks(tree: Node, lower: float, upper: float) -> Landmarks:
    """Those in lower..upper. Finite ends count as poles, so that they are always looked at closely."""
    found: dict[Kind, list[float]] = {"pole": [lower, upper], "zero": [], "edge": [], "mark": []}
    nodes = [node for node in dict.fromkeys(walk(tree)) if variables_in(node)][::-1]
    wanted: list[tuple[Kind, Node]] = [clue for node in nodes for clue in _clues(node)]
    wanted += [("zero", factor) for factor in _vanishing_factors(tree)]
    curved = []
    for kind, node in dict.fromkeys(wanted):
        if (line := as_line(node)) is None:
            curved.append((kind, node))
        elif line[0]:
            found[kind].append(-line[1] / line[0] + 0.0)

    def known() -> list[float]:
        return [x for places in found.values() for x in places[:24] if lower <= x <= upper]

    crowd: list[float] = []
    most = max(8 * _MAX_ROOTS // max(len(curved), 8), _MAX_PEAKS + 1)
    curved.sort(key=lambda clue: clue[0] == "mark")
    for kind, node in curved[:_MAX_SEARCHES]:
        roots = find_roots(node, scan_grid(lower, upper, known()), kind in ("pole", "zero"), most)
        found[kind] += roots if kind != "mark" or len(roots) <= _MAX_PEAKS else []
        crowd += roots if repeats(node) else []
    grid = scan_grid(lower, upper, known())
    breaks = distinct([*found["pole"], *found["zero"], *found["edge"]], lower, upper)
    humps = dict.fromkeys([tree, *(part for node in nodes for part in _humps(node))])
    for hump in list(humps)[:_MAX_SEARCHES]:
        found["mark"] += _peaks(hump, grid, breaks)
    poles, zeros = (_among(breaks, found[kind]) for kind in ("pole", "zero"))
    switches = tuple(node for kind, node in curved if kind == "edge" and repeats(node))
    gated = {clue for node in nodes if _can_pulse(node) for _, clue in _clues(node)}
    gates = tuple(node for node in switches if node in gated)
    return Landmarks(poles, zeros, breaks, distinct(found["mark"], lower, upper), frozenset(crowd), switches, gates)


def _can_pulse(node: Node) -> bool:
    """The kinks of |sin x| and the steps of floor(x) cannot be overlooked by a quadrature rule."""
    if isinstance(node, Call) and node.function in ("floor", "ceil", "round", "mod"):
        return any(map(repeats, node.arguments))
    return not (isinstance(node, Call) and node.function == "abs")


def distinct(places: Iterable[float], lower: float, upper: float) -> tuple[float, ...]:
    """The finite places in lower..upper, sorted. Of those that differ only by rounding, the first is kept."""
    kept: dict[str, float] = {}
    for x in places:
        if math.isfinite(x) and lower <= x <= upper:
            kept.setdefault(f"{x + 0.0:.12e}", x)
    return tuple(sorted(kept.values()))


def _among(breaks: tuple[float, ...], places: list[float]) -> tuple[float, ...]:
    return tuple(x for x in breaks if any(is_same(x, place) for place in places))


def _minus(left: Node, right: Node | float) -> Node:
    if isinstance(right, float):
        return Sum((left, Number(-right))) if right else left
    return _minus(left, 0.0) if right == Number(0.0) else Sum((left, Negative(right)))


def _clues(node: Node) -> Iterator[tuple[Kind, Node]]:
    """Expressions whose roots are landmarks of this node."""
    for kind, expression in _raw_clues(node):
        yield from ((kind, factor) for factor in _vanishing_factors(expression))


def _raw_clues(node: Node) -> Iterator[tuple[Kind, Node]]:
    match node:
        case Quotient(_, denominator):
            yield "pole", denominator
        case Power(base, exponent):
            p = constant_value(exponent)
            yield ("mark" if p is not None and p >= 0 and p.is_integer() else "pole"), base
            yield "mark", exponent
        case Comparison(operands, _):
            yield from (("edge", _minus(a, b)) for a, b in pairwise(operands))
        case Piecewise(cases, otherwise):
            for value in (*(value for _, value in cases), otherwise):
                yield "zero", value
        case Law():
            yield from _law_clues(node)
        case Call(function, (argument,)) if function in _SINGULAR_AT:
            yield from (("pole", _minus(argument, level)) for level in _SINGULAR_AT[function])
        case Call(function, arguments) if function in _DENOMINATOR:
            yield "pole", Call(_DENOMINATOR[function], arguments)
        case Call("abs" | "sign", (argument,)):
            yield "edge", argument
        case Call("min" | "max", arguments):
            yield from (("edge", _minus(a, b)) for a, b in combinations(arguments[:8], 2))
        case Call("floor" | "ceil" | "round" | "mod" as function, arguments):
            steps = Quotient(*arguments) if function == "mod" else arguments[0]
            yield "edge", Call("cos" if function == "round" else "sin", (Product((Number(math.pi), steps)),))
        case Call("B", arguments):
            yield from (("pole", argument) for argument in arguments)
        case Call(_, arguments) if not is_condition(node):
            yield from (("mark", argument) for argument in arguments)


def _law_clues(node: Law) -> Iterator[tuple[Kind, Node]]:
    family = FAMILIES[node.family]
    values = [constant_value(parameter) for parameter in node.parameters]
    kind: Kind = "edge" if family.is_discrete or node.family in _PLAIN_EDGES else "pole"
    for parameter, given, value in zip(family.parameters, node.parameters, values, strict=True):
        if parameter.kind == "location" or value is None:
            yield "edge", _minus(node.argument, given)
        if value is None and parameter.kind != "location":
            yield from (("pole", _minus(given, level)) for level in (0.0, 1.0))
    stand_ins = [math.nan if value is None else value for value in values]
    for edge in map(float, family.support(*stand_ins)):
        if math.isfinite(edge):
            yield kind, _minus(node.argument, edge)


def _vanishing_factors(node: Node) -> Iterator[Node]:
    """The simplest parts whose roots are those of the node. Conditions and laws report their own edges."""
    match node:
        case Product(factors):
            for factor in factors:
                yield from _vanishing_factors(factor)
        case Negative(inner) | Quotient(inner, _) | Power(inner, _):
            yield from _vanishing_factors(inner)
        case Call(function, (argument,)) if function in _ZERO_WITH_ARGUMENT:
            yield from _vanishing_factors(argument)
        case Call(function, _) if function in _NEVER_ZERO:
            pass
        case _ if variables_in(node) and not is_condition(node) and not isinstance(node, Law):
            yield node


def _humps(node: Node) -> Iterator[Node]:
    """Parts with peaks of their own, which the whole may hide: a spike added to a broad curve."""
    if isinstance(node, Sum | Piecewise) or (isinstance(node, Call) and node.function in ("min", "max")):
        yield from (part for part in children(node) if not is_condition(part) and as_line(part) is None)
    match node:
        case Law() | Call("exp", _):
            yield node
        case Power(_, exponent) if variables_in(exponent):
            yield node


def _peaks(node: Node, grid: Floats, breaks: tuple[float, ...]) -> list[float]:
    formula, grid = Formula.from_tree(node), grid[is_accurate(node, grid)]
    on_integers = any(is_discrete_law(part) for part in walk(node))
    if on_integers:
        grid = np.unique(np.round(grid[np.abs(grid) < 2.0**52]))

    def log_size(x: Floats) -> Floats:
        return formula.signed_log(np.round(x) if on_integers else x)[1]

    tops = peak_indices(log_size(grid), prominence=1e-4)
    tops = tops[np.searchsorted(breaks, grid[tops - 1]) == np.searchsorted(breaks, grid[tops + 1])]
    if tops.size > _MAX_PEAKS:  # it oscillates, and has no hump in particular
        return []
    return list(map(float, climb(log_size, grid[tops - 1], grid[tops + 1], flat=0.1)[0]))


def is_discrete_law(node: Node) -> bool:
    """Binomial(10, p) at x is one; the likelihood Binomial(10, x) at 3 is not."""
    return isinstance(node, Law) and FAMILIES[node.family].is_discrete and bool(variables_in(node.argument))
