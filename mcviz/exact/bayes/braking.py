"""The prior predictive law of y ~ Normal(a·x + b·x², sd d), with independent uniform priors on a, b and d."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from mcviz.arrays import Floats
from mcviz.findings import Interval

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True)
class Braking:
    a: Interval
    b: Interval
    d: Interval

    def mean(self, x: Floats) -> Floats:
        return sum(self.a) / 2 * x + sum(self.b) / 2 * x**2

    def variance(self, x: Floats) -> Floats:
        (low, high), (of_a, of_b) = self.d, self._widths(x)
        return (of_a**2 + of_b**2) / 12 + (low**2 + low * high + high**2) / 3

    def cdf(self, y: Floats, x: Floats) -> Floats:
        """P(Y ≤ y) at the speed x, to about seven decimals: a and b integrated in closed form, d by quadrature."""
        y, x = (values[..., None] for values in np.broadcast_arrays(y, x))
        # Squaring the nodes crowds them towards the smallest d, which may be 0.
        root = (_NODES + 1) / 2
        d = self.d[0] + (self.d[1] - self.d[0]) * root**2
        gap = y - self.mean(x)
        # The law is symmetric, and the lower tail loses no digits. A width of 0 would give 0/0.
        z, widths = -np.abs(gap) / d, [width / d for width in self._widths(x)]
        p, q = (np.maximum(width, 2e-4 * (1 + sum(widths))) / 2 for width in widths)
        corners = _twice_integrated(z + p + q) - _twice_integrated(z + p - q)
        corners += _twice_integrated(z - p - q) - _twice_integrated(z - p + q)
        tail = np.clip(np.sum(corners / (4 * p * q) * _WEIGHTS * root, axis=-1), 0, 0.5)
        return np.asarray(np.where(gap[..., 0] > 0, 1 - tail, tail))

    def quantile(self, level: float, x: Floats) -> Floats:
        """By bisection, to a ten-thousandth of the standard deviation."""
        y, step = self.mean(x), 4 * np.sqrt(self.variance(x))
        for _ in range(16):
            y, step = y + np.where(self.cdf(y, x) < level, step, -step), step / 2
        return y

    def _widths(self, x: Floats) -> tuple[Floats, Floats]:
        return (self.a[1] - self.a[0]) * x, (self.b[1] - self.b[0]) * x**2


def _twice_integrated(z: Floats) -> Floats:
    """A function whose second derivative is the normal CDF."""
    return np.asarray(((z**2 + 1) * ndtr(z) + z * np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)) / 2)
