"""A binomial count with a Beta prior, where everything has a closed form."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy import special

from mcviz.arrays import Array, Floats
from mcviz.exact.bayes.grid import Grid

_CELLS = 8001


@dataclass(frozen=True)
class Binomial:
    """θ has the prior Beta(a, b). With no trials, the posterior is the prior."""

    successes: int
    trials: int
    a: float
    b: float

    names: ClassVar[tuple[str, ...]] = ("θ",)
    is_private: ClassVar[bool] = False

    @property
    def size(self) -> int:
        return self.trials

    @property
    def shapes(self) -> tuple[float, float]:
        """The parameters of the Beta posterior."""
        return self.a + self.successes, self.b + (self.trials - self.successes)

    @property
    def prior(self) -> "Binomial":
        return replace(self, successes=0, trials=0)

    def from_prior(self, uniforms: Floats) -> Floats:
        return self.prior.quantiles(0, uniforms[:, 0])[:, None]

    def log_prior(self, theta: Floats) -> Floats:
        return _log_kernel(theta[:, 0], self.a - 1, self.b - 1) - float(special.betaln(self.a, self.b))

    def log_likelihood(self, theta: Floats) -> Floats:
        return self._log_ways + _log_kernel(theta[:, 0], self.successes, self.trials - self.successes)

    def log_joint(self, theta: Floats) -> Floats:
        a, b = self.shapes
        return _log_kernel(theta[:, 0], a - 1, b - 1) + (self._log_ways - float(special.betaln(self.a, self.b)))

    @property
    def log_evidence(self) -> float:
        return self._log_ways + float(special.betaln(*self.shapes) - special.betaln(self.a, self.b))

    def log_evidence_of_power(self, power: int) -> float:
        """The log of the prior mean of the likelihood raised to `power`."""
        repeated = replace(self, successes=power * self.successes, trials=power * self.trials)
        return repeated.log_evidence - repeated._log_ways + power * self._log_ways

    @property
    def log_likelihood_max(self) -> float:
        return float(self.log_likelihood(np.array([[self.successes / max(self.trials, 1)]]))[0])

    @property
    def mode(self) -> Floats | None:
        a, b = self.shapes
        if a <= 1 and b <= 1 and (a == b or max(a, b) < 1):
            return None
        return np.array([(a - 1) / (a + b - 2) if min(a, b) > 1 else float(a > b)])

    @property
    def covariance(self) -> Floats | None:
        """Minus the inverse Hessian at the mode; None where that lies at an end."""
        a, b = self.shapes
        return np.array([[(a - 1) * (b - 1) / (a + b - 2) ** 3]]) if min(a, b) > 1 else None

    @property
    def mean(self) -> Floats:
        return np.array([self.shapes[0] / sum(self.shapes)])

    def quantiles(self, index: int, levels: Floats) -> Floats:
        a, b = self.shapes
        return levels ** (1 / a) if b == 1 else np.asarray(special.betaincinv(a, b, levels), dtype=float)

    def density(self, index: int, x: Floats) -> Floats:
        return np.exp(self.log_joint(x[:, None]) - self.log_evidence)

    def predictive(self, future: int) -> Floats:
        """The probabilities of 0, 1, … successes in further trials: the Beta-binomial law."""
        (a, b), y = self.shapes, np.arange(future + 1)
        log_p = _log_choose(future, y) + special.betaln(a + y, b + future - y) - special.betaln(a, b)
        return np.asarray(np.exp(log_p))

    @cached_property
    def grid(self) -> Grid:
        """Even in the log odds, where the density is smooth and has no poles."""
        a, b = self.shapes
        reach = [9 * math.sqrt(1 / a + 1 / b) + 40 / shape for shape in (a, b)]
        log_odds, step = np.linspace(math.log(a / b) - reach[0], math.log(a / b) + reach[1], _CELLS, retstep=True)
        log_mass = a * special.log_expit(log_odds) + b * special.log_expit(-log_odds)

        def place(index: Floats) -> Floats:
            return np.asarray(np.minimum(special.expit(log_odds[0] + step * index), 1 - 2.0**-53), dtype=float)

        return Grid(special.softmax(log_mass), place)

    @property
    def _log_ways(self) -> float:
        return float(_log_choose(self.trials, self.successes))


def _log_choose(n: int, k: Array | int) -> Floats:
    return np.asarray(-math.log(n + 1) - special.betaln(n - k + 1, k + 1))


def _log_kernel(x: Floats, p: float, q: float) -> Floats:
    """log of x^p (1 − x)^q; -inf outside 0..1."""
    within = np.clip(x, 0, 1)
    return np.where(x == within, special.xlogy(p, within) + special.xlog1py(q, -within), -np.inf)
