"""Panels in which draws pile up as points, and grids that are carried from one such panel to another."""

from collections.abc import Iterable, Sequence

import numpy as np

from mcviz.arrays import Floats
from mcviz.explorers.shared.sampling import CURRENT
from mcviz.explorers.transforms.recipe import INPUT, OUTPUT
from mcviz.scene import Area, Axis, Curve, Layer, Marker, Points, Role, Style

Line = tuple[Floats, Floats]
ANGLES = np.linspace(0, 2 * np.pi, 121)


def unit_axis(label: str) -> Axis:
    return Axis(label, 0, 1, ticks=((0.0, "0"), (0.25, "0.25"), (0.5, "0.5"), (0.75, "0.75"), (1.0, "1")))


def input_points(x: Floats, y: Floats) -> list[Layer]:
    return [Points(x, y, (Style("proposal", opacity=0.6),), beat=INPUT), Marker(x, y, CURRENT)]


def output_points(x: Floats, y: Floats, start: tuple[Floats | float, Floats | float]) -> list[Layer]:
    """The current draw glides in from `start`."""
    return [
        Points(x, y, (Style("accepted", opacity=0.6),)),
        Marker(x, y, CURRENT, from_x=start[0], from_y=start[1], beats=(OUTPUT,)),
    ]


def joined(lines: Iterable[Line]) -> Line:
    """Many lines as one, with gaps between them."""
    x, y = (np.concatenate([np.append(part, np.nan) for part in parts]) for parts in zip(*lines, strict=True))
    return x, y


def grid_lines(levels: Sequence[float], along: Floats) -> Line:
    """Upright and level lines, each sampled at `along` so that a map can bend them."""
    upright = [(np.full_like(along, level), along) for level in levels]
    return joined([*upright, *((y, x) for x, y in upright)])


def grid_curve(line: Line) -> Curve:
    return Curve(*line, "muted", width=1.1, opacity=0.65)


def patch(outline: Line, role: Role, opacity: float = 0.3) -> Area:
    """The inside of a closed outline."""
    x, y = outline
    return Area(x, np.full_like(y, y[0]), y, role, opacity=opacity)


def outline_of(left: float, bottom: float, side: float) -> Line:
    """A square, closed, with enough points on each side to be bent."""
    corners, steps = np.arange(5), np.linspace(0, 4, 81)
    across, up = np.interp(steps, corners, [0, 1, 1, 0, 0]), np.interp(steps, corners, [0, 0, 1, 1, 0])
    return left + side * across, bottom + side * up
