"""Where a formula is non-zero, negative or undefined."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from mcviz.arrays import Flags, Floats
from mcviz.densities.calculus.intervals import Pieces, merged
from mcviz.densities.calculus.landmarks import landmarks
from mcviz.densities.calculus.search import scan_grid, thinned
from mcviz.densities.formula import Formula


@dataclass(frozen=True)
class Regions:
    nonzero: Pieces
    negative: Pieces
    undefined: Pieces


@lru_cache(maxsize=256)
def regions(formula: Formula, lower: float, upper: float, on_integers: bool = False) -> Regions:
    """Single points do not count, except on the integers, where k stands for k-½..k+½."""
    found = landmarks(formula.tree, lower, upper)
    if on_integers:
        return _integer_regions(formula, integer_grid(lower, upper, (*found.breaks, *found.marks)), lower, upper)
    edges = np.unique([lower, *found.breaks, upper])
    inner = edges[np.isfinite(edges)]
    between = (inner[:-1, None] + np.diff(inner)[:, None] * np.linspace(0.1, 0.9, 9)).ravel()
    grid = np.concatenate([scan_grid(lower, upper, (*found.breaks[:1], *found.breaks[-1:], *found.marks)), between])
    grid = thinned(grid, lower, upper)
    cells = np.searchsorted(edges, grid)
    is_clear = np.minimum(grid - edges[cells - 1], edges[cells] - grid) > 1e-14 * np.abs(grid)
    grid, cells = grid[is_clear], cells[is_clear] - 1
    sign, log_size = formula.signed_log(grid)

    def count(flags: Flags) -> Floats:
        return np.bincount(cells, weights=flags, minlength=edges.size - 1).astype(float)

    def pieces(flags: Flags) -> Pieces:
        return merged(cell for cell, flag in zip(pairwise(edges.tolist()), flags, strict=True) if flag)

    is_nonzero = log_size > -np.inf
    # A value that is negative by rounding alone is tiny, and its neighbours are positive.
    is_plain = log_size > np.max(log_size, where=np.isfinite(log_size), initial=-np.inf) - 20
    is_negative = is_nonzero & (sign < 0)
    negative = (count(is_negative) > 0.9 * count(is_nonzero)) | (
        count(is_negative & is_plain) > 0.2 * count(is_nonzero)
    )
    undefined = count(~(log_size < np.inf)) > 0.9 * count(np.ones(grid.size, dtype=bool))
    return Regions(pieces(count(is_nonzero) > 0), pieces(negative), pieces(undefined))


def integer_grid(lower: float, upper: float, around: tuple[float, ...]) -> Floats:
    centres = np.round([x for x in (0.0, lower, upper, *around) if math.isfinite(x)])
    near = (centres[:, None] + np.arange(-2, 3)).ravel()
    points = np.unique(np.concatenate([np.round(scan_grid(lower, upper, around[:40])), near, np.arange(-200, 1000)]))
    return points[(points >= lower) & (points <= upper) & (np.abs(points) < 2.0**52)]


def _integer_regions(formula: Formula, grid: Floats, lower: float, upper: float) -> Regions:
    if not grid.size:
        return Regions((), (), ())
    sign, log_size = formula.signed_log(grid)
    edges = [float(np.ceil(lower)) - 0.5, *(grid[1:] - 0.5).tolist(), float(np.floor(upper)) + 0.5]
    # Far out, a value may overflow or underflow even in log space: it is taken to go on as before.
    is_near = (np.abs(grid) <= 170) | (grid.min() > 170)

    def pieces(flags: Flags) -> Pieces:
        runs = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
        return tuple((edges[start], edges[stop]) for start, stop in runs)

    is_nonzero = (log_size > -np.inf) | (np.isnan(log_size) & ~is_near)
    return Regions(pieces(is_nonzero), pieces(is_nonzero & (sign < 0)), pieces(~(log_size < np.inf) & is_near))
