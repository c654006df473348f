"""The error band round a running estimate."""

from mcviz.arrays import Floats, Integers
from mcviz.scene import Band

Z_95 = 1.96


def error_band(estimate: Floats, se: Floats, at: Integers, is_valid: bool) -> Band:
    """`estimate` and `se` have a row for each of the steps `at`."""
    low, high = estimate - Z_95 * se, estimate + Z_95 * se
    if is_valid:
        return Band(None, low, high, "estimate", "95% band", at=at)
    return Band(None, low, high, "warning", "95% band, not valid", hatched=True, at=at)
