"""Pearson's χ² test of whether draws follow a law, after every draw."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from mcviz.arrays import Floats, Integers

LEVELS = np.arange(1, 20) / 20
# The χ² law is a fair guide once every cell expects this many draws.
LEAST_EXPECTED = 5
_LEAST_PROBABILITY = 0.01
_SIDE = 6


@dataclass(frozen=True, eq=False)
class Tally:
    """The cell that each draw fell in, and the exact probability of each cell."""

    cells: Integers
    probabilities: Floats

    @property
    def freedom(self) -> int:
        return len(self.probabilities) - 1

    def statistic(self) -> float | None:
        """χ² of all the draws; None where they are too few, or the law has but one cell."""
        expected = len(self.cells) * self.probabilities
        if not self.freedom or expected.min() < LEAST_EXPECTED:
            return None
        return float(np.sum((np.bincount(self.cells, minlength=len(expected)) - expected) ** 2 / expected))

    def p_value(self) -> float | None:
        statistic = self.statistic()
        return None if statistic is None else float(special.chdtrc(self.freedom, statistic))

    def running_statistic(self) -> Floats:
        """`statistic` after each draw, with NaN for None."""
        # χ² = Σ count²/(n·p) − n, and the k-th draw in a cell raises its count² by 2k − 1.
        rises = np.empty(len(self.cells))
        for cell, probability in enumerate(self.probabilities):
            rows = np.flatnonzero(self.cells == cell)
            rises[rows] = (2 * np.arange(len(rows)) + 1) / probability
        n = np.arange(1, len(rises) + 1)
        is_valid = (n * self.probabilities.min() >= LEAST_EXPECTED) & (self.freedom > 0)
        return np.where(is_valid, np.maximum(np.cumsum(rises) / n - n, 0.0), np.nan)


@dataclass(frozen=True, eq=False)
class Cells:
    """The line cut into cells, each of which includes its upper end."""

    cuts: Floats
    probabilities: Floats

    def tally(self, x: Floats) -> Tally:
        return Tally(np.searchsorted(self.cuts, x), self.probabilities)


def cells_of(cdf: Callable[[Floats], Floats], ppf: Callable[[Floats], Floats], is_discrete: bool) -> Cells:
    """Twenty equally likely cells, or as near to that as the atoms of a discrete law allow."""
    quantiles = ppf(LEVELS)
    if is_discrete:
        # The atom before a quantile gets a cut too, or a rare first value would share a cell with a common one.
        candidates = np.unique(np.concatenate([np.nextafter(quantiles, -np.inf), quantiles]))
    else:
        # Next to a strong pole floats are too coarse to cut at the right place, and the test would blame the draws.
        candidates = quantiles[np.abs(cdf(quantiles) - LEVELS) < 1e-4]
    cuts, reached = [], [0.0]
    for cut, level in zip(candidates, cdf(candidates), strict=True):
        if min(level - reached[-1], 1 - level) >= _LEAST_PROBABILITY:
            cuts.append(cut)
            reached.append(level)
    return Cells(np.array(cuts), np.diff([*reached, 1.0]))


def square_tally(first: Floats, second: Floats) -> Tally:
    """For pairs that the exact law makes uniform on the unit square: F(x), and F(y given x)."""
    column, row = (np.minimum((_SIDE * level).astype(np.int64), _SIDE - 1) for level in (first, second))
    return Tally(_SIDE * column + row, np.full(_SIDE**2, 1 / _SIDE**2))
