"""The weights, and how healthy they look."""

import math

import numpy as np

from mcviz.explorers.importance.course import Health
from mcviz.explorers.importance.plots import WEIGH
from mcviz.explorers.importance.run import ImportanceRun
from mcviz.explorers.shared import pictures
from mcviz.methods.weights import pareto_limit
from mcviz.scene import (
    Axis,
    Histogram,
    Mark,
    Marker,
    Path,
    Plot,
    Region,
    Rule,
    Style,
    percent,
)

_LOG_DECADES = 12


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


def pareto_plot(run: ImportanceRun, health: Health) -> Plot:
    k, steps = health.pareto_k[np.isfinite(health.pareto_k)], len(health.ess)
    marks: list[Mark] = [Region(pareto_limit(steps), math.inf, "warning", "too heavy", horizontal=True)]
    note = "" if k.size else "the largest weights are too few or too equal to fit a tail"
    looks_bad = not run.analysis.weights_have_variance or health.pareto_k[-1] > pareto_limit(steps)
    if looks_bad and not (run.findings or run.settings.is_self_normalised):
        note = "ESS and k judge w alone. Here h·w has a finite variance."
    return Plot(
        "Pareto k",
        "The fitted shape of the tail of the weights as the run goes on.",
        pictures.steps_axis(steps, log=True),
        Axis("k", *pictures.padded(k.min(initial=0.0), k.max(initial=1.1))),
        marks,
        [Path(None, health.pareto_k, "estimate", at=health.pareto_at)],
        note=note,
    )
