"""The panels that show how resampling picks particles."""

import math

import numpy as np

from mcviz.explorers.particle_filter.cloud import RESAMPLE, WEIGH, Cloud
from mcviz.explorers.particle_filter.run import FilterRun
from mcviz.methods.resampling import lookups
from mcviz.scene import Axis, Frames, Marker, Plot, Segment, Style

_MOST_STAIRS = 20


def resampling_plots(run: FilterRun, cloud: Cloud) -> dict[str, Plot]:
    """The first particles only, since a staircase with hundreds of steps is a line."""
    particles, n = run.particles, run.settings.n
    count = min(n, _MOST_STAIRS)
    due, index = n * particles.w[:, :count], np.arange(1.0, count + 1)
    tops = np.cumsum(due, axis=1)
    stairs = np.repeat(np.column_stack([np.zeros(len(due)), tops]), 2, axis=1)[:, :-1]
    heights, picked = np.full((2, len(due), min(n, 2 * count)), np.nan)
    for t in np.flatnonzero(particles.is_resampled):
        heights[t] = n * np.sort(lookups(run.settings.resample, particles.u[t]))[: heights.shape[1]]
        picked[t] = np.sort(particles.picks[t])[: heights.shape[1]] + 1
    heights, picked = np.where(picked <= count, [heights, picked], np.nan)
    copies = cloud.copies[:, :count]
    got = np.where(particles.is_resampled[:, None], copies, np.nan)
    axis = Axis("particle", 0.3, count + 0.7)
    note = f"the first {count} of {n:,} particles" if count < n else ""
    fates = (Style("accepted", label="copies made"), Style("rejected", "cross", "dropped"))
    return {
        "stairs": Plot(
            "Picking by cumulative weight",
            "A staircase with a step as high as each weight. Each arrow picks the particle whose step it meets.",
            axis,
            Axis("cumulative weight × n", 0, 1.03 * min(n, 2 * count)),
            [],
            [
                Frames(np.repeat(np.arange(count + 1.0), 2)[1:], stairs, "estimate", beat=WEIGH),
                Segment(
                    -math.inf,
                    heights,
                    picked,
                    heights,
                    (Style("accepted", label="picks"),),
                    width=1.4,
                    arrow=True,
                    beats=(RESAMPLE,),
                ),
            ],
            note,
        ),
        "copies": Plot(
            "Copies",
            "For each particle, the copies that its weight earns on average, and those that resampling made.",
            axis,
            Axis("copies", -0.2, max(3.0, math.ceil(np.quantile(due.max(axis=1), 0.95))) + 2.3),
            [],
            [
                Frames(index, due, "estimate", "bars", "weight × n", beat=WEIGH),
                Marker(np.tile(index, (len(due), 1)), got, fates, group=copies == 0, size=5.0, beats=(RESAMPLE,)),
            ],
            note,
        ),
    }
