"""Whether the chains can be trusted: against each other, and against the target."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.exact.plane.moments import Moments
from mcviz.explorers.mcmc.sampler import Sampler
from mcviz.explorers.mcmc.target import NAMES, Target
from mcviz.findings import Finding
from mcviz.methods.mixing import FEWEST_STEPS, effective_size, normal_scores, split_rhat
from mcviz.scene import number, percent

RHAT_LIMIT = 1.05
FEWEST_EFFECTIVE = 100
# Dozens of comparisons are made, with errors that are themselves estimated.
_ALARM = 5.0
_MOST_RANKED = 5000
_LEVELS = np.array([0.01, 0.025, 0.05, *np.linspace(0.1, 0.9, 9), 0.95, 0.975, 0.99])


@dataclass(frozen=True, eq=False)
class Mixing:
    """`draws` are every `stride`-th of those kept, and `scores` their normal scores: two sets for each coordinate.

    `rhat` and `ess` are those of the worst coordinate.
    """

    draws: Floats
    stride: int
    scores: Floats
    rhat: float
    ess: float


def mixing_of(kept: Floats) -> Mixing:
    stride = math.ceil(len(kept) / _MOST_RANKED)
    draws = kept[::stride]
    by_chain = [each.T for axis in range(draws.shape[-1]) for each in normal_scores(draws[..., axis])]
    # Each chain lies in one piece in memory, as the diagnostics run along the chains.
    scores = np.array(by_chain).swapaxes(1, 2)
    ess = float(np.min([effective_size(each, 500) for each in scores[::2]]))
    return Mixing(draws, stride, scores, split_rhat(scores), ess)


def not_mixed(
    sampler: Sampler, mixing: Mixing, acceptance: float, values: Floats, se: float | None, exact: Moments
) -> str:
    """Why the chains have not mixed and what to try, or nothing where they seem to have. `values` are those of h."""
    steps, chains, _ = mixing.draws.shape
    if steps < FEWEST_STEPS:
        return "Too few steps follow the burn-in to tell anything. Raise n."
    advice = _advice(sampler, acceptance, steps)
    if math.isinf(mixing.rhat) or acceptance == 0:
        return f"The chains hardly ever move. {advice}"
    if mixing.rhat > RHAT_LIMIT:
        who = "The chains disagree" if chains > 1 else "The two halves of the chain disagree"
        return f"{who}: R-hat is {mixing.rhat:.2f}, and should be below {RHAT_LIMIT}. {advice}"
    if not mixing.ess >= FEWEST_EFFECTIVE:
        worth = number(round(mixing.ess)) if math.isfinite(mixing.ess) else "a few"
        return f"The draws are worth only {worth} independent ones, too few to trust the error band. {advice}"
    fault = sampler.target.is_settled and (_misplaced(sampler.target, mixing) or _missed(values, se, exact, mixing))
    return f"R-hat is only {mixing.rhat:.2f}, yet {fault}. {advice}" if fault else ""


def no_hits(values: Floats, exact: Moments) -> tuple[Finding, ...]:
    if values.size and (values.size < 2 or np.ptp(values) > 0 or exact.variance == 0):
        return ()
    what = f"h was {number(float(values.flat[0]))} at every draw" if values.size else "No proposal was accepted"
    return (Finding("no-hits", f"{what}, so there is no standard error. Raise n, or use importance sampling."),)


def _advice(sampler: Sampler, acceptance: float, steps: int) -> str:
    if not sampler.hastings:
        return "Turn the Hastings correction on."
    if steps < 200:
        return "Raise n."
    if sampler.method == "gibbs":
        return "Raise n, or try a method that can move diagonally."
    if sampler.proposal:
        return "Try a proposal that covers the whole target and fits it better, or raise n."
    if acceptance > 0.8:
        return "The steps are too small: raise the step size."
    if acceptance < 0.08:
        return "The steps are too large: lower the step size."
    return "Try another step size or method, or raise n."


@lru_cache(maxsize=16)
def _cuts(target: Target) -> list[tuple[str, Floats, Floats, float]]:
    """Directions to look along, each with its name, the target's quantiles, and the least gap that counts.

    The diagonals catch draws that have the right marginals in the wrong combination.
    """
    axes = np.eye(target.dimensions)
    cuts = [(NAMES[i], axes[i], law.ppf(_LEVELS), 0.008) for i, law in enumerate(target.marginals)]
    if target.dimensions == 2:
        across, up = (high - low for low, high in target.views)
        slope = float(f"{0.9 * across / up:.2g}")
        for sign, direction in (("+", np.array([1, slope])), ("−", np.array([1, -slope]))):
            cuts.append(
                (f"x {sign} {number(slope)}·y", direction, np.quantile(target.sample @ direction, _LEVELS), 0.03)
            )
    return cuts


def _misplaced(target: Target, mixing: Mixing) -> str:
    """Where the share of the draws is furthest from the target's, if chance cannot explain it."""
    for name, direction, quantiles, least in _cuts(target):
        along = np.einsum("...i,i", mixing.draws, direction)
        shares = np.searchsorted(np.sort(along, axis=None), quantiles) / along.size
        gaps = np.abs(shares - _LEVELS)
        suspect = (gaps > least) & (gaps > _ALARM * np.sqrt(_LEVELS * (1 - _LEVELS) / mixing.ess))
        for i in sorted(np.flatnonzero(suspect), key=lambda i: -gaps[i])[:3]:
            # Visits to a tail come in clusters, which only their own ESS allows for.
            own_ess = effective_size((along < quantiles[i]).astype(float), 500)
            if not gaps[i] < _ALARM * math.sqrt(shares[i] * (1 - shares[i]) / own_ess):
                is_short_below = shares[i] < _LEVELS[i]
                side, seen, due = (
                    ("below", shares[i], _LEVELS[i]) if is_short_below else ("above", 1 - shares[i], 1 - _LEVELS[i])
                )
                cut = round(float(quantiles[i]), 2 - math.floor(math.log10(np.ptp(quantiles) or 1)))
                return (
                    f"{percent(seen, 2)} of the draws have {name} {side} {number(cut, 12)}, "
                    f"against {percent(due, 3)} of the target"
                )
    return ""


def _missed(values: Floats, se: float | None, exact: Moments, mixing: Mixing) -> str:
    if exact.mean is None or not exact.variance or not se:
        return ""
    # A run that missed the large values of h also underestimates its own error.
    error = max(se, se * math.sqrt(exact.variance) / float(values.std()), math.sqrt(exact.variance / mixing.ess))
    gap = abs(float(values.mean()) - exact.mean)
    return (
        f"the estimate lies {number(gap / se, 2)} standard errors from the exact mean" if gap > _ALARM * error else ""
    )
