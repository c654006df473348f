"""Running means and their standard errors."""

import numpy as np

from mcviz.arrays import Array, Floats, Integers


def running_mean(values: Array, counted: Array | None = None, *, at: Integers | None = None) -> tuple[Floats, Floats]:
    """The mean of the values so far, and its standard error; NaN until there are one and two of them.

    Runs along the first axis. With `counted`, only the flagged values count. `at` is as for `totals`.
    """
    steps = np.arange(1.0, len(values) + 1) if at is None else at
    n = steps.reshape(-1, *(1,) * (values.ndim - 1)) if counted is None else totals(counted, at)
    # Sums of squares about the first value, so that a mean far from 0 does not swallow the variance.
    first = values[0 if counted is None else np.argmax(counted)].astype(float)
    with np.errstate(all="ignore"):
        offsets = values - first if counted is None else np.where(counted, values - first, 0.0)
        if (unit := unit_for_squares(offsets)) != 1:
            offsets /= unit
        mean = totals(offsets, at) / n
        variance = np.maximum(totals(np.square(offsets, out=offsets), at) / n - mean**2, 0.0)
        return first + unit * mean, np.where(n > 1, unit * np.sqrt(variance / (n - 1)), np.nan)


def final_mean(values: Array) -> tuple[Floats, Floats]:
    """The last row of `running_mean`."""
    mean, se = running_mean(values, at=np.array([len(values)]))
    return mean[0], se[0]


def totals(values: Array, at: Integers | None = None, axis: int = 0) -> Floats:
    """Running sums; with `at`, only those of the first `at[i]` values. `at` rises, and ends at the number of values."""
    parts = values if at is None else np.add.reduceat(values, np.concatenate([[0], at[:-1]]), axis, float)
    return parts.cumsum(axis, float)


def unit_for_squares(values: Floats) -> float:
    """What to divide by before squaring: squares of values near 1e-200 underflow, and claim a standard error of 0."""
    largest = float(max(np.fmax.reduce(values, None), -np.fmin.reduce(values, None)))
    return largest if 0 < largest < 1e-100 else 1.0


def root_mean_square(values: Floats) -> Floats:
    """Along the last axis."""
    unit = unit_for_squares(values)
    return np.asarray(unit * np.sqrt(np.mean((values / unit) ** 2, axis=-1)))
