"""The weighted draws, and the estimate that they give."""

import math
from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.density import Density
from mcviz.densities.formula import Formula
from mcviz.exact.expectation import integrand
from mcviz.explorers.importance.course import Estimates
from mcviz.explorers.importance.run import ImportanceRun
from mcviz.explorers.shared import pictures
from mcviz.explorers.shared.bands import error_band, first_dots
from mcviz.findings import Interval
from mcviz.scene import (
    Axis,
    Curve,
    Layer,
    Marker,
    Path,
    Plot,
    Points,
    Rule,
    Segment,
    Style,
    number,
)

PROPOSE, WEIGH = 0, 1
_SMALLEST_DOT, _LARGEST_DOT = 0.4, 6.0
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
            Points(x, height, _DRAWS[: 1 + is_idle.any()], group=is_idle, size=size),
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
    """Radii for areas in proportion to the weights. The heaviest draw fits, and the lightest can still be seen."""
    counted = log_w[np.isfinite(log_w)]
    usual = max(np.quantile(counted, 0.9), counted.max() - 2 * math.log(_LARGEST_DOT)) if counted.size else 0.0
    return np.maximum(pictures.exp((log_w - usual) / 2), _SMALLEST_DOT).astype(np.float32)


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
    at = pictures.checkpoints(steps, 600)
    with np.errstate(invalid="ignore", over="ignore"):
        band = error_band(estimate[at - 1], estimates.se[at - 1], at, is_valid=not run.findings)
    layers: list[Layer] = [band, Path(None, estimate, "estimate", "importance"), first_dots(estimate)]
    rival = None
    if estimates.baseline is not None:
        layers.insert(0, Path(None, estimates.baseline, "compare", "plain Monte Carlo", width=1.6))
        rival = estimates.baseline[at - 1][at > steps / 30]
    later = at > math.sqrt(steps) / 4
    own = [band.low[later], band.high[later], estimate[-1:]]
    return Plot(
        "Estimate",
        "The running estimate with its band, beside plain Monte Carlo from the target and the exact value.",
        pictures.steps_axis(steps, log=True),
        Axis(
            f"estimate{estimates.suffix}",
            *_range_for(own, rival, estimates),
        ),
        [] if estimates.exact is None else [Rule("exact", y=estimates.exact, label="exact", width=1.4)],
        layers,
        note=_gain_note(estimates.gain),
    )


def _range_for(own: list[Floats], rival: Floats | None, estimates: Estimates) -> Interval:
    """Room for the estimate and the exact value; for its start and the rival as long as that leaves it a shape."""
    values = np.concatenate(own)
    values = values[np.abs(values) < 1e300]
    ends = [*(np.quantile(values, [0.02, 0.98]) if values.size else ()), *values[-1:]]
    ends += [] if estimates.exact is None else [estimates.exact]
    low, high = min(ends, default=0.0), max(ends, default=0.0)
    start = estimates.estimate[:10]
    start = np.clip(start[np.isfinite(start)], low - 1.5 * (high - low), high + 1.5 * (high - low))
    ends = [low, high, *start]
    if rival is not None and (rival := rival[np.abs(rival) < 1e300]).size:
        reach = 12 * (high - low) if high - low > 1e-9 * abs(high) else math.inf
        ends += list(np.clip(np.quantile(rival, [0.03, 0.97]), low - reach, high + reach))
    return pictures.padded(float(min(ends)), float(max(ends)), 0.12)


def _gain_note(gain: float | None) -> str:
    if gain is None or not 1e-300 < gain < 1e300 or 0.95 < gain < 1.05:
        return ""
    times, way = (gain, "fewer") if gain > 1 else (1 / gain, "more")
    return f"needs [[exact:{number(times, 3)}]] times {way} draws than plain Monte Carlo"
