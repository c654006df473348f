"""Each entrant as the pictures need it: with a colour, and its running estimate."""

from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Floats, Integers
from mcviz.explorers.shared import pictures
from mcviz.explorers.variance_reduction.run import RaceRun, Record
from mcviz.scene import Role, Style
from mcviz.scene.theme import Dash, Shape

PLACE, EVALUATE = 0, 1
_LOOKS: tuple[tuple[Role, Dash, Shape], ...] = (
    ("compare", "solid", "dot"),
    ("proposal", "dash", "square"),
    ("accepted", "dashdot", "triangle"),
    ("rejected", "dot", "diamond"),
    ("estimate", "solid", "ring"),
    ("target", "dash", "cross"),
)
# Up to this n, a rule that starts afresh at each step is shown at all of them.
_MOST_AFRESH = 128
_PAIR = (_LOOKS[0], _LOOKS[4])


@dataclass(frozen=True, eq=False)
class Lane:
    """`path` is the first run's estimate at the steps `at`. `key` starts the names of its values.

    `u` holds the coordinates of its points. Lanes with the same points share these arrays, so that they are sent once.
    """

    record: Record
    key: str
    role: Role
    dash: Dash
    shape: Shape
    path: Floats
    at: Integers
    u: tuple[Floats, ...]

    @property
    def title(self) -> str:
        return self.record.entrant.title

    @property
    def style(self) -> tuple[Style]:
        return (Style(self.role, self.shape, opacity=1),)

    def coloured(self, words: str) -> str:
        return f"[[{self.role}:{words}]]"


def lanes_of(run: RaceRun) -> list[Lane]:
    steps, lanes = pictures.fine_steps(run.settings.n, also=run.at), []
    looks = _PAIR if len(run.records) == 2 else _LOOKS
    points: dict[tuple[str, bool], tuple[Floats, ...]] = {}
    for record, look in zip(run.records, looks, strict=False):
        if record.lap:
            path, at = record.entrant.estimates(record.lap, steps), steps
        else:
            early, is_late = steps[:_MOST_AFRESH], run.at > _MOST_AFRESH
            path = np.concatenate([record.entrant.midpoint_estimates(early), record.estimates[is_late, 0]])
            at = np.concatenate([early, run.at[is_late]])
        key = record.entrant.name.replace("-", "_")
        source = record.entrant.design, record.entrant.keeps_pcg64
        u = points.setdefault(source, tuple(record.lap.points.T) if record.lap else ())
        lanes.append(Lane(record, key, *look, np.where(np.isfinite(path), path, np.nan), at, u))
    return lanes


def lane_ticks(lanes: list[Lane], height: float = 1.0) -> tuple[tuple[float, str], ...]:
    """For an axis with one row per lane, the first on top."""
    return tuple((height * (len(lanes) - row), lane.title) for row, lane in enumerate(lanes))
