"""The chains on the target, with the first one's step in beats, and the histograms that they leave."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Array, Floats
from mcviz.exact.plane.conditional import quantiles
from mcviz.exact.plane.density import Plane
from mcviz.explorers import pictures
from mcviz.explorers.mcmc import backdrop
from mcviz.explorers.mcmc.run import ChainRun
from mcviz.explorers.mcmc.target import NAMES
from mcviz.scene import Curve, Frames, Histogram, Layer, Marker, Path, Plot, Points, Segment, Style

PROPOSE, COMPARE, DECIDE = 0, 1, 2
VERDICTS = (Style("rejected", "cross", "rejected"), Style("accepted", "ring", "accepted"))
_FOLLOWED, _OTHERS, _PROPOSED = (
    Style("ink", label="chain 1"),
    Style("compare", "square", "other chains"),
    Style("proposal", "ring"),
)
_TRAIL = 30
# A curve that moves takes a row of numbers for each step, so only the first ones are drawn.
_MOST_CURVES = 200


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
    piled = (Style("muted", "dot", "burn-in", 0.3), Style("accepted", "dot", "draws", 0.35))
    layers: list[Layer] = [Points(x.every, y.every, piled, group=is_kept, size=0.8)]
    layers += _gibbs_sweep(run, x, y) if run.settings.method == "gibbs" else _plane_step(run, x, y)
    layers += _standing(x.every, y.every, *path[0].T)
    return backdrop.plane_plot(
        "The chains",
        "Contours of the target, with each chain's current point and the draws so far. The first chain is followed.",
        run.target,
        layers,
        run.sampler.proposal,
        backdrop.outside_note(run.target, path, "draws"),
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
        turn, radius = np.linspace(0, 2 * math.pi, 33), run.settings.scale
        layers.append(_riding(run, radius * np.cos(turn), radius * np.sin(turn), "step size"))
    path = run.walk.path[:, 0]
    trail = Path(path[:, 0], path[:, 1], "ink", width=1.4, opacity=0.55, window=_TRAIL, at=np.arange(len(path)))
    return [trail, *layers, *_move(run, (x.before, y.before), (x.proposed, y.proposed), (x.after, y.after))]


def _riding(run: ChainRun, x: Floats, y: Floats, label: str) -> Frames:
    """A curve that goes along with the first chain."""
    centres = np.vstack([run.walk.path[:_MOST_CURVES, 0], np.full(run.target.dimensions, np.nan)])
    up = centres[:, 1:] if run.target.dimensions == 2 else np.zeros_like(centres)
    return Frames(centres[:, :1] + x, up + y, "proposal", label=label, width=1.6, at=np.arange(len(centres)))


def _move(
    run: ChainRun, before: tuple[Floats, Floats], proposed: tuple[Floats, Floats], after: tuple[Floats, Floats]
) -> list[Layer]:
    accepted = run.walk.is_accepted[:, 0]
    unlabelled = tuple(Style(style.role) for style in VERDICTS)
    return [
        Segment(*before, *proposed, (Style("proposal"),), arrow=True, beats=(PROPOSE, COMPARE)),
        Segment(*before, *proposed, unlabelled, group=accepted, beats=(DECIDE,)),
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


def _conditionals(run: ChainRun, points: Floats, axis: int) -> Segment:
    """The density of one coordinate given the other, as a comb that stands on its line."""
    assert isinstance(run.target.law, Plane)
    shown = points[: 4 * _MOST_CURVES]
    reach = quantiles(run.target.law, shown, axis, np.array([[1e-3, 1 - 1e-3]]), 32)
    feet = shown[:, None].repeat(40, axis=1)
    feet[..., axis] = np.linspace(*np.clip(reach, *backdrop.frame_of(run.target)[axis]).T, 40).T
    logs = np.maximum(run.target.log_f(feet), -1e300)
    rise = 0.16 * np.ptp(run.target.views[1 - axis]) * np.exp(logs - logs.max(axis=1, keepdims=True))
    along, foot, tip = (
        np.concatenate([column, np.full_like(column[:1], np.nan)])[: len(points)]
        for column in (feet[..., axis], shown[:, 1 - axis], feet[..., 1 - axis] + rise)
    )
    x0, y0, x1, y1 = (foot, along, tip, along) if axis else (along, foot, along, tip)
    return Segment(x0, y0, x1, y1, (Style("proposal", label="conditional", opacity=0.6),), width=2.2, beats=(axis,))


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
    layers: list[Layer] = []
    if method == "gibbs":
        layers.append(Marker(*after, (_FOLLOWED,), size=6.0, from_x=before[0], from_y=before[1]))
    else:
        if proposal := run.sampler.proposal:
            g = pictures.exp(proposal.log_g(curve.x[:, None]))
            marks.append(Curve(curve.x, g, "proposal", "proposal g", dash="dash"))
        else:
            z = np.linspace(-3.5, 3.5, 41)
            bell = 0.3 * pictures.ceiling_of(curve.x, curve.y) * np.exp(-(z**2) / 2)
            layers.append(_riding(run, run.settings.scale * z, bell, "proposal"))
        layers += [
            Segment(before[0], 0.0, *before, (Style("ink"),), width=3, beats=(COMPARE,)),
            Segment(proposed[0], 0.0, *proposed, (Style("proposal"),), width=3, beats=(COMPARE,)),
            *_move(run, before, proposed, after),
        ]
    layers += _standing(x.every, heights[1:], path[0, :, 0], heights[0])
    description = "The target's density, with each chain's current point on it. The first chain is followed."
    plot = backdrop.marginal_plot("The chains", description, target, 0, layers, marks)
    return dataclasses.replace(plot, marks=[*pictures.places_of(run.findings, target.views[0]), *plot.marks])


def histogram(run: ChainRun, axis: int, every: Floats, is_kept: Array) -> Plot:
    name, span, burn_in = NAMES[axis], run.target.views[axis], run.settings.discarded
    edges = pictures.edges_for(span, run.values.size / 4)
    layers: list[Layer] = [Histogram(every, edges, "accepted", keep=is_kept)]
    if burn_in:
        layers.append(_burn_in_bars(every[:burn_in], edges, backdrop.marginal_curve(run.target, axis)))
    description = f"The histogram of {name} over all chains after the burn-in, growing towards the target's density."
    plot = backdrop.marginal_plot(f"Draws of {name}", description, run.target, axis, layers, _uncorrected(run))
    return dataclasses.replace(plot, note=pictures.outside_note(every[burn_in:], span))


def _burn_in_bars(draws: Floats, edges: Floats, curve: Curve) -> Frames:
    """Grey bars for the draws that will be thrown away, until they are."""
    at = pictures.checkpoints(len(draws), 80)
    width, bins = edges[1] - edges[0], len(edges) - 1
    counts = np.zeros((len(at) + 1, bins + 2))
    rows = np.searchsorted(at, np.arange(1, len(draws) + 1))[:, None]
    np.add.at(counts, (rows, np.searchsorted(edges, draws)), 1)
    # The first few would shoot off the scale.
    fewest = 8 / (width * pictures.ceiling_of(curve.x, curve.y))
    counts[:-1] = counts[:-1].cumsum(axis=0) / np.maximum(at * draws.shape[1], fewest)[:, None] / width
    return Frames(
        edges[:-1] + width / 2,
        counts[:, 1:-1],
        "muted",
        "bars",
        "burn-in",
        opacity=0.6,
        at=np.append(at, len(draws) + 1),
    )


def _uncorrected(run: ChainRun) -> list[Curve]:
    """The law f·g, which the independence sampler follows without its correction."""
    target, proposal = run.target, run.sampler.proposal
    if target.dimensions == 2 or not proposal or all(finding.code != "wrong-law" for finding in run.findings):
        return []
    curve = backdrop.marginal_curve(target, 0)
    log_mass = np.logaddexp.reduce(proposal.log_g(target.sample)) - math.log(len(target.sample))
    wrong = curve.y * pictures.exp(proposal.log_g(curve.x[:, None]) - log_mass)
    return [Curve(curve.x, wrong, "warning", "f·g", dash="dash")]
