"""The places where something happens in a formula, read from its structure: edges, poles, zeros and peaks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.calculus.clues import Kind, can_pulse, clues, humps, vanishing_factors
from mcviz.densities.calculus.intervals import is_same
from mcviz.densities.calculus.repeats import repeats
from mcviz.densities.calculus.roots import as_line, find_roots, is_accurate
from mcviz.densities.calculus.search import climb, peak_indices, scan_grid
from mcviz.densities.families import FAMILIES
from mcviz.densities.formula import Formula
from mcviz.densities.tree import Law, Node, variables_in, walk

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
    wanted: list[tuple[Kind, Node]] = [clue for node in nodes for clue in clues(node)]
    wanted += [("zero", factor) for factor in vanishing_factors(tree)]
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
    parts = dict.fromkeys([tree, *(part for node in nodes for part in humps(node))])
    for hump in list(parts)[:_MAX_SEARCHES]:
        found["mark"] += _peaks(hump, grid, breaks)
    poles, zeros = (_among(breaks, found[kind]) for kind in ("pole", "zero"))
    switches = tuple(node for kind, node in curved if kind == "edge" and repeats(node))
    gated = {clue for node in nodes if can_pulse(node) for _, clue in clues(node)}
    gates = tuple(node for node in switches if node in gated)
    return Landmarks(poles, zeros, breaks, distinct(found["mark"], lower, upper), frozenset(crowd), switches, gates)


def distinct(places: Iterable[float], lower: float, upper: float) -> tuple[float, ...]:
    """The finite places in lower..upper, sorted. Of those that differ only by rounding, the first is kept."""
    kept: dict[str, float] = {}
    for x in places:
        if math.isfinite(x) and lower <= x <= upper:
            kept.setdefault(f"{x + 0.0:.12e}", x)
    return tuple(sorted(kept.values()))


def _among(breaks: tuple[float, ...], places: list[float]) -> tuple[float, ...]:
    return tuple(x for x in breaks if any(is_same(x, place) for place in places))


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
