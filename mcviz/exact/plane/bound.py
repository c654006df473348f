"""The largest value of f/g in the plane, where g draws x and y independently."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.density import Density
from mcviz.exact.plane.density import Plane

# The search may stop a little short of the top.
_LOG_MARGIN = 1e-4
_STENCIL = np.stack(np.meshgrid(*[np.linspace(-1, 1, 5)] * 2), axis=-1).reshape(-1, 2)


@dataclass(frozen=True)
class Bound:
    """Where f/g is not bounded, `log_M` covers the body of the target, so that a run can play.

    `missed` is the share of the target that g never draws from.
    """

    log_M: float
    is_bounded: bool
    missed: float


@lru_cache(maxsize=32)
def bound(plane: Plane, across: Density, up: Density) -> Bound:
    def log_ratio(points: Floats) -> Floats:
        x, y = points[..., 0], points[..., 1]
        # One law may have a pole where the other is zero.
        with np.errstate(invalid="ignore"):
            log_g = across.logpdf(x) + up.logpdf(y)
        return np.where(np.isfinite(log_g), plane.log_f(x, y) - np.nan_to_num(log_g), -np.inf)

    in_body = log_ratio(plane.sample)
    missed = float(np.mean(np.isneginf(in_body)))
    if missed == 1:
        return Bound(plane.log_mass, True, missed)
    scales = np.array([ruler.scale for ruler in plane.rulers])
    grid = np.stack(np.meshgrid(*(ruler.edges(60) for ruler in plane.rulers)), axis=-1).reshape(-1, 2)
    points = np.vstack([plane.sample, plane.ridge, grid])
    ratios = log_ratio(points)
    reach = np.maximum(*(ruler.reach(column) for ruler, column in zip(plane.rulers, points.T, strict=True)))
    near, far = np.where(reach < 10, ratios, -np.inf), ratios[(reach >= 10) & (reach < 14)]

    # Climb from many of the best places, with ever smaller steps.
    best = points[np.argsort(-near)[:400:10]]
    for step in np.geomspace(0.5, 1e-9, 50):
        tried = best[:, None] + step * scales * _STENCIL
        best = tried[np.arange(len(best)), log_ratio(tried).argmax(axis=1)]
    heights = log_ratio(best)
    top = float(heights.max())
    beside = log_ratio(best[heights.argmax()] + 1e-5 * scales * (_STENCIL + 0.11)).max()
    if top > beside + 0.5 or far.max(initial=-np.inf) > top + 0.01:
        return Bound(float(np.quantile(in_body[np.isfinite(in_body)], 0.9)), False, missed)
    return Bound(max(top, float(far.max(initial=-np.inf))) + _LOG_MARGIN, True, missed)
