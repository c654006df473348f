"""Three ways to a posterior: rejection from the prior, weighted prior draws, and a Laplace proposal.

Parameters θ are arrays of shape (draws, parameters). Each draw takes a row of three uniforms.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from mcviz.arrays import Floats

UNIFORMS_PER_DRAW = 3


class Model(Protocol):
    def from_prior(self, uniforms: Floats) -> Floats: ...
    def log_likelihood(self, theta: Floats) -> Floats: ...
    def log_joint(self, theta: Floats) -> Floats:
        """Prior times likelihood; -inf where θ is impossible."""


@dataclass(frozen=True, eq=False)
class Laplace:
    """A proposal around the posterior's mode: normal, or Student's t where `df` is finite."""

    mode: Floats
    scale: Floats
    df: float = math.inf

    @cached_property
    def root(self) -> Floats:
        return np.asarray(np.linalg.cholesky(self.scale), dtype=float)

    def draw(self, uniforms: Floats) -> Floats:
        """A radius by inversion and a uniform angle, as in Box-Muller. One parameter takes the first coordinate."""
        log_u, angle = np.log(uniforms[:, 0]), 2 * np.pi * uniforms[:, 1]
        radius = np.sqrt(-2 * log_u if math.isinf(self.df) else self.df * np.expm1(-2 * log_u / self.df))
        z = (radius * [np.cos(angle), np.sin(angle)])[: len(self.mode)]
        return np.asarray(self.mode[:, None] + self.root @ z, dtype=float).T

    def logpdf(self, theta: Floats) -> Floats:
        k, df = len(self.mode), self.df
        with np.errstate(over="ignore"):
            squared = np.square(np.linalg.inv(self.root) @ (theta - self.mode).T).sum(axis=0)
        if math.isinf(df):
            shape = -k / 2 * math.log(2 * math.pi) - squared / 2
        else:
            constant = math.lgamma((df + k) / 2) - math.lgamma(df / 2) - k / 2 * math.log(df * math.pi)
            shape = constant - (df + k) / 2 * np.log1p(squared / df)
        return np.asarray(shape - np.log(self.root.diagonal()).sum(), dtype=float)


def weigh_prior(model: Model, uniforms: Floats) -> tuple[Floats, Floats]:
    """θ and log w. The prior cancels from f/g, which leaves the likelihood."""
    theta = model.from_prior(uniforms)
    return theta, model.log_likelihood(theta)


def reject_prior(model: Model, log_M: float, uniforms: Floats) -> tuple[Floats, Floats]:
    """θ and log w, where w is M if θ is accepted and 0 if not: then the mean weight still estimates the evidence."""
    theta = model.from_prior(uniforms)
    is_accepted = np.log(uniforms[:, 2]) + log_M < model.log_likelihood(theta)
    return theta, np.where(is_accepted, log_M, -np.inf)


def weigh_laplace(model: Model, proposal: Laplace, uniforms: Floats) -> tuple[Floats, Floats]:
    """θ and log w. An impossible θ keeps its place with weight 0, or the evidence would come out too high."""
    theta = proposal.draw(uniforms)
    return theta, model.log_joint(theta) - proposal.logpdf(theta)
