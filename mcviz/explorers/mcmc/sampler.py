"""From the settings to chains: where they start, and how they move."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from mcviz.arrays import Flags, Floats
from mcviz.densities.numbers import read_number
from mcviz.errors import InputError, blame
from mcviz.exact.plane.conditional import quantiles
from mcviz.exact.plane.density import Plane
from mcviz.explorers.mcmc.target import Proposal, Target
from mcviz.methods.gibbs import gibbs
from mcviz.methods.metropolis import Walk, independence, random_walk
from mcviz.methods.streams import Stream

# Multiples of these fill the line, and the square, evenly at every length.
_EVEN_STRIDES = {1: np.array([0.6180339887498949]), 2: np.array([0.7548776662466927, 0.5698402909980532])}
# Below this, the sample of the target holds too few accepted proposals for two digits.
_LEAST_KNOWN_ACCEPTANCE = 0.02


@dataclass(frozen=True)
class Sampler:
    """A method on a target. Only the independence sampler has a `proposal`."""

    target: Target
    method: str
    scale: float
    proposal: Proposal | None
    hastings: bool

    def walk(self, start: Floats, n: int, stream: Stream, nodes: int = 160) -> Walk:
        """Each step of each chain takes a uniform for each coordinate, and one for the verdict."""
        chains, dimensions = start.shape
        uniforms = stream.uniforms(n, chains * (dimensions + 1)).reshape(n, chains, -1)
        # NumPy is several times faster where each coordinate lies in one piece in memory.
        for_move, u = uniforms.transpose(2, 0, 1)[:-1].copy().transpose(1, 2, 0), uniforms[..., -1].copy()
        start = np.asfortranarray(start)
        law = self.target.law
        with np.errstate(invalid="ignore"):
            if self.proposal:
                return independence(self.log_weight, start, self.proposal.draw(for_move), u)
            if self.method == "metropolis":
                return random_walk(self.target.log_f, start, self.scale * ndtri(for_move), u)
        if isinstance(law, Plane):
            return gibbs(lambda x, axis, v: quantiles(law, x, axis, v[:, None], nodes)[:, 0], start, for_move)
        # With one coordinate, the conditional is the target itself.
        draws = law.ppf(for_move)
        return Walk(np.concatenate([start[None], draws]), draws, for_move[..., 0], np.ones(u.shape, dtype=bool))

    def log_weight(self, points: Floats) -> Floats:
        """The ratio for a move is the weight of the proposal over that of the current point."""
        log_f = self.target.log_f(points)
        if not (self.proposal and self.hastings):
            return log_f
        log_g = self.proposal.log_g(points)
        return np.where(np.isfinite(log_g), log_f - np.nan_to_num(log_g), -np.inf)

    def starts(self, text: str, chains: int, stream: Stream) -> Floats:
        if not text:
            return self._scattered(chains, stream)
        with blame("start"):
            point = np.array([_read_point(text, self.target.dimensions)])
            if not self._can_stand(point)[0]:
                which = "proposal" if np.isfinite(self.target.log_f(point)[0]) else "target"
                raise InputError(f"The {which} is zero or infinite there. Start elsewhere, or leave this empty.")
        return point.repeat(chains, axis=0)

    def _scattered(self, chains: int, stream: Stream) -> Floats:
        """Evenly over the picture, which is wider than the target, but not where f is as good as zero."""
        target = self.target
        low, high = np.array(target.views).T
        shift = stream.uniforms(target.dimensions)
        points = low + (high - low) * _evenly(512, target.dimensions, shift)
        decimals = 3 - np.floor(np.log10(high - low)).astype(int)
        points = np.column_stack([column.round(k) for column, k in zip(points.T, decimals, strict=True)])
        points = points[target.log_f(points) > target.log_f_at_rim - 15]
        within = target.sample[(len(target.sample) * _evenly(512, 1, shift[:1])[:, 0]).astype(int)]
        points = np.vstack([points, within])
        points = points[self._can_stand(points)]
        if not len(points):
            setting = "proposal" if self.proposal else "target"
            raise InputError("No place was found where both target and proposal are positive.", setting=setting)
        return points[np.arange(chains) % len(points)]

    def _can_stand(self, points: Floats) -> Flags:
        log_g = self.proposal.log_g(points) if self.proposal else 0.0
        return np.asarray(np.isfinite(self.target.log_f(points)) & np.isfinite(log_g))


@lru_cache(maxsize=64)
def exact_acceptance(sampler: Sampler) -> float | None:
    """For a chain that has reached the target, to about 0.002; None where it is tiny, or the chain never gets there."""
    target = sampler.target
    if sampler.method == "gibbs":
        return 1.0
    here = sampler.log_weight(target.sample)
    if not (target.is_settled and sampler.hastings and np.isfinite(here).all()):
        return None
    u = _evenly(len(here), target.dimensions, np.array([0.5]))
    proposed = sampler.proposal.draw(u) if sampler.proposal else target.sample + sampler.scale * ndtri(u)
    acceptance = float(np.exp(np.minimum(sampler.log_weight(proposed) - here, 0)).mean())
    return round(acceptance, 3) if acceptance >= _LEAST_KNOWN_ACCEPTANCE else None


def _evenly(count: int, dimensions: int, shift: Floats) -> Floats:
    return np.asarray((shift + np.arange(count)[:, None] * _EVEN_STRIDES[dimensions]) % 1)


def _read_point(text: str, dimensions: int) -> list[float]:
    parts = (text[1:-1] if text[0] + text[-1] == "()" and "," in text else text).split(",")
    if len(parts) != dimensions:
        wanted = "in x and y. Give two numbers, such as -2, 1" if dimensions == 2 else "in x alone. Give one number"
        raise InputError(f"The target is {wanted}, or leave this empty.")
    point = [read_number(part.strip()) for part in parts]
    if max(map(abs, point)) > 1e100:
        raise InputError("This is too far out. Give numbers between −1e100 and 1e100.")
    return point
