"""The disc in the cube, and the same points seen along the disc."""

import numpy as np

from mcviz.explorers.variance_reduction.entrants import Lap
from mcviz.explorers.variance_reduction.lanes import Lane
from mcviz.explorers.variance_reduction.set_pieces import GAP, NORMAL, RADIUS, disc_coordinates
from mcviz.scene import Area, Axis, Cube, Curve, Marker, Plot, Points, Style

# Turning more than this is slow without a graphics card.
_MOST_IN_CUBE = 2000


def cube(lane: Lane, lap: Lap) -> Cube:
    x, y, z = lap.points[:_MOST_IN_CUBE].T
    return Cube(
        f"{lane.title} in the cube",
        "The points in the unit cube. Those inside the disc have another colour.",
        x,
        y,
        z,
        ("U₁", "U₂", "U₃"),
        ("muted", "accepted"),
        lap.terms[:_MOST_IN_CUBE] > 0,
        (float(NORMAL[0]), float(NORMAL[1]), float(NORMAL[2])),
        note=f"The first {_MOST_IN_CUBE:,} points" if len(lap.terms) > _MOST_IN_CUBE else "",
    )


def side_plot(lane: Lane, lap: Lap, thickness: float) -> Plot:
    """Against the distance from the disc's axis, so that a point is inside the disc just if it is inside the box."""
    radius, height = disc_coordinates(lap.points)
    is_inside, half = lap.terms > 0, thickness / 2
    styles = (Style(lane.role, "cross", "outside", 0.6), Style("accepted", "dot", "inside"))
    ends = np.array([0.0, RADIUS])
    return Plot(
        f"{lane.title} from the side: {{{lane.key}_hits}} inside",
        "The height of each point above the disc against its distance from the disc's axis. The box is the disc.",
        Axis("distance from the disc's axis", 0, 0.8),
        Axis("height above the disc", -4 * GAP, 4 * GAP),
        [
            Area(ends, np.full(2, -half), np.full(2, half), "function", opacity=0.15),
            Curve(ends[[0, 1, 1, 0]], np.array([half, half, -half, -half]), "function", "disc", width=1.5, label_x=0),
        ],
        [Points(radius, height, styles, group=is_inside), Marker(radius, height, (Style("ink", "ring"),))],
    )
