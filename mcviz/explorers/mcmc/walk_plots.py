"""The chains on the target, with the first one's step in beats."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Array, Floats
from mcviz.exact.plane.conditional import quantiles
from mcviz.exact.plane.density import Plane
from mcviz.explorers.mcmc import backdrop
from mcviz.explorers.mcmc.run import ChainRun
from mcviz.explorers.shared import pictures
from mcviz.scene import Curve, Layer, Marker, Outline, Path, Plot, Points, Segment, Style

PROPOSE, COMPARE, DECIDE = 0, 1, 2
VERDICTS = (Style("rejected", "cross"), Style("accepted", "ring"))
_FOLLOWED, _OTHERS, _PROPOSED = (
    Style("ink", label="chain 1"),
    Style("compare", "square", "other chains"),
    Style("proposal", "ring"),
)
_TRAIL = 30
# A conditional density takes a row of numbers for each step, so only the first ones are drawn.
_MOST_CONDITIONALS = 800


@dataclass(frozen=True, eq=False)
class Columns:
    """One coordinate of the run, made once so that layers share it. All but `every` follow the first chain."""

    every: Floats
    before: Floats
    proposed: Floats
    after: Floats

    @classmethod
    def of(cls, run: ChainRun, axis: int) -> "Columns":
        path = run.walk.path[..., axis]
        return cls(path[1:], path[:-1, 0], run.walk.proposed[:, 0, axis], path[1:, 0])


def plane_walk(run: ChainRun, x: Columns, y: Columns, is_kept: Array) -> Plot:
    path = run.walk.path
    piled = (Style("muted", opacity=0.3), Style("accepted", "dot", "draws", 0.35))
    layers: list[Layer] = [Points(x.every, y.every, piled, group=is_kept, size=0.8)]
    layers += _standing(x.every, y.every, *path[0].T)
    layers += _gibbs_sweep(run, x, y) if run.settings.method == "gibbs" else _plane_step(run, x, y)
    return backdrop.plane_plot(
        "The chains",
        "Contours of the target, with each chain's current point and the draws so far. The first chain is followed.",
        run.target,
        layers,
        run.sampler.proposal,
        backdrop.small_print(run, run.sampler.proposal, path, "draws"),
    )


def _standing(x: Floats, y: Floats, x_start: Floats, y_start: Floats) -> list[Layer]:
    """All chains before the first step, and after it those that are not followed."""
    chains = len(x_start)
    is_first = np.broadcast_to(np.arange(chains) == 0, (max(len(x), 2), chains))
    only_at_start, others = np.array([[1.0], [np.nan]]), (_OTHERS if chains > 1 else Style("compare"),)
    return [
        Marker(x_start * only_at_start, y_start * only_at_start, (*others, _FOLLOWED), is_first, 5.0, at=np.arange(2)),
        Marker(x, y, others, group=is_first, size=4.0),
    ]


def _plane_step(run: ChainRun, x: Columns, y: Columns) -> list[Layer]:
    layers: list[Layer] = []
    if run.settings.method == "metropolis":
        turn, radius = np.linspace(0, 2 * math.pi, 65), run.settings.scale
        circle = radius * np.cos(turn), radius * np.sin(turn)
        layers.append(Outline(*circle, "proposal", x.before, y.before, label="step size", width=1.5, fill=0.08))
    path = run.walk.path[:, 0]
    trail = Path(path[:, 0], path[:, 1], "ink", width=1.4, opacity=0.55, window=_TRAIL, at=np.arange(len(path)))
    return [trail, *layers, *_move(run, (x.before, y.before), (x.proposed, y.proposed), (x.after, y.after))]


def _move(
    run: ChainRun, before: tuple[Floats, Floats], proposed: tuple[Floats, Floats], after: tuple[Floats, Floats]
) -> list[Layer]:
    accepted = run.walk.is_accepted[:, 0]
    return [
        Segment(*before, *proposed, (Style("proposal"),), arrow=True, beats=(PROPOSE, COMPARE)),
        Segment(*before, *proposed, VERDICTS, group=accepted, beats=(DECIDE,)),
        Marker(*proposed, (_PROPOSED,), from_x=before[0], from_y=before[1], beats=(PROPOSE,)),
        Marker(*proposed, (_PROPOSED,), text="r = {ratio}", beats=(COMPARE,)),
        Marker(*proposed, VERDICTS, group=accepted, size=10.0, beats=(DECIDE,)),
        Marker(*before, (_FOLLOWED,), size=6.0, beats=(PROPOSE, COMPARE)),
        Marker(*after, (_FOLLOWED,), size=6.0, from_x=before[0], from_y=before[1], beats=(DECIDE,)),
    ]


def _gibbs_sweep(run: ChainRun, x: Columns, y: Columns) -> list[Layer]:
    corners = run.walk.path[:, 0].repeat(2, axis=0)
    at = (np.arange(len(corners) - 1) + 1) // 2
    line = (Style("proposal"),)
    return [
        Path(corners[1:, 0], corners[:-1, 1], "ink", width=1.4, opacity=0.55, window=_TRAIL, at=at),
        Segment(-math.inf, y.before, math.inf, y.before, line, dash="dot", width=1.5, beats=(0,)),
        Segment(x.after, -math.inf, x.after, math.inf, line, dash="dot", width=1.5, beats=(1,)),
        _conditionals(run, np.column_stack([x.before, y.before]), 0),
        _conditionals(run, np.column_stack([x.after, y.before]), 1),
        Segment(x.before, y.before, x.after, y.before, (Style("ink"),), beats=(0,)),
        Segment(x.after, y.before, x.after, y.after, (Style("ink"),), beats=(1,)),
        Marker(x.after, y.before, (_FOLLOWED,), size=6.0, from_x=x.before, beats=(0,)),
        Marker(x.after, y.after, (_FOLLOWED,), size=6.0, from_y=y.before, beats=(1,)),
    ]


def _conditionals(run: ChainRun, points: Floats, axis: int) -> Outline:
    """The density of one coordinate given the other, standing on its line."""
    assert isinstance(run.target.law, Plane)
    shown = points[:_MOST_CONDITIONALS]
    # Points at quantiles follow the humps, however narrow; their midpoints reach into the valleys.
    levels = (1 - np.cos(np.linspace(0.03, math.pi - 0.03, 21))) / 2
    along = quantiles(run.target.law, shown, axis, levels[None], 32)
    along = np.sort(np.hstack([along, (along[:, 1:] + along[:, :-1]) / 2, along[:, [0, -1]]]))
    curves = shown[:, None].repeat(along.shape[1], axis=1)
    curves[..., axis] = along
    # The ends are there twice, to bring the curve down to the line.
    logs = np.maximum(run.target.log_f(curves[:, 1:-1]), -1e300)
    room = 0.16 * np.ptp(run.target.views[1 - axis])
    curves[:, 1:-1, 1 - axis] += room * np.exp(logs - logs.max(axis=1, keepdims=True))
    curves = np.concatenate([curves, np.full_like(curves[:1], np.nan)])[: len(points)]
    return Outline(curves[..., 0], curves[..., 1], "proposal", label="conditional", fill=0.3, beats=(axis,))


def line_walk(run: ChainRun, x: Columns) -> Plot:
    """In one dimension the chains ride on the target's curve, so that the ratio is one of heights."""
    target, method, path = run.target, run.settings.method, run.walk.path

    def height(points: Floats) -> Floats:
        return pictures.exp(target.log_f(points) - target.law.log_mass)

    heights = height(path)
    before, after = (x.before, heights[:-1, 0]), (x.after, heights[1:, 0])
    proposed = x.proposed, height(run.walk.proposed[:, 0])
    curve = backdrop.marginal_curve(target, 0)
    marks: list[Curve] = []
    layers = _standing(x.every, heights[1:], path[0, :, 0], heights[0])
    if method == "gibbs":
        layers.append(Marker(*after, (_FOLLOWED,), size=6.0, from_x=before[0], from_y=before[1]))
    else:
        if proposal := run.sampler.proposal:
            g = pictures.exp(proposal.log_g(curve.x[:, None]))
            marks.append(Curve(curve.x, g, "proposal", "proposal g", dash="dash"))
        else:
            z = np.linspace(-4, 4, 81)
            bell = backdrop.peak_of(target, 0) / 3 * np.exp(-(z**2) / 2)
            reach = run.settings.scale * z
            layers.append(Outline(reach, bell, "proposal", x.before, label="proposal", width=1.5, fill=0.1))
        layers += [
            Segment(before[0], 0.0, *before, (Style("ink"),), width=3, beats=(COMPARE,)),
            Segment(proposed[0], 0.0, *proposed, (Style("proposal"),), width=3, beats=(COMPARE,)),
            *_move(run, before, proposed, after),
        ]
    description = "The target's density, with each chain's current point on it. The first chain is followed."
    plot = backdrop.marginal_plot("The chains", description, target, 0, layers, marks)
    places = pictures.places_of(run.findings, target.views[0])
    return dataclasses.replace(plot, marks=[*places, *plot.marks], note=backdrop.fitted_note(run, run.sampler.proposal))
