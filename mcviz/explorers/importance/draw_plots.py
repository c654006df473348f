"""The weighted draws, under the curves of the target, the proposal and h."""

import math
from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.density import Density
from mcviz.densities.formula import Formula
from mcviz.exact.expectation import integrand
from mcviz.exact.importance import ImportanceAnalysis
from mcviz.explorers.importance.course import Heights
from mcviz.explorers.importance.run import ImportanceRun
from mcviz.explorers.shared import pictures
from mcviz.findings import Interval
from mcviz.scene import Axis, Curve, Marker, Plot, Points, Segment, Style

PROPOSE, WEIGH = 0, 1
_SMALLEST_DOT, _LARGEST_DOT = 0.4, 6.0
_DRAWS = (Style("estimate", "dot", "area ∝ weight", 0.5), Style("muted", "ring", "h·w = 0", 0.55))


@lru_cache(maxsize=64)
def span_of(target: Density, proposal: Density) -> Interval:
    view = pictures.span_of(target, proposal) if math.isfinite(target.log_mass) else proposal.view()
    return pictures.padded(*view, share=0.02)


def draws_plot(run: ImportanceRun, heights: Heights) -> Plot:
    weighted, span = run.weighted, span_of(run.target, run.proposal)
    curves, y_axis = _curves(run.target, run.proposal, run.h, run.analysis, run.settings.is_self_normalised)
    x, g_at = pictures.spread_out(weighted.x, run.target), heights.g
    # Any even spread of heights will do; this one uses up no uniforms.
    height = g_at * (0.03 + 0.94 * (np.arange(1, len(x) + 1) * math.sqrt(2) % 1))
    size, is_idle = _sizes(weighted.log_w), weighted.h == 0
    return Plot(
        "Weighted draws",
        "Draws spread under the proposal, each with an area in proportion to its weight, beside the target and h.",
        Axis("x", *span),
        y_axis,
        [*pictures.places_of(run.findings, span), *curves],
        [
            Points(x, height, _DRAWS[: 1 + is_idle.any()], group=is_idle, size=size),
            Segment(x, 0.0, x, g_at, (Style("proposal"),), dash="dot", width=1.6),
            Marker(x, g_at, (Style("proposal", "diamond"),), size=4.5),
            Marker(x, heights.f, (Style("target", "diamond"),), size=4.5, beats=(WEIGH,)),
            Marker(x, height, (Style("ink", "ring"),), from_y=g_at, beats=(PROPOSE,)),
            Marker(x, height, (Style("ink", "ring"),), text="w = {w}", beats=(WEIGH,)),
        ],
        note=pictures.outside_note(weighted.x, span),
    )


@lru_cache(maxsize=32)
def _curves(
    target: Density, proposal: Density, h: Formula, analysis: ImportanceAnalysis, is_self_normalised: bool
) -> tuple[tuple[Curve, ...], Axis]:
    """With an axis for their heights."""
    grid = pictures.grid_for(span_of(target, proposal), target, proposal)
    g, log_f = pictures.exp(proposal.logpdf(grid.at)), target.log_f(grid.at)
    has_mass = math.isfinite(target.log_mass)
    f = pictures.exp(log_f - target.log_mass) if has_mass else _fitted(log_f, g)
    f_label = "target f" if abs(target.log_mass) < 1e-6 else "target f/Z" if has_mass else "f, rescaled"
    values = np.where(np.isfinite(log_f), h(grid.at), np.nan)
    centre = analysis.exact if is_self_normalised else 0.0
    optimal = [] if centre is None else _optimal(target, h, centre, analysis, grid)
    top = pictures.ceiling_of(grid.x, f, g)
    top = max([top, *(min(2.2 * top, pictures.ceiling_of(grid.x, curve.y)) for curve in optimal)])
    size, dips = pictures.ceiling_of(grid.x, np.abs(values), headroom=1.0), (values < 0).any()
    curves = (
        Curve(
            grid.x, np.clip(values / size, -10, 10) * (0.3 if dips else 0.8) * top, "function", "h, rescaled", width=1.6
        ),
        Curve(grid.x, g, "proposal", "proposal g"),
        Curve(grid.x, f, "target", f_label, width=3),
        *optimal,
    )
    return curves, Axis("probability" if target.is_discrete else "density", -0.33 * top if dips else 0, top)


def _fitted(log_values: Floats, beside: Floats) -> Floats:
    finite = log_values[np.isfinite(log_values)]
    return pictures.exp(log_values - (np.quantile(finite, 0.9) if finite.size else 0)) * 0.6 * float(beside.max())


def _sizes(log_w: Floats) -> Floats:
    """Radii for areas in proportion to the weights. The heaviest draw fits, and the lightest can still be seen."""
    counted = log_w[np.isfinite(log_w)]
    usual = max(*pictures.quantiles(counted, 0.9), counted.max() - 2 * math.log(_LARGEST_DOT)) if counted.size else 0.0
    return np.maximum(pictures.exp((log_w - usual) / 2), _SMALLEST_DOT).astype(np.float32)


def _optimal(
    target: Density, h: Formula, centre: float, analysis: ImportanceAnalysis, grid: pictures.Grid
) -> list[Curve]:
    """The proposal of least variance, in proportion to |h − centre|·f, where there is one."""
    log_mass = _log_optimal_mass(target, h, centre) if centre else analysis.log_optimal_mass
    if not math.isfinite(log_mass):
        return []
    with np.errstate(divide="ignore", invalid="ignore"):
        density = pictures.exp(np.log(np.abs(h(grid.at) - centre)) + target.log_f(grid.at) - log_mass)
    label = f"optimal |{'h − μ' if centre else 'h'}|·f"
    return [Curve(grid.x, np.nan_to_num(density), "accepted", label, dash="dash", width=2)]


@lru_cache(maxsize=64)
def _log_optimal_mass(target: Density, h: Formula, centre: float) -> float:
    size = target.integral(integrand(target, h)[0] - centre, target.factor, over=target.pieces)
    return size.log_absolute if size.is_finite else math.nan
