"""The exact mean and variance of h(X, Y), or why none is claimed."""

import dataclasses
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.formula import Formula
from mcviz.densities.tree import Number, Sum
from mcviz.errors import InputError
from mcviz.exact import verdicts
from mcviz.exact.plane.density import Plane, budget_for, landmarks_of
from mcviz.exact.plane.sweep import Sweep, judge, sweep
from mcviz.findings import Finding

_NO_MEAN = Finding(
    "no-mean",
    "The integral of |h|·f grows without limit as the range widens, so there is no mean and the estimate never "
    "settles. Try a bounded h.",
)
_NO_VARIANCE = Finding(
    "infinite-variance",
    "The mean exists, but the integral of h²·f grows without limit as the range widens. The estimate converges "
    "slowly, in jumps, and its error band is not valid. Try a bounded h.",
)
_UNSURE_VARIANCE = Finding(
    "undecided",
    "The analysis could not settle whether h has a finite variance, so the error band may not be valid. "
    "Try a bounded h.",
)


@dataclass(frozen=True)
class Moments:
    """A moment is None where it is infinite or undecided, and a finding then says which."""

    mean: float | None
    variance: float | None
    findings: tuple[Finding, ...] = ()


@lru_cache(maxsize=64)
def moments(plane: Plane, h: Formula) -> Moments:
    """Of h under f/mass, to about four digits of its spread."""
    values = h(*plane.sample.T)
    # A few of the sample's points may sit exactly on a pole.
    if np.isnan(values).mean() > 0.02 or np.isnan(h(*_nudged(plane).T)).any():
        raise InputError("h is undefined where the target has mass. Multiply h by a condition such as (x>0).")
    if not plane.is_settled:
        return Moments(None, None, (verdicts.undecided("the integral of the target"),))
    middle = float(np.sort(values)[np.isfinite(values).sum() // 2])
    if not math.isfinite(middle):
        raise InputError("h is too large for floating-point numbers where the target has mass. Rescale it.")
    if not h.variables:
        return Moments(middle, 0.0)
    # Measured from its median, h keeps its digits. Each side is integrated alone, so that nothing cancels unseen.
    offset = Formula("", Sum((h.tree, Number(-middle))))
    above, below = _sweeps(plane, h, offset, side=1), _sweeps(plane, h, offset, side=-1)
    log_spread = max(above[0].log_total, below[0].log_total)
    found = {judge(*above, log_spread), judge(*below, log_spread)}
    if "infinite" in found:
        return Moments(None, None, (_NO_MEAN,))
    if "undecided" in found or log_spread - plane.log_mass > 300:
        return Moments(None, None, (verdicts.undecided("the mean"),))
    shift = _value(above, plane) - _value(below, plane)
    # Digits beyond the fourth of the spread are noise.
    mean = round(middle + shift, 3 - math.floor(max(log_spread - plane.log_mass, -700) / math.log(10))) + 0.0
    if abs(mean) < 1e-4 * math.exp(log_spread - plane.log_mass):
        mean = 0.0
    squares = _sweeps(plane, h, offset, side=0)
    if (verdict := judge(*squares)) == "finite" and squares[0].log_total - plane.log_mass < 700:
        return Moments(mean, max(_value(squares, plane) - shift**2, 0.0))
    return Moments(mean, None, (_NO_VARIANCE if verdict == "infinite" else _UNSURE_VARIANCE,))


def _nudged(plane: Plane) -> Floats:
    """The sample, moved off any round numbers but kept where f is positive."""
    points = plane.sample + 1e-7 * np.array([plane.rulers[0].scale, -0.618 * plane.rulers[1].scale])
    return np.asarray(points[plane.log_f(*points.T) > -np.inf])


def _sweeps(plane: Plane, h: Formula, offset: Formula, side: int) -> tuple[Sweep, Sweep]:
    """Of f times the part of `offset` that has this sign; for side 0, of f times its square."""

    def log_integrand(x: Floats, y: Floats) -> Floats:
        sign, log_size = offset.signed_log(x, y)
        return plane.log_f(x, y) + (np.where(sign == side, log_size, -np.inf) if side else 2 * log_size)

    rulers = [dataclasses.replace(ruler, landmarks=ruler.landmarks + landmarks_of(h)) for ruler in plane.rulers]
    budget = budget_for(plane.formula, h)
    return sweep(log_integrand, rulers, 0, budget), sweep(log_integrand, rulers, 1, budget)


def _value(sweeps: tuple[Sweep, Sweep], plane: Plane) -> float:
    return sum(math.exp(each.log_total - plane.log_mass) for each in sweeps) / 2
