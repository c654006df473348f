"""The binomial model with a Beta prior, as the two Bayesian pages set it up and predict from it."""

from typing import Any, Protocol

import numpy as np
from scipy import special

from mcviz.arrays import Floats
from mcviz.errors import InputError
from mcviz.exact.bayes.binomial import Binomial
from mcviz.explorers.shared.fields import Only
from mcviz.settings import Integer, Number, setting

_COUNT = Integer(0, 10**7)


class Counted(Protocol):
    @property
    def successes(self) -> int: ...
    @property
    def trials(self) -> int: ...
    @property
    def prior_a(self) -> float: ...
    @property
    def prior_b(self) -> float: ...


def successes(default: int, only: Only) -> Any:
    return setting(str(default), _COUNT, "Successes", "How many of the trials succeeded.", only=only)


def trials(default: int, only: Only) -> Any:
    return setting(str(default), _COUNT, "Trials", "Each succeeds with the unknown probability θ.", only=only)


def prior_shape(letter: str, default: int, only: Only) -> Any:
    help = "The prior is Beta(a, b). It counts for as much as a successes and b failures."
    return setting(str(default), Number(0.1, 1e6), f"Prior {letter}", help, only=only)


def future(default: int, only: Only) -> Any:
    help = "The prediction is for the number of successes in this many further trials."
    return setting(str(default), Integer(1, 100), "Further trials", help, only=only)


def read_binomial(settings: Counted) -> Binomial:
    if settings.successes > settings.trials:
        message = f"There cannot be {settings.successes:,} successes in {settings.trials:,} trials."
        raise InputError(f"{message} Lower the successes or raise the trials.", setting="successes")
    return Binomial(settings.successes, settings.trials, settings.prior_a, settings.prior_b)


def new_successes(theta: Floats, future: int, u: Floats) -> Floats:
    """A draw from Binomial(future, θ) for each θ, by inversion: count the values of the CDF that lie below u."""
    within = np.clip(theta, 1e-300, 1 - 2.0**-53)
    log_odds, log_none = special.logit(within), future * np.log1p(-within)
    count, cdf = np.zeros(len(u)), np.zeros(len(u))
    for k in range(future):
        cdf += np.exp(np.log(special.comb(future, k)) + log_none + k * log_odds)
        count += cdf < u
    return count
