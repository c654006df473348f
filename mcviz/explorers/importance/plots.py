"""The plots of importance sampling."""

import math
from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.density import Density
from mcviz.densities.formula import Formula
from mcviz.exact.expectation import integrand
from mcviz.explorers import pictures
from mcviz.explorers.importance.course import Estimates, Health
from mcviz.explorers.importance.run import ImportanceRun
from mcviz.findings import Interval
from mcviz.methods.weights import pareto_limit
from mcviz.scene import (
    Axis,
    Band,
    Curve,
    Histogram,
    Layer,
    Mark,
    Marker,
    Path,
    Plot,
    Points,
    Region,
    Rule,
    Segment,
    Style,
    number,
    percent,
)

PROPOSE, WEIGH = 0, 1
_Z = 1.959964
_LOG_DECADES = 12
_DRAWS = (Style("estimate", "dot", "area ∝ weight", 0.5), Style("muted", "ring", "h·w = 0", 0.55))


def span_of(run: ImportanceRun) -> Interval:
    if math.isfinite(run.target.log_mass):
        return pictures.padded(*pictures.span_of(run.target, run.proposal), share=0.02)
    return pictures.padded(*run.proposal.view(), share=0.02)


def draws_plot(run: ImportanceRun) -> Plot:
    weighted, span = run.weighted, span_of(run)
    grid = pictures.grid_for(span, run.target, run.proposal)
    g, log_f = pictures.exp(run.proposal.logpdf(grid.at)), run.target.log_f(grid.at)
    has_mass = math.isfinite(run.target.log_mass)
    f = pictures.exp(log_f - run.target.log_mass) if has_mass else _fitted(log_f, g)
    f_label = "target f" if abs(run.target.log_mass) < 1e-6 else "target f/Z" if has_mass else "f, rescaled"
    h = np.where(np.isfinite(log_f), run.h(grid.at), np.nan)
    optimal = _optimal(run, grid, log_f, h)
    top = pictures.ceiling_of(grid.x, f, g)
    top = max([top, *(min(2.2 * top, pictures.ceiling_of(grid.x, curve.y)) for curve in optimal)])
    h_size = pictures.ceiling_of(grid.x, np.abs(h), headroom=1.0)
    h_shown = np.clip(h / h_size, -10, 10) * (0.3 if (h < 0).any() else 0.8) * top

    x, g_at = pictures.spread_out(weighted.x, run.target), pictures.exp(run.proposal.logpdf(weighted.x))
    f_at = pictures.exp(weighted.log_f - run.target.log_mass) if has_mass else np.full_like(x, np.nan)
    # Any even spread of heights will do; this one uses up no uniforms.
    height = g_at * (0.03 + 0.94 * (np.arange(1, len(x) + 1) * math.sqrt(2) % 1))
    size, is_idle = _sizes(weighted.log_w), weighted.h == 0
    return Plot(
        "Weighted draws",
        "Draws spread under the proposal, each with an area in proportion to its weight, beside the target and h.",
        Axis("x", *span),
        Axis("probability" if run.target.is_discrete else "density", -0.33 * top if (h < 0).any() else 0, top),
        [
            *pictures.places_of(run.findings, span),
            Curve(grid.x, h_shown, "function", "h, rescaled", width=1.6),
            Curve(grid.x, g, "proposal", "proposal g"),
            Curve(grid.x, f, "target", f_label, width=3),
            *optimal,
        ],
        [
            Points(x, height, _DRAWS, group=is_idle, size=size),
            Segment(x, 0.0, x, g_at, (Style("proposal"),), dash="dot", width=1.6),
            Marker(x, g_at, (Style("proposal", "diamond"),), size=4.5),
            Marker(x, f_at, (Style("target", "diamond"),), size=4.5, beats=(WEIGH,)),
            Marker(x, height, (Style("ink", "ring"),), from_y=g_at, beats=(PROPOSE,)),
            Marker(x, height, (Style("ink", "ring"),), text="w = {w}", beats=(WEIGH,)),
        ],
        note=pictures.outside_note(weighted.x, span),
    )


def _fitted(log_values: Floats, beside: Floats) -> Floats:
    finite = log_values[np.isfinite(log_values)]
    return pictures.exp(log_values - (np.quantile(finite, 0.9) if finite.size else 0)) * 0.6 * float(beside.max())


def _sizes(log_w: Floats) -> Floats:
    """Radii for areas in proportion to the weights, within what can be drawn."""
    counted = log_w[np.isfinite(log_w)]
    usual = float(np.quantile(counted, 0.9)) if counted.size else 0.0
    return np.clip(pictures.exp((log_w - usual) / 2), 0.3, 4).astype(np.float32)


def _optimal(run: ImportanceRun, grid: pictures.Grid, log_f: Floats, h: Floats) -> list[Curve]:
    """The proposal of least variance, where there is one."""
    centre = run.analysis.exact if run.settings.is_self_normalised else 0.0
    if centre is None:
        return []
    log_mass = _log_optimal_mass(run.target, run.h, centre) if centre else run.analysis.log_optimal_mass
    if not math.isfinite(log_mass):
        return []
    with np.errstate(divide="ignore", invalid="ignore"):
        density = np.nan_to_num(pictures.exp(np.log(np.abs(h - centre)) + log_f - log_mass))
    return [Curve(grid.x, density, "accepted", f"optimal |{'h − μ' if centre else 'h'}|·f", dash="dash", width=2)]


@lru_cache(maxsize=64)
def _log_optimal_mass(target: Density, h: Formula, centre: float) -> float:
    size = target.integral(integrand(target, h)[0] - centre, target.factor, over=target.pieces)
    return size.log_absolute if size.is_finite else math.nan


def estimate_plot(run: ImportanceRun, estimates: Estimates) -> Plot:
    estimate, steps = estimates.estimate, len(estimates.estimate)
    is_valid = not run.findings
    at = pictures.checkpoints(steps, 600)
    with np.errstate(invalid="ignore", over="ignore"):
        low, high = (estimate[at - 1] + side * _Z * estimates.se[at - 1] for side in (-1, 1))
    layers: list[Layer] = [
        Band(None, low, high, "estimate", "95% band" if is_valid else "band: not valid", not is_valid, at=at),
        Path(None, estimate, "estimate", "importance"),
    ]
    rival = None
    if estimates.baseline is not None:
        layers.insert(0, Path(None, estimates.baseline, "compare", "plain Monte Carlo", width=1.6))
        rival = estimates.baseline[at - 1][at > steps / 30]
    later = at > math.sqrt(steps) / 4
    return Plot(
        "Estimate",
        "The running estimate with its band, beside plain Monte Carlo from the target and the exact value.",
        pictures.steps_axis(steps, log=True),
        Axis(f"estimate{estimates.suffix}", *_range_for([low[later], high[later], estimate[-1:]], rival, estimates)),
        [] if estimates.exact is None else [Rule("exact", y=estimates.exact, label="exact", width=1.4)],
        layers,
        note=_gain_note(estimates.gain),
    )


def _range_for(own: list[Floats], rival: Floats | None, estimates: Estimates) -> Interval:
    """Room for the estimate and the exact value, and for the rival as long as that leaves the estimate a shape."""
    values = np.concatenate(own)
    values = values[np.abs(values) < 1e300]
    ends = [*(np.quantile(values, [0.02, 0.98]) if values.size else ()), *values[-1:]]
    ends += [] if estimates.exact is None else [estimates.exact]
    low, high = min(ends, default=0.0), max(ends, default=0.0)
    if rival is not None and (rival := rival[np.abs(rival) < 1e300]).size:
        reach = 12 * (high - low) if high - low > 1e-9 * abs(high) else math.inf
        first, last = np.clip(np.quantile(rival, [0.03, 0.97]), low - reach, high + reach)
        low, high = min(low, first), max(high, last)
    return pictures.padded(float(low), float(high), 0.15)


def _gain_note(gain: float | None) -> str:
    if gain is None or not 1e-300 < gain < 1e300 or 0.95 < gain < 1.05:
        return ""
    times = f"{number(gain, 3)} times fewer" if gain > 1 else f"{number(1 / gain, 3)} times more"
    return f"needs [[exact:{times}]] draws than plain Monte Carlo"


def weights_plot(run: ImportanceRun) -> Plot:
    log_w, is_log = run.weighted.log_w, run.settings.weight_axis == "log"
    log_unit, unit = pictures.unit_of(float(log_w.max()))
    w = pictures.exp(log_w - log_unit)
    top, note = float(w.max()) or 1.0, ""
    if is_log:
        bottom = min(max(float(w.min()), top * 10.0**-_LOG_DECADES), top / 10) / 1.1
        edges = np.geomspace(bottom, 1.1 * top, 41)
        if share := float(np.mean(w < bottom)):
            note = f"{percent(share, 2)} of the weights are smaller still"
    else:
        edges = np.linspace(0, 1.05 * top, 43)
    tallest = float(np.histogram(w, edges)[0].max())
    return Plot(
        "Weights",
        "The histogram of the weights, with counts on a log scale so that a single huge weight shows.",
        Axis(f"w = f/g{unit}", edges[0], edges[-1], log=is_log),
        Axis("draws", 0.5, max(2 * tallest, 12), log=True),
        layers=[
            Histogram(w, edges, "estimate", scale="count"),
            Marker(w, -math.inf, (Style("ink", "triangle"),), size=5.0, from_y=math.inf, beats=(WEIGH,)),
        ],
        note=note,
    )


def ess_plot(run: ImportanceRun, health: Health) -> Plot:
    limit = run.analysis.ess_fraction
    return Plot(
        "How even the weights are",
        "ESS/n and the largest weight's share as the run goes on. A huge weight drops one and lifts the other.",
        pictures.steps_axis(len(health.ess), log=True),
        Axis("share", 0, 1.05),
        [] if limit is None else [Rule("exact", y=limit, label="limit of ESS/n", width=1.4)],
        [
            Path(None, health.largest_share, "rejected", "largest weight", dash="dot", width=2),
            Path(None, health.ess_share, "estimate", "ESS/n"),
        ],
    )


def pareto_plot(health: Health) -> Plot:
    k, steps = health.pareto_k[np.isfinite(health.pareto_k)], len(health.ess)
    marks: list[Mark] = [Region(pareto_limit(steps), math.inf, "warning", "too heavy", horizontal=True)]
    return Plot(
        "Pareto k",
        "The fitted shape of the tail of the weights as the run goes on.",
        pictures.steps_axis(steps, log=True),
        Axis("k", *pictures.padded(k.min(initial=0.0), k.max(initial=1.1))),
        marks,
        [Path(None, health.pareto_k, "estimate", at=health.pareto_at)],
        note="" if k.size else "the largest weights are too few or too equal to fit a tail",
    )
