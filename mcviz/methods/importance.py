"""Importance sampling."""

import math
from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.density import Density
from mcviz.densities.formula import Formula
from mcviz.methods.blocks import in_blocks
from mcviz.methods.running import root_mean_square
from mcviz.methods.weights import normalised


@dataclass(frozen=True, eq=False)
class WeightedDraws:
    """One entry per draw. Where the weight is zero, h plays no part and is 0."""

    x: Floats
    log_f: Floats
    log_w: Floats
    h: Floats


def weigh(target: Density, proposal: Density, h: Formula, uniforms: Floats) -> WeightedDraws:
    def draw(u: Floats) -> tuple[Floats, ...]:
        x = proposal.ppf(u)
        log_f = target.log_f(x)
        with np.errstate(invalid="ignore"):
            log_w = log_f - proposal.logpdf(x)
        # Rounding can put a draw on a pole, or just outside the proposal's support.
        log_w[~np.isfinite(log_w)] = -np.inf
        return x, log_f, log_w, np.where(log_w > -np.inf, h(x), 0.0)

    return WeightedDraws(*in_blocks(draw, uniforms))


def plain_terms(draws: WeightedDraws) -> tuple[Floats, float]:
    """h·w for each draw, in a unit that keeps the largest near 1, and the log of that unit."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log_size = np.log(np.abs(draws.h)) + draws.log_w
        log_unit = float(log_size.max())
        log_unit = log_unit if math.isfinite(log_unit) else 0.0
        return np.copysign(np.exp(log_size - log_unit), draws.h), log_unit


def plain_estimate(terms: Floats) -> tuple[float, float]:
    """The mean of h·w and its standard error."""
    with np.errstate(invalid="ignore", over="ignore"):
        return float(terms.mean()), float(terms.std(ddof=1)) / math.sqrt(len(terms)) if len(terms) > 1 else math.nan


def self_normalised_estimate(draws: WeightedDraws) -> tuple[float, float]:
    """Σwh / Σw, and its standard error by the delta method."""
    shares = normalised(draws.log_w)
    counted = np.count_nonzero(shares)
    with np.errstate(invalid="ignore", over="ignore"):
        estimate = float(shares @ draws.h) if counted else math.nan
        se = math.sqrt(len(shares)) * float(root_mean_square(shares * (draws.h - estimate)))
        return estimate, se if counted > 1 else math.nan
