"""Inversion where the quantile function has no formula: searching a table, and a rational approximation."""

from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Floats, Integers

# Hastings's coefficients, lowest power first.
NUMERATOR = (2.515517, 0.802853, 0.010328)
DENOMINATOR = (1.0, 1.432788, 0.189269, 0.001308)


def rational_normal_quantile(u: Floats) -> Floats:
    """Φ⁻¹(u) to within 0.00045."""
    t = np.sqrt(-2 * np.log(np.minimum(u, 1 - u)))
    size = t - np.polyval(NUMERATOR[::-1], t) / np.polyval(DENOMINATOR[::-1], t)
    return np.asarray(np.where(u < 0.5, -size, size))


@dataclass(frozen=True, eq=False)
class Search:
    """[0, 1] cut into intervals. Interval i ends at `ends[i]`, belongs to the value numbered `order[i]`, and takes
    `comparisons[i]` tests of the form "u ≤ end?" to find.
    """

    order: Integers
    ends: Floats
    comparisons: Integers

    def interval_of(self, u: Floats) -> Integers:
        return np.searchsorted(self.ends[:-1], u)

    @property
    def expected_comparisons(self) -> float:
        return float(np.diff(self.ends, prepend=0.0) @ self.comparisons)


def sequential_search(probabilities: Floats, order: Integers, places: Integers | None = None) -> Search:
    """Try the values one by one. `places` counts from 1, and may skip values too rare to be in the table."""
    comparisons = np.arange(1, len(order) + 1) if places is None else places.copy()
    # When all the others have failed, the last value needs no test of its own.
    comparisons[-1] -= 1
    return Search(order, np.cumsum(probabilities[order]), comparisons)


def likeliest_first(probabilities: Floats) -> Integers:
    # Rounded, so that ties keep their natural order whatever the last bit says.
    return np.argsort(-probabilities.round(12), kind="stable")


def bisection_search(probabilities: Floats) -> Search:
    intervals = np.arange(len(probabilities))
    comparisons = (bisection_path(intervals, len(intervals)) >= 0).sum(axis=1)
    return Search(intervals, np.cumsum(probabilities), comparisons)


def bisection_path(intervals: Integers, count: int) -> Integers:
    """For each interval of `count`, a row of the ends that bisection tests on its way there, filled up with −1."""
    low, high = np.zeros_like(intervals), np.full_like(intervals, count - 1)
    path = np.empty((len(intervals), (count - 1).bit_length()), dtype=np.int64)
    for tested in path.T:
        middle = (low + high) // 2
        tested[:] = np.where(low < high, middle, -1)
        low, high = np.where(intervals <= middle, (low, middle), (middle + 1, high))
    return path
