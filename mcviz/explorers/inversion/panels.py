"""The panels that inversion's methods share: the uniforms, the CDF, and the way between them."""

import math
from collections.abc import Sequence

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.density import Density
from mcviz.explorers.shared import pictures
from mcviz.explorers.shared.sampling import CURRENT, Law
from mcviz.findings import Interval
from mcviz.scene import Axis, Curve, Histogram, Layer, Mark, Marker, Plot, Rule, Segment, Style, View

LAND, INVERT, DROP = 0, 1, 2
BEATS = ("Uniform", "Invert", "Drop")
UNIFORM = (Style("proposal"),)
U_RANGE = (-0.02, 1.04)
U_TICKS = ((0.0, "0"), (0.25, "0.25"), (0.5, "0.5"), (0.75, "0.75"), (1.0, "1"))
U_EDGES = np.linspace(0, 1, 21)
U_AXIS = Axis("u", *U_RANGE, ticks=U_TICKS)


def cdf_view(name: str, title: str, corner: str) -> View:
    return View(name, title, f"uniforms cdf / {corner} histogram", columns=(1, 2.6), rows=(1.25, 1))


def uniforms_plot(title: str, u: Floats, beat: int, marks: Sequence[Mark] = (), top: float = 2.0) -> Plot:
    return Plot(
        title,
        "The histogram of u, lying on its side so that it shares the vertical axis of the CDF.",
        Axis("density", 0, top),
        U_AXIS,
        [Rule("target", x=1.0, label="uniform", dash="solid"), *marks],
        [
            Histogram(u, U_EDGES, "proposal", horizontal=True, beat=beat),
            Marker(math.inf, u, UNIFORM, size=6.0, beats=tuple(range(beat, DROP + 1))),
        ],
    )


def cdf_marks(target: Density, span: Interval) -> list[Mark]:
    """F, and for a continuous law the paths of the deciles: even steps in u become uneven steps in x."""
    grid = pictures.grid_for(span, target)
    if target.is_discrete:
        return [staircase(grid.at, target.cdf(grid.at))]
    levels = np.arange(1, 10) / 10
    deciles, gap = target.ppf(levels), np.full(9, np.nan)
    x = np.column_stack([np.full(9, span[0]), deciles, deciles, gap]).ravel()
    y = np.column_stack([levels, levels, np.full(9, U_RANGE[0]), gap]).ravel()
    return [Curve(x, y, "muted", width=1, opacity=0.4), Curve(grid.x, target.cdf(grid.at), "target", "F", width=3)]


def staircase(x: Floats, heights: Floats) -> Curve:
    """A CDF that jumps to each height at each x."""
    corners = np.concatenate([[x[0] - 1], np.repeat(x, 2), [x[-1] + 1]])
    return Curve(corners, np.repeat(np.append(0.0, heights), 2), "target", "F", width=3)


def cdf_plot(title: str, law: Law, marks: Sequence[Mark], layers: Sequence[Layer]) -> Plot:
    description = "The target's CDF, with the path of the current draw between u on one axis and x on the other."
    return Plot(title, description, law.axis("x"), Axis("F(x)", *U_RANGE, ticks=U_TICKS), marks, layers, shared_x="x")


def across_and_down(u: Floats, x: Floats) -> list[Layer]:
    return [
        Segment(-math.inf, u, x, u, UNIFORM, beats=(INVERT, DROP)),
        Segment(x, u, x, -math.inf, (Style("accepted"),), arrow=True, beats=(DROP,)),
        Marker(-math.inf, u, UNIFORM, size=6.0, text="u = {u}", beats=(LAND, INVERT, DROP)),
        Marker(x, u, CURRENT, size=6.0, from_x=-math.inf, beats=(INVERT, DROP)),
    ]
