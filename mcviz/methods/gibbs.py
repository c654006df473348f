"""The Gibbs sampler for several chains at once."""

from collections.abc import Callable

import numpy as np

from mcviz.arrays import Floats
from mcviz.methods.metropolis import Walk

# Given points (chains, dimensions), an axis and uniforms: quantiles of that coordinate, the others held fixed.
Conditional = Callable[[Floats, int, Floats], Floats]


def gibbs(conditional: Conditional, start: Floats, u: Floats) -> Walk:
    """One step draws each coordinate in turn, by inversion. `u` is (n, chains, dimensions). Nothing is rejected."""
    path = np.empty((len(u) + 1, *start.shape))
    path[0] = x = start.copy()
    for t in range(len(u)):
        for axis in range(start.shape[1]):
            x[:, axis] = conditional(x, axis, u[t, :, axis])
        path[t + 1] = x
    return Walk(path, path[1:], u[..., 0], np.ones(u.shape[:2], dtype=bool))
