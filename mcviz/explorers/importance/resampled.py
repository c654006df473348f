"""Sampling importance resampling: the weighted draws so far, turned into unweighted ones."""

import math
from dataclasses import dataclass

import numpy as np

from mcviz.explorers.importance.course import Heights
from mcviz.explorers.importance.draw_plots import span_of
from mcviz.explorers.importance.run import ImportanceRun, log_mass_reached, resample, resampling_uniforms
from mcviz.explorers.shared import pictures
from mcviz.methods.weights import scaled
from mcviz.scene import Axis, Curve, Frames, Histogram, Plot, Value

_FRAMES = 44


@dataclass(frozen=True, eq=False)
class Resampling:
    panels: dict[str, Plot]
    values: dict[str, Value]


def resampling_of(run: ImportanceRun, heights: Heights) -> Resampling:
    target, x = run.target, run.weighted.x
    w, _ = scaled(run.weighted.log_w)
    u = resampling_uniforms(run.settings, run.stream)
    span = span_of(target, run.proposal)
    if math.isfinite(target.log_mass) and not target.left_out(target.pieces, run.proposal):
        span = target.view()
    edges = pictures.edges_for(span, len(u) * 2, target.is_discrete)
    at = pictures.checkpoints(len(x), _FRAMES)
    # Sorted uniforms make the same picks, several times faster.
    picks = [resample(w[:step], np.sort(u[:step])) for step in at]
    bins = np.searchsorted(edges, x, side="right")
    counts = np.array([np.bincount(bins[chosen], minlength=len(edges) + 1)[1:-1] for chosen in picks])
    sizes = np.array([len(chosen) for chosen in picks])
    bars = counts / np.maximum(sizes, 1)[:, None] / np.diff(edges)

    grid = pictures.grid_for(span, target, run.proposal)
    curves = _aims(run, grid)
    top = pictures.ceiling_of(grid.x, *(curve.y for curve in curves), headroom=1.3) if curves else 0.0
    axes = Axis("x", *span), Axis("density", 0, max(top, min(1.05 * bars[-1].max(), 3 * top or math.inf)) or 1.0)
    panels = {
        "weighted": Plot(
            "The {step} draws, before and after weighting",
            "The histogram of the draws follows the proposal. With their weights it follows the target.",
            *axes,
            curves,
            [
                Histogram(x, edges, "estimate", "weighted", weights=heights.w),
                Histogram(x, edges, "proposal", "as drawn", outline=True),
            ],
            shared_x="resampling",
        ),
        "resampled": Plot(
            "{resampled} resampled by weight: [[accepted:{distinct} distinct]]",
            "The histogram of unweighted draws, picked from the weighted ones with replacement.",
            *axes,
            curves,
            [Frames((edges[1:] + edges[:-1]) / 2, bars, "accepted", "bars", at=at)],
            shared_x="resampling",
        ),
    }
    distinct = np.array([np.count_nonzero(chosen[1:] != chosen[:-1]) + bool(chosen.size) for chosen in picks])
    return Resampling(panels, {"resampled": Value(sizes, "count", at=at), "distinct": Value(distinct, "count", at=at)})


def _aims(run: ImportanceRun, grid: pictures.Grid) -> list[Curve]:
    """The target, and what the weighted draws tend to instead where the proposal misses some of it."""
    log_f, log_mass = run.target.log_f(grid.at), run.target.log_mass
    curves = [Curve(grid.x, pictures.exp(log_f - log_mass), "target", "target", width=3)] * math.isfinite(log_mass)
    log_reached = log_mass_reached(run.target, run.proposal)
    if log_reached is not None and math.isfinite(log_reached) and log_reached < log_mass - 1e-4:
        reached = np.where(np.isfinite(run.proposal.logpdf(grid.at)), pictures.exp(log_f - log_reached), 0.0)
        curves.append(Curve(grid.x, reached, "compare", "target where g draws", dash="dash"))
    return curves
