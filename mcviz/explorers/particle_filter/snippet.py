"""The particle filter on screen, in NumPy."""

import math
import textwrap

from mcviz.explorers.particle_filter.run import FilterRun
from mcviz.explorers.shared import snippets

_BLIND = """
x = centre + np.sqrt(v) * stats.norm.ppf(u[:, t, 0])    # move
if not np.isnan(y[t]):
    log_w += stats.norm.logpdf(y[t], {sensor}, np.sqrt(r))    # weigh
"""
_GUIDED = """
if np.isnan(y[t]):
    x = centre + np.sqrt(v) * stats.norm.ppf(u[:, t, 0])
else:
    gain = v / (v + r)    # move, given y
    x = centre + gain * (y[t] - centre) + np.sqrt(gain * r) * stats.norm.ppf(u[:, t, 0])
    log_w += stats.norm.logpdf(y[t], centre, np.sqrt(v + r))    # weigh
"""
_GUIDED_UNSIGNED = """
gain = v / (v + r)    # given y, the law is one normal piece below 0 and one above
low, high, sd = centre + gain * (-y[t] - centre), centre + gain * (y[t] - centre), np.sqrt(gain * r)
a, b = stats.norm.pdf([[-y[t]], [y[t]]], centre, np.sqrt(v + r))
below, above = a * stats.norm.cdf(-low / sd), b * stats.norm.cdf(high / sd)
p = u[:, t, 0] * (below + above)    # move
x = np.where(p < below, stats.norm.ppf(p / a, low, sd), stats.norm.isf((below + above - p) / b, high, sd))
log_w += np.log(below + above)    # weigh
"""
_NORMALISE = """
log_mean = special.logsumexp(log_w) - np.log(n)
loglik, log_w = loglik + log_mean, log_w - log_mean
w = np.exp(log_w) / n
mean, ess = w @ x, 1 / (w @ w)
"""
_RESAMPLE = """
if ess < {threshold} * n:    # resample
    points = {points}
    x, log_w = x[np.searchsorted(np.cumsum(w)[:-1], points)], np.zeros(n)
"""
_POINTS = {
    "multinomial": "u[:, t, 1]",
    "stratified": "(np.arange(n) + u[:, t, 1]) / n",
    "systematic": "(np.arange(n) + u[0, t, 1]) / n",
}


def snippet(run: FilterRun) -> str:
    settings, model, is_unsigned = run.settings, run.problem.model, run.problem.is_unsigned
    values = ", ".join("np.nan" if math.isnan(y) else f"{y:.15g}" for y in run.problem.series.values)
    q, r, mean, variance = map(snippets.literal, (model.q, model.r, model.first_mean, model.first_sd**2))
    drift = "0.95 * x + 0.4 * np.sin(t / 4)" if is_unsigned else "x"
    if settings.proposal == "optimal":
        move = _GUIDED_UNSIGNED if is_unsigned else _GUIDED
    else:
        move = _BLIND.format(sensor="np.abs(x)" if is_unsigned else "x")
    body = f"centre, v = ({drift}, q) if t else (np.full(n, {mean}), {variance}){move}{_NORMALISE.lstrip()}"
    if settings.resample in _POINTS:
        # At a threshold of 1, rounding must not make equal weights look uneven.
        threshold = snippets.literal(min(settings.threshold, 0.999999999))
        body += _RESAMPLE.lstrip().format(threshold=threshold, points=_POINTS[settings.resample])
    return snippets.program(
        settings.seed,
        f"y = np.array([\n{textwrap.indent(textwrap.fill(values, 100), '    ')}\n])",
        f"n, q, r = {settings.n}, {q}, {r}\nu = rng.random((n, len(y), 2))\nlog_w, loglik = np.zeros(n), 0.0\n"
        f"for t in range(len(y)):\n{textwrap.indent(body, '    ')}",
        'print("log-likelihood", loglik, "last mean", mean, "last ESS", ess)',
        generator=settings.generator,
    )
