"""When a particle filter cannot be trusted."""

import numpy as np

from mcviz.arrays import Floats
from mcviz.explorers.particle_filter.problem import Problem
from mcviz.explorers.particle_filter.settings import Settings
from mcviz.findings import Finding, Interval
from mcviz.methods.particle_filter import Particles
from mcviz.scene import number, percent

_FEWEST_EFFECTIVE = 5
# Of the exact law, the share that may lie outside the range of the particles.
_MOST_MISSED = 0.75
# A sign is lost when it has this much probability and no particle.
_LOST_SIGN = 0.3
# By how much the particles may misjudge the probability of a sign.
_MOST_MISJUDGED = 0.2
# An observation this many sd from its forecast is at fault, not the filter.
_OUTLIER = 5
# How many exact sd the particles' mean may be off.
_MOST_STRAYED = 1.5
_CATCH_UP = "The level moved further than their steps could follow. Raise n, or the step variance q."


def findings_of(settings: Settings, problem: Problem, particles: Particles) -> list[Finding]:
    """Particles that have collapsed also miss regions, so only a miss before the collapse is news."""
    never_resamples = not particles.is_resampled.any() and (settings.resample == "none" or settings.threshold < 0.1)
    least = max(_FEWEST_EFFECTIVE, never_resamples * settings.n // 100)
    collapses = np.flatnonzero(particles.ess < least)
    missed = _missed(problem, particles)
    misses = np.flatnonzero(missed)
    findings = []
    if misses.size and not (collapses.size and collapses[0] <= misses[0]):
        t = int(misses[0])
        message = (
            f"At {problem.when(t)} no particle lay in a region that holds {percent(missed[t], 2)} of the exact law, "
            f"and weights cannot make up for that. {_advice_on_a_miss(settings, problem, t)}"
        )
        findings.append(Finding("no-hits", message, _place(problem, t)))
    if collapses.size:
        t = int(collapses[0])
        again = f", and was below {least:,} at {collapses.size:,} times" if collapses.size > 2 else ""
        message = f"At {problem.when(t)} the ESS fell to {number(particles.ess[t], 3)} of {settings.n:,}{again}."
        advice = _advice(settings, problem, t, never_resamples)
        findings.append(Finding("weight-collapse", f"{message} {advice}", _place(problem, t)))
    return findings or (_misjudged_humps if problem.is_unsigned else _strayed)(problem, particles)


def _strayed(problem: Problem, particles: Particles) -> list[Finding]:
    """Particles that take small steps can fall behind the exact law while their weights stay even."""
    errors = np.abs(particles.mean - problem.exact.mean) / problem.exact.sd
    t = int(errors.argmax())
    if errors[t] <= _MOST_STRAYED:
        return []
    message = (
        f"At {problem.when(t)} the particles' mean was {number(errors[t], 2)} sd from the exact one, though their "
        f"ESS was {particles.ess[t]:,.0f}. {_CATCH_UP}"
    )
    return [Finding("no-hits", message, _place(problem, t))]


def positive_shares(problem: Problem, particles: Particles) -> tuple[Floats, Floats]:
    """P(x > 0) at each time: by the particles, and exactly."""
    return np.sum(particles.w, axis=1, where=particles.x > 0), 1 - problem.exact.cdf(np.zeros(len(particles.x)))


def _misjudged_humps(problem: Problem, particles: Particles) -> list[Finding]:
    """Errors in the humps' shares are not forgotten, so they can grow large while the ESS looks healthy."""
    shares, exact = positive_shares(problem, particles)
    t = int(np.abs(shares - exact).argmax())
    if abs(shares[t] - exact[t]) <= _MOST_MISJUDGED:
        return []
    message = (
        f"At {problem.when(t)} the particles put P(x > 0) at {shares[t]:.0%}, where it is {exact[t]:.0%}: a few "
        "ancestors decided each hump's share. Raise n, and use the locally optimal proposal."
    )
    return [Finding("weight-collapse", message, _place(problem, t))]


def _missed(problem: Problem, particles: Particles) -> Floats:
    """At each time, the exact probability of a region that no particle is in; 0 where that is harmless."""
    exact, lowest, highest = problem.exact, particles.x.min(axis=1), particles.x.max(axis=1)
    outside = exact.cdf(lowest) + 1 - exact.cdf(highest)
    is_lost = outside > _MOST_MISSED
    if problem.is_unsigned:
        negative = exact.cdf(np.zeros(len(lowest)))
        is_lost |= ((lowest > 0) & (negative > _LOST_SIGN)) | ((highest < 0) & (1 - negative > _LOST_SIGN))
    return np.where(is_lost, outside, 0.0)


def _advice_on_a_miss(settings: Settings, problem: Problem, t: int) -> str:
    if problem.is_unsigned:
        return "Raise n, or resample less often and by the systematic scheme."
    is_sudden = not t or _surprise(problem, t) > _OUTLIER
    return _advice(settings, problem, t, False) if is_sudden else _CATCH_UP


def _advice(settings: Settings, problem: Problem, t: int, never_resamples: bool) -> str:
    if settings.n <= 10 * _FEWEST_EFFECTIVE:
        return "These are too few particles: raise n."
    if never_resamples:
        return "Without resampling, the weights grow ever more uneven. Resample when the ESS falls below half of n."
    if (surprise := _surprise(problem, t)) > _OUTLIER:
        return f"The observation is {number(surprise, 2)} sd from its forecast. Check it, or raise the variances."
    if settings.proposal == "transition":
        cure = "raise n" if t else "a smaller first sd"
        return f"Few blind moves land near the observation. Try the locally optimal proposal, or {cure}."
    return "Few particles could have led to this observation. Raise n or the threshold, or check the variances."


def _surprise(problem: Problem, t: int) -> float:
    """How far observation t is from its exact forecast, in sd; 0 where the forecast is not normal."""
    model, exact = problem.model, problem.exact
    if problem.is_unsigned:
        return 0.0
    mean, variance = (exact.mean[t - 1], exact.sd[t - 1] ** 2 + model.q) if t else (model.first_mean, model.first_sd**2)
    return float(abs(problem.series.values[t] - mean) / np.sqrt(variance + model.r))


def _place(problem: Problem, t: int) -> tuple[Interval]:
    time = float(problem.series.times[t])
    return ((time, time),)
