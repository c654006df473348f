"""The panels of rejection sampling: the proposals, the accepted draws and the acceptance rate."""

import math
from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Floats
from mcviz.explorers.rejection.run import RejectionRun
from mcviz.explorers.shared import pictures
from mcviz.explorers.shared.bands import EARLY_SWINGS, Z_95
from mcviz.findings import Interval
from mcviz.scene import (
    Area,
    Axis,
    Band,
    Curve,
    Histogram,
    Mark,
    Marker,
    Path,
    Plot,
    Points,
    Rule,
    Segment,
    Style,
)

PROPOSE, DECIDE = 0, 1
VERDICTS = (Style("rejected", "cross", "rejected", 0.7), Style("accepted", "dot", "accepted"))


@dataclass(frozen=True, eq=False)
class Heights:
    """Of each draw and of f above it, and of both curves over `grid`; in a `unit` where a float could not hold them."""

    height: Floats
    f: Floats
    span: Interval
    grid: pictures.Grid
    f_curve: Floats
    envelope: Floats
    unit: str


def heights_of(run: RejectionRun) -> Heights:
    span = pictures.padded(*pictures.span_of(run.target, run.proposal), share=0.02)
    grid = pictures.grid_for(span, run.target, run.proposal)
    log_f, log_envelope = run.target.log_f(grid.at), run.log_M + run.proposal.logpdf(grid.at)
    log_unit, unit = pictures.unit_of(float(log_envelope.max()))
    logs = run.proposals.log_height, run.proposals.log_f, log_f, log_envelope
    height, f, f_curve, envelope = (pictures.exp(values - log_unit) for values in logs)
    return Heights(height, f, span, grid, f_curve, envelope, unit)


def envelope_plot(run: RejectionRun, heights: Heights) -> Plot:
    span, grid, f, envelope = heights.span, heights.grid, heights.f_curve, heights.envelope
    proposals, height = run.proposals, heights.height
    x, roof = pictures.spread_out(proposals.x, run.target), height / proposals.u
    marks: list[Mark] = [
        *pictures.places_of(run.findings, span),
        Area(grid.x, np.minimum(f, envelope), envelope, "rejected", "wasted", opacity=0.07),
        Curve(grid.x, envelope, "proposal", "envelope M·g"),
        Curve(grid.x, f, "target", "target f", width=3),
    ]
    if run.verdict.failing:
        marks.insert(0, Area(grid.x, np.minimum(f, envelope), f, "warning", "lost", hatched=True))
    top = pictures.ceiling_of(grid.x, f, envelope)
    return Plot(
        "Proposals",
        "Points spread evenly under the envelope. Dots under the target are accepted; crosses above it are rejected.",
        Axis("x", *span),
        Axis(f"height{heights.unit}", 0, top),
        marks,
        [
            Points(x, height, VERDICTS, group=proposals.is_accepted),
            Segment(x, 0.0, x, roof, (Style("proposal"),), dash="dot", width=1.6),
            Marker(x, heights.f, (Style("target", "diamond"),), size=4.5, beats=(DECIDE,)),
            Marker(x, height, (Style("ink", "ring"),), from_y=roof, beats=(PROPOSE,)),
            Marker(x, height, VERDICTS, group=proposals.is_accepted, size=8.0, beats=(DECIDE,)),
        ],
        note=pictures.outside_note(proposals.x, span, "proposals"),
    )


def histogram_plot(run: RejectionRun) -> Plot:
    target, proposals = run.target, run.proposals
    span = target.view()
    grid = pictures.grid_for(span, target, run.proposal)
    curves = [Curve(grid.x, pictures.exp(target.logpdf(grid.at)), "target", "target", width=3)]
    if run.verdict.log_accepted_mass < target.log_mass - 1e-4:
        log_kept = np.minimum(target.log_f(grid.at), run.log_M + run.proposal.logpdf(grid.at))
        wrong = pictures.exp(log_kept - max(run.verdict.log_accepted_mass, -1e300))
        curves.append(Curve(grid.x, wrong, "warning", "what you get", dash="dash"))
    edges = pictures.edges_for(span, run.verdict.acceptance * len(proposals.x), target.is_discrete)
    top = pictures.ceiling_of(grid.x, *(curve.y for curve in curves), headroom=1.3)
    return Plot(
        "Accepted draws",
        "The histogram of the accepted draws, growing towards the target's density.",
        Axis("x", *span),
        Axis("probability" if target.is_discrete else "density", 0, top),
        curves,
        [
            Histogram(proposals.x, edges, "accepted", keep=proposals.is_accepted),
            Marker(
                proposals.x,
                0.0,
                (Style("accepted", opacity=1),),
                group=~proposals.is_accepted,
                size=5.0,
                from_y=math.inf,
                beats=(DECIDE,),
            ),
        ],
        note=pictures.outside_note(proposals.x[proposals.is_accepted], span),
    )


def rate_plot(run: RejectionRun, rate: Floats) -> Plot:
    exact, steps = run.verdict.acceptance, len(rate)
    at = pictures.checkpoints(steps)
    reach = Z_95 * np.sqrt(exact * (1 - exact) / at)
    top = max(2.5 * exact, 1.5 * float(rate[-1]), 1e-12)
    is_whole = top > 0.7
    return Plot(
        "Acceptance so far",
        "The share of proposals accepted so far, settling on the exact rate.",
        pictures.steps_axis(steps, "proposals", log=True),
        Axis("share", 0, 1.04 if is_whole else top),
        [Rule("exact", y=exact, label="exact")],
        [
            Band(None, exact - reach, exact + reach, "exact", f"± {Z_95} se", opacity=0.08, at=at),
            Path(None, rate, "estimate"),
        ],
        note="" if is_whole else EARLY_SWINGS,
    )
