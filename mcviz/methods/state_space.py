"""Hidden states seen through noise: x_t = drift(x_(t−1), t) + Normal(0, q) and y_t = sensor(x_t) + Normal(0, r)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri, ndtri_exp

from mcviz.arrays import Floats


@dataclass(frozen=True)
class LocalLevel:
    """A random walk, seen directly. `q` and `r` are variances, and times count from 0."""

    q: float
    r: float
    first_mean: float
    first_sd: float

    def drift(self, x: Floats, t: int) -> Floats:
        return x

    def sensor(self, x: Floats) -> Floats:
        return x

    def transition(self, previous: Floats, t: int) -> tuple[Floats, float]:
        """The mean and variance of the state at t, given the one before it. The first state has none before it."""
        if t == 0:
            return np.full_like(previous, self.first_mean), self.first_sd**2
        return self.drift(previous, t), self.q

    def log_likelihood(self, y: float, x: Floats) -> Floats:
        return _log_normal(y - self.sensor(x), self.r)

    def given(self, y: float, mean: Floats, variance: float, u: Floats) -> tuple[Floats, Floats]:
        """The u-quantile of a Normal(mean, variance) state once y is known, and the log density of that y."""
        centre, sd = self._updated(y, mean, variance)
        return centre + sd * ndtri(u), _log_normal(y - mean, variance + self.r)

    def _updated(self, y: float, mean: Floats, variance: float) -> tuple[Floats, float]:
        gain = variance / (variance + self.r)
        return mean + gain * (y - mean), math.sqrt(gain * self.r)


class Unsigned(LocalLevel):
    """The sensor shows the state's size but not its sign. Only a known, gentle push tells the two signs apart."""

    def drift(self, x: Floats, t: int) -> Floats:
        return 0.95 * x + 0.4 * math.sin(t / 4)

    def sensor(self, x: Floats) -> Floats:
        return np.abs(x)

    def given(self, y: float, mean: Floats, variance: float, u: Floats) -> tuple[Floats, Floats]:
        """On each side of 0 the sensor is linear, so the law is two normal pieces that meet there."""
        below, sd = self._updated(-y, mean, variance)
        above, _ = self._updated(y, mean, variance)
        log_below = _log_normal(y + mean, variance + self.r)
        log_above = _log_normal(y - mean, variance + self.r)
        log_negative = log_below + log_ndtr(-below / sd)
        log_total = np.logaddexp(log_negative, log_above + log_ndtr(above / sd))
        is_negative = np.log(u) + log_total < log_negative
        # Each piece is inverted from its own outer tail.
        log_tail = log_total + np.where(is_negative, np.log(u) - log_below, np.log1p(-u) - log_above)
        z = ndtri_exp(np.minimum(log_tail, -1e-300))
        return np.where(is_negative, below + sd * z, above - sd * z), log_total


def _log_normal(gap: Floats, variance: float) -> Floats:
    return -0.5 * (gap**2 / variance + math.log(2 * math.pi * variance))
