"""Recipes that turn uniforms, or simple draws, into other laws. Each row of an array is one draw."""

from collections.abc import Callable, Sequence

import numpy as np

from mcviz.arrays import Flags, Floats, Integers


def box_muller(u1: Floats, u2: Floats) -> tuple[Floats, Floats]:
    """Two independent standard normals from two independent uniforms, of which the first is above 0."""
    radius, angle = np.sqrt(-2 * np.log(u1)), 2 * np.pi * u2
    return radius * np.cos(angle), radius * np.sin(angle)


def binary_fraction(bits: Flags) -> Floats:
    """The number 0.b₁b₂b₃… for each row of bits."""
    return np.asarray(bits @ 0.5 ** np.arange(1, bits.shape[1] + 1))


def binary_digits(u: Floats, count: int) -> Flags:
    """The first digits of each u after the binary point. Those of a uniform are fair and independent."""
    return np.column_stack([np.floor(u * 2.0**place) % 2 == 1 for place in range(1, count + 1)])


def arrival_times(u: Floats, rate: float) -> Floats:
    """Running sums of exponential waits. Column j, counted from 1, is Gamma(j, rate)."""
    return np.cumsum(-np.log(u) / rate, axis=1)


def gamma_share(first: Floats, second: Floats) -> Floats:
    """Beta(a, b) from independent Gamma(a, 1) and Gamma(b, 1)."""
    return first / (first + second)


def compose(
    weights: Floats, quantiles: Sequence[Callable[[Floats], Floats]], u1: Floats, u2: Floats
) -> tuple[Integers, Floats]:
    """u1 picks a component of a mixture, and that one's quantile function turns u2 into the draw."""
    picked = np.searchsorted(np.cumsum(weights)[:-1], u1)
    x = np.empty(len(picked))
    for index, quantile in enumerate(quantiles):
        x[picked == index] = quantile(u2[picked == index])
    return picked, x


def normal_given_precision(z: Floats, precision: Floats, mean: float = 0.0) -> Floats:
    """Student's t with k degrees of freedom, if the precision is Gamma(k/2, rate k/2)."""
    return mean + z / np.sqrt(precision)


def correlate(z: Floats, mean: Floats, factor: Floats) -> Floats:
    """Normals with covariance factor·factorᵀ from rows of independent standard normals."""
    return mean + z @ factor.T
