"""Running means and their standard errors."""

import numpy as np

from mcviz.arrays import Array, Floats


def running_mean(values: Array, counted: Array | None = None) -> tuple[Floats, Floats]:
    """The mean of the values so far, and its standard error; NaN until there are one and two of them.

    Runs along the first axis. With `counted`, only the flagged values count.
    """
    flags = np.ones((len(values),) + (1,) * (values.ndim - 1)) if counted is None else counted
    n = np.cumsum(flags, axis=0)
    # Sums of squares about the first value, so that a mean far from 0 does not swallow the variance.
    first = values[0 if counted is None else np.argmax(counted)].astype(float)
    with np.errstate(all="ignore"):
        offsets = values - first if counted is None else np.where(counted, values - first, 0.0)
        # Squares of values near 1e-200 would underflow, and claim a standard error of 0.
        largest = float(np.abs(offsets).max())
        unit = largest if 0 < largest < 1e-100 else 1.0
        offsets /= unit
        mean = np.cumsum(offsets, axis=0) / n
        variance = np.maximum(np.cumsum(offsets**2, axis=0) / n - mean**2, 0.0)
        return first + unit * mean, np.where(n > 1, unit * np.sqrt(variance / (n - 1)), np.nan)
