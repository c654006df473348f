"""What takes part in a race: a way to place points, and a term to average over them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mcviz.arrays import Floats, Integers
from mcviz.densities.density import Density
from mcviz.densities.formula import Formula
from mcviz.findings import Finding
from mcviz.methods import designs
from mcviz.methods.averaging import means_at
from mcviz.methods.blocks import in_blocks
from mcviz.methods.control import controlled_means

Design = Literal["random", "antithetic", "stratified", "sobol", "midpoint"]
Term = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Lap:
    """An entrant's points, (..., n, dim), with its term and its control at each, (..., n)."""

    points: Floats
    terms: Floats
    control: Floats | None


@dataclass(frozen=True, eq=False)
class Entrant:
    """`term` and `control` map points (..., dim) of the unit cube to values; the control has mean 0.

    `variance` is exact and per draw: inf where it is infinite, None where it is not known. An estimate takes in
    `round` draws at a time. One that `keeps_pcg64` ignores the chosen generator. For one that `may_be_biased`, a small
    variance is no gain.
    """

    name: str
    title: str
    help: str
    term: Term
    variance: float | None
    design: Design = "random"
    round: int = 1
    control: Term | None = None
    keeps_pcg64: bool = False
    may_be_biased: bool = False

    def lap(self, uniforms: Floats) -> Lap:
        match self.design:
            case "antithetic":
                points = designs.antithetic(uniforms)
            case "stratified":
                points = designs.stratified(uniforms, self.round)
            case "sobol":
                points = designs.sobol(uniforms)
            case _:
                points = uniforms
        return Lap(points, _at_each(self.term, points), _at_each(self.control, points) if self.control else None)

    def used(self, at: Integers) -> Integers:
        """How many of the first `at` draws lie in whole rounds."""
        return at - at % self.round

    def estimates(self, lap: Lap, at: Integers) -> Floats:
        """After `at` draws, along the last axis; NaN before the first round is complete."""
        if lap.control is not None:
            return controlled_means(lap.terms, lap.control, at)[0]
        used, first = self.used(at), lap.terms[..., :1]
        if self.round == 1:
            return first + means_at(lap.terms - first, at)
        return np.where(used > 0, first + np.cumsum(lap.terms - first, axis=-1)[..., used - 1] / used, np.nan)

    def midpoint_estimates(self, at: Integers) -> Floats:
        return np.array([self.term(designs.midpoints(count)[:, None]).mean() for count in at])


def _at_each(term: Term, points: Floats) -> Floats:
    (values,) = in_blocks(lambda rows: [term(rows)], points.reshape(-1, points.shape[-1]))
    return values.reshape(points.shape[:-1])


@dataclass(frozen=True, eq=False)
class Typed:
    """The formulas of a problem that the user can type."""

    target: Density
    h: Formula
    proposal: Density | None = None
    control: Formula | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """`variance` is that of plain Monte Carlo, as for an entrant; the others are measured against it."""

    entrants: tuple[Entrant, ...]
    exact: float | None
    variance: float | None
    dim: int = 1
    findings: tuple[Finding, ...] = ()
    typed: Typed | None = None
