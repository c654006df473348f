"""Simulating from priors."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from mcviz.arrays import Floats
from mcviz.methods.streams import Stream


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
    uniforms = stream.uniforms(n, 3 + len(speeds))
    low, high = bounds.T
    parameters = low + (high - low) * uniforms[:, :3]
    noise = parameters[:, 2:] * ndtri(uniforms[:, 3:])
    return BrakingDraws(parameters, braking_curves(parameters, speeds) + noise)


def jeffreys_quantile(u: Floats) -> Floats:
    """Of Beta(1/2, 1/2), which is Jeffreys' prior for a chance of success. Kept strictly below 1."""
    return np.asarray(np.minimum(np.sin(np.pi * u / 2) ** 2, 1 - 2.0**-53))
