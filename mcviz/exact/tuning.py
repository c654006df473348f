"""The best member of a family of proposals: the smallest M, or the smallest variance.

The search runs on a quick stand-in. Its result is rounded, and kept only if the full analysis finds no fault.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.calculus.intervals import number
from mcviz.densities.calculus.profile import Profile
from mcviz.densities.density import Density, as_proposal
from mcviz.densities.formula import Formula, parse
from mcviz.errors import InputError
from mcviz.exact import verdicts
from mcviz.exact.envelope import envelope
from mcviz.exact.expectation import expectation, integrand
from mcviz.exact.importance import analyse_importance
from mcviz.exact.knobs import Knobs, Setting, find_knobs
from mcviz.exact.surrogate import WORST, surrogate
from mcviz.findings import Finding

_MOST_CHECKS = 12


@dataclass(frozen=True)
class Tuned:
    """`parameters` has every declared parameter, tuned or not."""

    proposal: str
    parameters: dict[str, float]
    message: str


def tune_envelope(
    target: Density, proposal_formula: Formula, lower: float, upper: float, parameters: Mapping[str, float] | None
) -> Tuned:
    aim = surrogate(Profile((target.factor,), target.pieces), target.log_mass, target.is_discrete)
    knobs = find_knobs(proposal_formula, [target.formula], (lower, upper), parameters or {}, aim)
    setting, proposal = _best(knobs, aim.log_bound, lambda g: envelope(target, g).findings, target, (lower, upper), 5)
    log_bound = envelope(target, proposal).log_working_bound
    bound = number(math.exp(log_bound)) if abs(log_bound) < 700 else f"exp({log_bound:.6g})"
    outcome = f"M = {bound}, so {100 * math.exp(target.log_mass - log_bound):.3g}% of proposals are accepted"
    return _tuned(knobs, setting, outcome)


def tune_importance(
    target: Density,
    proposal_formula: Formula,
    h: Formula,
    self_normalised: bool,
    lower: float,
    upper: float,
    parameters: Mapping[str, float] | None,
) -> Tuned:
    value, pieces = integrand(target, h)
    if self_normalised:
        value, pieces = value - (expectation(target, h).mean or 0.0), target.pieces
    size = target.integral(value, target.factor, over=pieces)
    if not size.is_finite:
        raise InputError("No proposal can help: the integral of |h|·f is infinite, or could not be settled.")
    if size.log_absolute == -math.inf:
        raise InputError("There is nothing to tune: with this h, every proposal has variance 0.")
    aim = surrogate(Profile((value, target.factor), pieces), size.log_absolute, target.is_discrete)
    knobs = find_knobs(proposal_formula, [target.formula, h], (lower, upper), parameters or {}, aim)

    def faults(g: Density) -> tuple[Finding, ...]:
        return analyse_importance(target, g, h, self_normalised).findings

    setting, proposal = _best(knobs, aim.log_second_moment, faults, target, (lower, upper), 4)
    best = analyse_importance(target, proposal, h, self_normalised)
    if best.sd and not best.variance:
        return _tuned(knobs, setting, f"the standard deviation per draw is {best.sd:.4g}")
    return _tuned(knobs, setting, f"the variance per draw is {best.variance:.4g}")


def _tuned(knobs: Knobs, setting: Setting, outcome: str) -> Tuned:
    values = ", ".join(f"{knob.name} = {value:.10g}" for knob, value in zip(knobs.knobs, setting, strict=True))
    verb = "Nothing was found to beat" if setting == knobs.starts[0] else "Tuned to"
    return Tuned(*knobs.realise(setting), f"{verb} {values}: {outcome}.")


def _best(
    knobs: Knobs,
    score: Callable[[Floats], float],
    faults: Callable[[Density], tuple[Finding, ...]],
    target: Density,
    bounds: tuple[float, float],
    digits: int,
) -> tuple[Setting, Density]:
    @cache
    def cost(setting: Setting) -> float:
        try:
            with np.errstate(all="ignore"):
                return score(knobs.logpdf(setting))
        except InputError:
            return 3 * WORST

    def proposal(setting: Setting) -> Density:
        text, parameters = knobs.realise(setting)
        return as_proposal(parse(text, parameters=parameters), *bounds)

    current = knobs.starts[0]
    verdicts.require_same_kind(target, proposal(current))
    found = _minimise(knobs, cost)
    # Each further digit has to earn its place.
    ranked = {s: cost(s) + 1e-11 * d for d in range(digits, 0, -1) for s in knobs.roundings(found, d)}
    shortlist = [*sorted(ranked, key=ranked.__getitem__)[:_MOST_CHECKS], current]
    for setting in shortlist:
        if cost(setting) < 3 * WORST and (cost(setting) < WORST or setting == current):
            try:
                if not faults(proposal(setting)):
                    return setting, proposal(setting)
            except InputError:
                continue
    raise InputError(f"No member of this family was found that works. {faults(proposal(current))[0].message}")


def _minimise(knobs: Knobs, cost: Callable[[Setting], float]) -> Setting:
    """Nelder-Mead, restarted because it stalls on the ridges that a maximum of several curves has."""
    from scipy.optimize import minimize

    def objective(by: Floats, /, *origin: float) -> float:
        return math.asinh(cost(knobs.turned(origin, by)))

    best = min(knobs.starts, key=cost)
    count, budget = len(knobs.knobs), knobs.budget - len(knobs.starts)
    for size in (0.6, -0.2, 0.05, -0.01):
        if budget < 4 * count:
            break
        start = best
        result = minimize(
            objective,
            np.zeros(count),
            args=start,
            method="Nelder-Mead",
            options={
                "initial_simplex": np.vstack([np.zeros(count), size * np.eye(count)]),
                "xatol": 1e-6,
                "fatol": math.inf,
                "maxfev": min(budget, 250 * count),
            },
        )
        budget -= result.nfev
        best = min(best, knobs.turned(start, result.x), key=cost)
        if count == 1 or cost(start) - cost(best) < 1e-9:
            break
    return best
