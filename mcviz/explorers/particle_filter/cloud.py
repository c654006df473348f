"""The particles that are drawn one by one, and what happens to them in each beat."""

from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Floats, Integers
from mcviz.explorers.particle_filter.run import FilterRun
from mcviz.methods.particle_filter import Particles
from mcviz.scene import Style

MOVE, WEIGH, RESAMPLE = 0, 1, 2
MOVED, WEIGHED, KEPT, DROPPED = (
    Style("proposal", opacity=0.6),
    Style("estimate", opacity=0.55),
    Style("accepted", opacity=0.6),
    Style("rejected", "cross", opacity=0.7),
)
_FEWEST_SHOWN, _MOST_SHOWN, _MOST_CELLS = 20, 90, 50_000


@dataclass(frozen=True, eq=False)
class Cloud:
    """Each array is (times, particles shown). Weights are times n, so that 1 is a fair share.

    A particle comes from `before` with `w_before`, moves to `x` and is weighed to `w`. Resampling may drop it; its
    place is taken by the particle at `after`, which had `w_picked`.

    `copies` covers all n particles: how many of each go on.
    """

    before: Floats
    x: Floats
    after: Floats
    w_before: Floats
    w: Floats
    w_picked: Floats
    is_dropped: Integers
    copies: Integers
    note: str


def cloud_of(run: FilterRun) -> Cloud:
    particles = run.particles
    times, n = particles.x.shape
    count = min(n, int(np.clip(_MOST_CELLS // times, _FEWEST_SHOWN, _MOST_SHOWN)))
    shown = np.tile(np.linspace(0, n - 1, count).round().astype(np.int64), (times, 1))
    rows = np.arange(times)[:, None]
    # Once a few particles carry the estimate, a sample without the heaviest would show none of them.
    if count < n:
        heaviest = particles.w.argmax(axis=1)
        is_left_out = ~(shown == heaviest[:, None]).any(axis=1)
        shown[is_left_out, 0] = heaviest[is_left_out]
    picks, parents = particles.picks[rows, shown], particles.picks[rows - 1, shown]
    w, w_before = n * particles.w[rows, shown], n * particles.w[rows - 1, shown]
    before = particles.x[rows - 1, parents]
    before[0] = run.problem.model.first_mean
    w_before[np.append(True, particles.is_resampled[:-1])] = 1
    copies = _copies(particles)
    return Cloud(
        before=before,
        x=particles.x[rows, shown],
        after=particles.x[rows, picks],
        w_before=w_before,
        w=w,
        w_picked=n * particles.w[rows, picks],
        is_dropped=(copies[rows, shown] == 0).astype(np.int64),
        copies=copies,
        note=f"{count} of the {n:,} particles" if count < n else "",
    )


def _copies(particles: Particles) -> Integers:
    copies = np.ones(particles.picks.shape, np.int64)
    for t in np.flatnonzero(particles.is_resampled):
        copies[t] = np.bincount(particles.picks[t], minlength=len(copies[t]))
    return copies
