"""The filter of any one-dimensional model with normal steps, by quadrature on a grid."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mcviz.arrays import Floats

_MOST_POINTS_DRAWN = 300


class Model(Protocol):
    def transition(self, previous: Floats, t: int) -> tuple[Floats, float]: ...

    def log_likelihood(self, y: float, x: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class GridLaws:
    """As `NormalLaws`, with a row of `density` at the points `x` for each time."""

    x: Floats
    density: Floats
    mean: Floats
    sd: Floats
    loglik: Floats

    def cdf(self, x: Floats) -> Floats:
        """At one x for each time, by the trapezoidal rule: good to two or three decimals."""
        below = np.cumsum(self.density, axis=1) - self.density / 2
        return np.array([np.interp(at, self.x, row / row[-1]) for at, row in zip(x, below, strict=True)])

    def curves(self) -> tuple[Floats, Floats]:
        stride = math.ceil(len(self.x) / _MOST_POINTS_DRAWN)
        return self.x[::stride], self.density[:, ::stride]


def grid_filter(model: Model, y: Floats, reach: float, step: float) -> GridLaws:
    """Simpson's rule from −reach to reach, at most `step` apart. No panel straddles 0, so a kink there is harmless."""
    panels = 2 * math.ceil(reach / step / 2)
    x = np.linspace(-reach, reach, 2 * panels + 1)
    rule = np.where(np.arange(len(x)) % 2, 4.0, 2.0) * (x[1] - x[0]) / 3
    rule[[0, -1]] /= 2

    densities, log_gain = np.empty((len(y), len(x))), np.zeros(len(y))
    mass = rule / rule.sum()
    for t, seen in enumerate(y.tolist()):
        is_held = mass > 0
        mean, variance = model.transition(x[is_held], t)
        kernel = np.exp(np.square(np.subtract.outer(x, mean)) / (-2 * variance))
        density = np.einsum("ij,j->i", kernel, mass[is_held]) / math.sqrt(2 * math.pi * variance)
        if not math.isnan(seen):
            density *= np.exp(model.log_likelihood(seen, x))
            log_gain[t] = math.log(density @ rule)
        densities[t] = density / (density @ rule)
        mass = densities[t] * rule
    means = densities @ (rule * x)
    variances = (densities * np.square(x - means[:, None])) @ rule
    return GridLaws(x, densities, means, np.sqrt(variances), np.cumsum(log_gain))
