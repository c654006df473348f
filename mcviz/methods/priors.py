"""Simulating from priors."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from mcviz.arrays import Floats
from mcviz.methods.streams import Stream

# Few enough draws to stay in the processor's cache.
_BLOCK = 2**12


@dataclass(frozen=True, eq=False)
class BrakingDraws:
    """One row per draw: the parameters (a, b, d), and a distance for each speed."""

    parameters: Floats
    distances: Floats


def braking_curves(parameters: Floats, speeds: Floats) -> Floats:
    """The mean distance a·x + b·x², for each draw and each speed x."""
    return parameters[:, :1] * speeds + parameters[:, 1:2] * speeds**2


def predict_braking(bounds: Floats, speeds: Floats, n: int, stream: Stream) -> BrakingDraws:
    """The prior predictive: parameters uniform between their bounds (3 × 2), then data given those parameters."""
    low, high = bounds.T
    parameters, distances = np.empty((n, 3), order="F"), np.empty((n, len(speeds)), order="F")
    for start in range(0, n, _BLOCK):
        rows = slice(start, start + _BLOCK)
        uniforms = stream.uniforms(min(_BLOCK, n - start), 3 + len(speeds))
        parameters[rows] = low + (high - low) * uniforms[:, :3]
        noise = parameters[rows, 2:] * ndtri(uniforms[:, 3:])
        distances[rows] = braking_curves(parameters[rows], speeds) + noise
    return BrakingDraws(parameters, distances)


def jeffreys_quantile(u: Floats) -> Floats:
    """Of Beta(1/2, 1/2), which is Jeffreys' prior for a chance of success. Kept strictly below 1."""
    return np.asarray(np.minimum(np.sin(np.pi * u / 2) ** 2, 1 - 2.0**-53))
