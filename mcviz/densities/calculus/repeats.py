"""Formulas that switch over and over, such as sin(x) > 0.99, whose edges are too many to list in advance."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from mcviz.arrays import Flags, Floats
from mcviz.densities.calculus.roots import with_crossing_dips
from mcviz.densities.calculus.search import climb, locate_changes, peak_indices
from mcviz.densities.formula import Formula
from mcviz.densities.tree import (
    Call,
    Law,
    Node,
    Number,
    Piecewise,
    Power,
    Product,
    Quotient,
    Sum,
    is_condition,
    map_children,
    variables_in,
    walk,
)

_WAVES = ("sin", "cos", "tan", "sec", "csc", "cot")
_STAIRS = ("floor", "ceil", "round")
# Uneven, so that no period can fall in step with them.
_FRACTIONS = 1e-9 + (1 - 2e-9) * np.linspace(0, 1, 25) ** 1.1
# Any value will do that is unlikely to cancel.
_TYPICAL = Number(0.6180339887)
# A peak this far above the median, in logs, has a foot too faint for a quadrature rule to notice.
_STEEP = 20.0


@lru_cache(maxsize=1024)
def repeats(tree: Node) -> bool:
    functions = (*_WAVES, *_STAIRS, "mod")
    return any(isinstance(node, Call) and node.function in functions and variables_in(node) for node in walk(tree))


@lru_cache(maxsize=256)
def outline(tree: Node) -> Formula:
    """A formula of about the same size as this one where it is not 0, without the gaps that repeat."""
    smooth = _outline(tree)
    if spikes(tree):
        smooth = Product((smooth, Call("exp", (Number(float(_excess(tree).max())),))))
    return Formula.from_tree(smooth)


@lru_cache(maxsize=256)
def spikes(tree: Node) -> tuple[Node, ...]:
    """The parts whose peaks repeat and are narrow enough to be overlooked, as those of exp(5000 cos x) are."""
    steep = (
        node
        for node in dict.fromkeys(walk(tree))
        if isinstance(node, Law | Power) or (isinstance(node, Call) and node.function in ("exp", "sech"))
    )
    return tuple(node for node in steep if repeats(node) and np.ptp(np.quantile(_excess(node), [0.5, 1])) > _STEEP)


def _excess(node: Node) -> Floats:
    """The log of the node over its outline, through its first few periods."""
    reaches = np.array([20.0, 2e3, 2e5])
    reach = reaches[np.argmin(is_calm(node, samples(-reaches, reaches)))]
    x = reach * np.linspace(-1, 1.01, 12_000)
    with np.errstate(invalid="ignore"):
        gaps = Formula.from_tree(node).signed_log(x)[1] - Formula.from_tree(_outline(node)).signed_log(x)[1]
    return gaps[np.isfinite(gaps)] if np.isfinite(gaps).any() else np.zeros(1)


def _outline(node: Node) -> Node:
    def largest(parts: tuple[Node, ...]) -> Node:
        return Sum(tuple(Call("abs", (_outline(part),)) for part in parts))

    match node:
        case _ if not repeats(node):
            return node
        case Call("and", conditions):
            return Product(tuple(map(_outline, conditions)))
        case Call("min" | "max", arguments):
            return largest(arguments)
        case Piecewise(cases, otherwise) if any(repeats(condition) for condition, _ in cases):
            return largest((*(value for _, value in cases), otherwise))
        case Call(function, (argument,)) if function in _STAIRS:
            return Sum((_outline(argument), _TYPICAL))
        case _ if is_condition(node) or (isinstance(node, Call) and node.function in (*_WAVES, "mod")):
            return _TYPICAL
    return map_children(node, _outline)


def samples(left: Floats, right: Floats) -> Floats:
    """A row of points inside each cell."""
    return left[:, None] + (right - left)[:, None] * _FRACTIONS


def is_calm(node: Node, x: Floats) -> Flags:
    """Whether each row of x is close enough to follow the node through all its turns."""
    with np.errstate(all="ignore"):
        slopes = np.nan_to_num(np.sign(np.diff(Formula.from_tree(node)(x))))
        # On a level step the slope is taken to go on as before.
        latest = np.maximum.accumulate(np.where(slopes != 0, np.arange(slopes.shape[1]), 0), axis=1)
        slopes = np.take_along_axis(slopes, latest, axis=1)
        calm = np.count_nonzero(slopes[:, 1:] * slopes[:, :-1] < 0, axis=1) <= 3
        for part in dict.fromkeys(walk(node)):
            if isinstance(part, Call) and part.function in (*_WAVES, "mod"):
                over = part.arguments[1] if part.function == "mod" else Number(2 * math.pi)
                cycles = Formula.from_tree(Quotient(part.arguments[0], over))(x)
                calm &= ~(np.abs(np.diff(cycles)).sum(axis=1) > 2)
    return np.asarray(calm)


def sign_changes(node: Node, x: Floats) -> Floats:
    """Where the node changes sign, in or just beside rows of rising x that follow its turns."""
    formula = Formula.from_tree(node)
    x = with_crossing_dips(formula, _joined(x))
    changes = np.flatnonzero(np.diff(np.nan_to_num(formula.signed_log(x)[0])))
    return locate_changes(lambda points: np.nan_to_num(formula.signed_log(points)[0]), x[changes], x[changes + 1])


def crests(node: Node, x: Floats) -> Floats:
    """The peaks of the node, in or just beside rows of rising x that follow its turns."""
    formula, x = Formula.from_tree(node), _joined(x)
    tops = peak_indices(formula.signed_log(x)[1], prominence=1e-6)
    return climb(lambda points: formula.signed_log(points)[1], x[tops - 1], x[tops + 1], flat=0.1)[0]


def _joined(x: Floats) -> Floats:
    """A turn at the end of a row shows only against a point beyond it."""
    return np.union1d(x, x[:, [0, -1]] + 0.7 * (x[:, [0, -1]] - x[:, [1, -2]]))


def follow(node: Node, left: Floats, right: Floats, matters: Callable[[Floats], Flags], budget: int) -> Floats | None:
    """Calm rows of x in the cells that matter by their `samples`. None if that takes too many further cells."""
    rows = [np.zeros((0, _FRACTIONS.size))]
    while left.size:
        x = samples(left, right)
        calm = is_calm(node, x)
        rows.append(x[calm])
        split = np.flatnonzero(~calm)[matters(x[~calm])]
        budget -= 4 * split.size
        if budget < 0:
            return None
        cuts = left[split, None] + (right - left)[split, None] * np.linspace(0, 1, 5)
        left, right = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
    return np.concatenate(rows)
