"""The particle filter: move, weigh and, once the weights are too uneven, resample."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from mcviz.arrays import Flags, Floats
from mcviz.methods.resampling import SCHEMES
from mcviz.methods.state_space import LocalLevel
from mcviz.methods.streams import Stream


@dataclass(frozen=True, eq=False)
class Particles:
    """A row for each time. `x`, the weights `w` (which sum to 1) and `ess` are as they stand before resampling.

    Particle i goes on as a copy of particle `picks[t, i]`, chosen with the uniform `u[t, i]`.
    `loglik[t]` estimates the log density of the observations up to t.
    """

    x: Floats
    w: Floats
    picks: NDArray[np.int32]
    u: Floats
    ess: Floats
    is_resampled: Flags
    loglik: Floats

    @cached_property
    def mean(self) -> Floats:
        return np.asarray(np.einsum("ti,ti->t", self.w, self.x))


def particle_filter(
    model: LocalLevel, y: Floats, n: int, stream: Stream, *, resample: str, threshold: float, is_optimal: bool
) -> Particles:
    """A NaN in `y` is a gap. `resample` names a scheme, or is "none"; it is used where ESS < threshold·n."""
    times = len(y)
    u_move, u_pick = stream.uniforms(n, 2 * times).reshape(n, times, 2).T
    states, weights = np.empty((times, n)), np.empty((times, n))
    picks = np.tile(np.arange(n, dtype=np.int32), (times, 1))
    ess, log_gain, is_resampled = np.empty(times), np.empty(times), np.zeros(times, bool)

    x, log_w = np.zeros(n), np.zeros(n)  # The weights are kept at an average of 1.
    for t in range(times):
        mean, variance = model.transition(x, t)
        if is_optimal and not math.isnan(y[t]):
            x, log_fit = model.given(y[t], mean, variance, u_move[t])
        else:
            x = mean + math.sqrt(variance) * ndtri(u_move[t])
            log_fit = np.zeros(n) if math.isnan(y[t]) else model.log_likelihood(y[t], x)

        log_w += log_fit
        log_top = log_w.max()
        log_w -= log_top
        w = np.exp(log_w)
        total = w.sum()
        log_gain[t] = log_top + math.log(total / n)
        log_w -= math.log(total / n)
        states[t], weights[t], ess[t] = x, w / total, total**2 / np.square(w).sum()

        if resample != "none" and ess[t] < threshold * n:
            picks[t], is_resampled[t] = SCHEMES[resample](w, u_pick[t]), True
            x, log_w = x[picks[t]], np.zeros(n)
    return Particles(states, weights, picks, u_pick, ess, is_resampled, np.cumsum(log_gain))


def founders(picks: NDArray[np.int32]) -> NDArray[np.int64]:
    """After each time, how many of the first particles still have descendants."""
    origin, counts = np.arange(picks.shape[1]), np.full(len(picks), picks.shape[1])
    for t in np.flatnonzero((picks != origin).any(axis=1)):
        origin = origin[picks[t]]
        counts[t] = np.count_nonzero(np.bincount(origin))
    return np.minimum.accumulate(counts)
