"""Where each method puts its points, and what it averages there."""

from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.explorers.shared import pictures
from mcviz.explorers.shared.spans import curve_span, span_of
from mcviz.explorers.variance_reduction.entrants import Lap, Term
from mcviz.explorers.variance_reduction.lanes import EVALUATE, PLACE, Lane, lane_ticks
from mcviz.explorers.variance_reduction.run import RaceRun
from mcviz.findings import Finding, Interval
from mcviz.methods.control import controlled_means
from mcviz.methods.designs import midpoints
from mcviz.scene import Axis, Curve, Layer, Mark, Marker, Plot, Points, Rule, Segment, Style

U_GRID = midpoints(600)
_MOST_POINTS = 64
CELLS = 8


def shown_terms(lap: Lap) -> Floats:
    """With a control, each term less the control times the slope fitted so far."""
    if lap.control is None:
        return lap.terms
    slopes = controlled_means(lap.terms, lap.control, np.arange(1, len(lap.terms) + 1))[1]
    return lap.terms - slopes * lap.control


@lru_cache(maxsize=64)
def term_curve(term: Term, is_paired: bool) -> tuple[Floats, Interval]:
    """Over `U_GRID`, with a range for its heights; if paired, averaged with its mirror image."""
    curve = term(U_GRID[:, None])
    return _with_span((curve + curve[::-1]) / 2 if is_paired else curve)


def _with_span(curve: Floats) -> tuple[Floats, Interval]:
    curve = np.where(np.isfinite(curve), curve, np.nan)
    return curve, curve_span(U_GRID, curve)


def _curve_of(lane: Lane) -> tuple[Floats, Interval]:
    """What the method averages in effect, as a function of the uniform."""
    entrant, lap = lane.record.entrant, lane.record.lap
    curve, span = term_curve(entrant.term, entrant.design == "antithetic")
    if not (entrant.control and lap and lap.control is not None):
        return curve, span
    slope = controlled_means(lap.terms, lap.control, np.array([len(lap.terms)]))[1]
    return _with_span(curve - slope * entrant.control(U_GRID[:, None]))


def _places(run: RaceRun) -> list[Mark]:
    """Where the findings point, carried over from x to the uniform."""
    typed = run.problem.typed
    if typed is None:
        return []
    half = 0.5 * typed.target.is_discrete
    moved = [
        Finding(
            finding.code,
            "",
            tuple((float(typed.target.cdf(lo - half)), float(typed.target.cdf(hi))) for lo, hi in finding.where),
        )
        for finding in run.findings
    ]
    return [*pictures.places_of(moved, (0, 1))]


def terms_plot(run: RaceRun, lanes: list[Lane], terms: dict[str, Floats]) -> Plot:
    marks, drawn = _places(run), set()
    layers: list[Layer] = []
    heights: list[float] = []
    for lane in lanes:
        entrant = lane.record.entrant
        # Methods that only place their points better share the plain curve.
        identity = entrant.term, entrant.control, entrant.design == "antithetic"
        if identity not in drawn:
            drawn.add(identity)
            curve, span = _curve_of(lane)
            heights += span
            marks.append(Curve(U_GRID, curve, lane.role, lane.title + (" pair" if identity[2] else ""), lane.dash))
        if lane.u:
            layers.append(Marker(lane.u[0], terms[lane.key], lane.style, size=6.0, beats=(EVALUATE,)))
    return Plot(
        "What each averages: the flatter, the better",
        "The term of each method as a function of the uniform. All have the same mean, and differ in their spread.",
        Axis("uniform U", -0.01, 1.01),
        Axis("term", *span_of(np.array(heights))),
        marks,
        layers,
    )


def points_plot(run: RaceRun, lanes: list[Lane]) -> Plot:
    count = min(run.settings.n, _MOST_POINTS)
    layers: list[Layer] = []
    for (height, _), lane in zip(lane_ticks(lanes), lanes, strict=True):
        if lap := lane.record.lap:
            u = lap.points[:count, 0]
            layers += [
                Points(u, np.full(count, height), (Style(lane.role, opacity=0.6),), size=0.75, beat=PLACE),
                Segment(lane.u[0], height - 0.3, lane.u[0], height + 0.3, lane.style, width=2.5),
            ]
        else:
            cells = np.arange(1, count + 1)[:, None]
            u = (np.arange(count) + 0.5) / cells
            rows = np.full((count, count), int(height))
            layers.append(Marker(np.where(u < 1, u, np.nan), rows, (Style(lane.role),), size=2.0, at=cells[:, 0]))
    return Plot(
        f"Where the first {count} points fall",
        "One row per method, with its first points between 0 and 1. A bar marks the current draw.",
        Axis("uniform U", -0.01, 1.01),
        Axis("", 0.5, len(lanes) + 0.5, ticks=lane_ticks(lanes)),
        (),
        layers,
    )


def square_plot(lane: Lane) -> Plot:
    u, v = lane.u
    lines = [k / CELLS for k in range(1, CELLS)]
    ticks = ((0.0, "0"), (0.5, "0.5"), (1.0, "1"))
    return Plot(
        f"{lane.title}: {{{lane.key}_empty}} of {CELLS**2} cells empty",
        "The points so far in the unit square, over a grid of equal cells.",
        Axis("U₁", 0, 1, ticks=ticks),
        Axis("U₂", 0, 1, ticks=ticks),
        [Rule("muted", x, y, dash="solid", width=0.5) for k in lines for x, y in ((k, None), (None, k))],
        [Points(u, v, (Style(lane.role),), beat=PLACE), Marker(u, v, (Style("ink", "ring"),))],
        equal=True,
    )


def empty_cells(points: Floats) -> Floats:
    """How many cells of the square are still empty, at every step."""
    cells = (points * CELLS).astype(np.int64) @ np.array([CELLS, 1])
    firsts = np.unique(cells, return_index=True)[1]
    return (CELLS**2 - np.cumsum(np.bincount(firsts, minlength=len(points)))).astype(float)
