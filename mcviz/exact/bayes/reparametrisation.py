"""A prior on a chance θ, seen through a one-to-one map φ(θ)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from mcviz.arrays import Floats
from mcviz.densities.formula import Formula
from mcviz.errors import InputError
from mcviz.findings import Interval

_LOG_ODDS_REACH = 36.0


@dataclass(frozen=True)
class Map:
    """φ as a formula in x, which stands for θ."""

    formula: Formula

    def __post_init__(self) -> None:
        theta = np.union1d(expit(np.linspace(-20, 20, 401)), np.linspace(0.0005, 0.9995, 2000))
        phi = self.formula(theta)
        if not np.all(np.abs(phi) < 1e100):
            where = theta[~(np.abs(phi) < 1e100)][-1]
            raise InputError(f"The map is undefined or too large at θ = {where:.3g}. It must hold from 0 to 1.")
        if np.ptp(phi) < max(1e-100, 1e-6 * np.abs(phi).max()):
            raise InputError("This map hardly changes with θ. Give one that rises or falls, such as x^2.")
        steps, noise = np.diff(phi) * (1 if phi[-1] >= phi[0] else -1), 1e-12 * np.abs(phi).max()
        # Rounding can level a slow rise, but only a level stretch begins or ends abruptly.
        slopes = np.pad(steps / np.diff(theta), 2, mode="edge")
        is_abrupt = np.maximum(slopes[:-4], slopes[4:]) > 1e-5 * np.ptp(phi)
        is_wrong = (steps < -noise) | ((steps == 0) & is_abrupt & (np.diff(theta) > 1e-4))
        if is_wrong.any():
            raise InputError(
                "The map must be one-to-one: rising all the way from θ = 0 to 1, or falling. "
                f"This one is level or turns back at θ = {theta[1:][is_wrong][is_wrong.sum() // 2]:.2g}."
            )

    @cached_property
    def range(self) -> Interval:
        """The values that φ takes. An end that does not settle is infinite."""
        ends, middle = [], float(self.formula(0.5))
        for end, inwards in ((0.0, 1), (1.0, -1)):
            at, near, far = self.formula(end + inwards * np.array([0, 1e-15, 1e-10])).tolist()
            has_settled = abs(near - far) < 1e-4 * abs(far - middle)
            ends.append(at if math.isfinite(at) else near if has_settled else math.copysign(math.inf, far - middle))
        return min(ends), max(ends)

    def inverse(self, phi: Floats) -> Floats:
        """θ, by bisection on its log odds."""
        is_rising = self.formula(1 - 1e-6) > self.formula(1e-6)
        log_odds, step = np.zeros(np.shape(phi)), _LOG_ODDS_REACH / 2
        for _ in range(52):
            log_odds += np.where((self.formula(expit(log_odds)) < phi) == is_rising, step, -step)
            step /= 2
        return np.asarray(expit(log_odds))

    def stretch(self, theta: Floats) -> Floats:
        """|dφ/dθ|."""
        step = 1e-3 * np.minimum(theta, 1 - theta)
        with np.errstate(invalid="ignore"):
            return np.asarray(np.abs(self.formula(theta + step) - self.formula(theta - step)) / (2 * step))

    def jeffreys(self, phi: Floats, step: float) -> Floats:
        """Jeffreys' rule applied to φ itself: √(Fisher information of one trial) / π, with no Jacobian in sight."""
        below, theta, above = self.inverse(phi + step * np.array([[-1], [0], [1]]))
        score_of_success = np.log(above / below) / (2 * step)
        score_of_failure = (np.log1p(-above) - np.log1p(-below)) / (2 * step)
        return np.asarray(np.hypot(np.sqrt(theta) * score_of_success, np.sqrt(1 - theta) * score_of_failure) / np.pi)
