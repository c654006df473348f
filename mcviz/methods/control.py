"""Control variates."""

import numpy as np

from mcviz.arrays import Floats, Integers
from mcviz.methods.averaging import means_at

# A slope fitted to fewer draws than this does more harm than good.
FEWEST_TO_FIT = 5


def controlled_means(values: Floats, control: Floats, at: Integers) -> tuple[Floats, Floats]:
    """The estimates after `at` draws, and their slopes β. `control` has the exact mean 0.

    The control's average shows how lucky the draws were, and β times it is taken off the average of the values.
    β comes from regressing the values on the control, so nothing about the answer has to be known beforehand.
    """
    first = values[..., :1]
    offsets = values - first
    mean, luck = means_at(offsets, at), means_at(control, at)
    covariance, square = means_at(offsets * control, at) - mean * luck, means_at(control**2, at)
    variance = square - luck**2
    can_fit = (at >= FEWEST_TO_FIT) & (variance > 1e-12 * square)
    slope = np.divide(covariance, variance, out=np.zeros_like(mean), where=can_fit)
    return first + mean - slope * luck, slope
