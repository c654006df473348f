"""The law of one coordinate given the other, for any formula: tabulated afresh along each line, and inverted."""

from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.exact.plane.density import Plane

_MOST_PASSES = 6


def quantiles(plane: Plane, points: Floats, axis: int, u: Floats, added: int = 160) -> Floats:
    """For each of the `points` (lines, 2), the quantiles `u` (lines, k) of coordinate `axis` given the other one.

    Each pass adds `added` nodes where f changes most, until no cell leaves more than 0.5/added of the mass in doubt.
    """
    fixed = points[:, 1 - axis, None]
    first = _first_nodes(plane, axis)
    # The point itself is a node, so that a line is never empty, however thin the support.
    nodes = np.empty((len(points), len(first) + 1))
    nodes[:, :-1], nodes[:, -1] = first, points[:, axis]
    levels = (np.arange(added) + 0.5) / added
    with np.errstate(all="ignore"):
        for remaining in reversed(range(_MOST_PASSES)):
            nodes.sort(axis=1)
            other = fixed.repeat(nodes.shape[1], axis=1)
            logs = plane.log_f(other, nodes) if axis else plane.log_f(nodes, other)
            logs -= logs.max(axis=1, keepdims=True)
            heights, widths = np.exp(logs), nodes[:, 1:] - nodes[:, :-1]
            # The geometric mean is 0 in a cell that straddles the edge of the support, so no draw falls outside.
            masses = np.sqrt(heights[:, 1:] * heights[:, :-1]) * widths
            doubts = _uncertain_heights(logs, heights) * widths
            if not remaining or not (doubts.max(axis=1) > 0.5 / added * masses.sum(axis=1)).any():
                break
            nodes = np.concatenate([nodes, _inverted(nodes, np.sqrt(doubts), levels, points[:, axis])], axis=1)
        return _inverted(nodes, masses, np.clip(u, 1e-12, 1 - 1e-12), points[:, axis])


def _uncertain_heights(logs: Floats, heights: Floats) -> Floats:
    """By how much f may vary within each cell. Beside a sharp peak it may rise far above both ends."""
    change = np.abs(heights[:, 1:] - heights[:, :-1])
    rise = logs[:, 1:] - logs[:, :-1]
    bend = rise[:, :-1] - rise[:, 1:]
    line, cell = np.nonzero((rise[:, :-1] >= 0) & (rise[:, 1:] <= 0) & (bend > 2) & (bend < np.inf))
    if line.size:
        change[line, cell] = change[line, cell + 1] = np.exp(np.minimum(logs[line, cell + 1] + bend[line, cell], 0))
    return change


def _inverted(nodes: Floats, masses: Floats, levels: Floats, fallback: Floats) -> Floats:
    """Where each line's cumulative mass reaches the levels; `fallback` on a line without mass."""
    cumulative = np.zeros(nodes.shape)
    masses.cumsum(axis=1, out=cumulative[:, 1:])
    has_mass = cumulative[:, -1:] > 0
    # Lifting each line above the last lets one interpolation serve them all.
    lift = np.arange(0.0, 2 * len(nodes), 2)[:, None]
    cumulative = np.where(has_mass, cumulative / cumulative[:, -1:], 0.0) + lift
    return np.where(has_mass, np.interp(levels + lift, cumulative.ravel(), nodes.ravel()), fallback[:, None])


@lru_cache(maxsize=8)
def _first_nodes(plane: Plane, axis: int) -> Floats:
    marginal = plane.marginals[axis]
    spread = [marginal.ppf((np.arange(32) + 0.5) / 32), np.linspace(*marginal.view(), 24), plane.rulers[axis].edges(6)]
    return np.unique(np.concatenate(spread))
