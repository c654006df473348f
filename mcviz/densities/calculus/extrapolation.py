"""The integral of a tail that oscillates, or that has no series."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from mcviz.arrays import Floats
from mcviz.densities.calculus.quadrature import FAILED, Area, SignedLog, integrate

_MAX_OCTAVES = 140

# The jumps and kinks between two places, where there is more mass than a given log. None if they cannot be found.
Cuts = Callable[[float, float, float], Floats | None]


def extrapolate(integrand: SignedLog, rungs: Floats, heights: Floats, cuts: Cuts, body: Area, max_panels: int) -> Area:
    """The integral from rungs[0] to infinity, known to converge. The rungs are eight to an octave.

    `heights` has the log of about how much mass there is at each rung.

    The integrand is faded out smoothly, an octave later each time. That silences any oscillation, and leaves
    partial sums that approach their limit like a sum of geometric sequences, which can be extrapolated.
    """
    ahead = np.maximum.accumulate(heights[::-1])[::-1]
    total, best = Area(), FAILED
    partial_sums: list[Area] = []
    for octave in range(min(_MAX_OCTAVES, (rungs.size - 17) // 8)):
        whole = body + total
        if ahead[8 * octave] <= whole.log_absolute - 42:
            return total
        step = _faded_octave(
            integrand, cuts, float(rungs[8 * octave]), octave == 0, whole.log_absolute - 26, max_panels
        )
        total += step
        if step.in_unit(max(whole.log_unit, step.log_unit)).error > 1e-7 * (body + total).absolute:
            break
        partial_sums.append(total)
        # Only once the tail is on its way down for good do the sums say where they are heading.
        if octave >= 4 and ahead[8 * octave] < heights[8 * octave - 32 : 8 * octave - 16].max():
            guess = _limit(partial_sums[-9:])
            unit = max(guess.log_unit, body.log_unit)
            if guess.in_unit(unit).error < best.in_unit(unit).error:
                best = guess
            if best.in_unit(unit).error < 1e-8 * (body + total).in_unit(unit).absolute:
                break
    return best


def _faded_octave(
    integrand: SignedLog, cuts: Cuts, start: float, is_first: bool, log_slack: float, max_panels: int
) -> Area:
    """What is gained by fading out over 2·start..4·start instead of start..2·start."""

    def windowed(t: Floats) -> tuple[Floats, Floats]:
        sign, log_size = integrand(t)
        fade_in = 0.0 if is_first else special.log_ndtr(16 * (t / start - 1.5))
        return sign, log_size + fade_in + special.log_ndtr(16 * (1.5 - t / (2 * start)))

    if (inner := cuts(start, 4 * start, log_slack - 14)) is None:
        return FAILED
    edges = np.union1d(start * np.linspace(1, 4, 13), inner[(inner > start) & (inner < 4 * start)])
    return integrate(windowed, edges[:-1], edges[1:], max_panels, log_slack)


def _limit(partial_sums: list[Area]) -> Area:
    """By Wynn's epsilon algorithm. Each even column is a better sequence; the steadiest one is believed."""
    last = partial_sums[-1]
    column = np.array([area.in_unit(last.log_unit).signed for area in partial_sums])
    before = np.zeros(column.size + 1)
    value, error = last.signed, math.inf
    with np.errstate(all="ignore"):
        for order in range(column.size - 2):
            if order % 2 == 0 and (spread := float(np.ptp(column[-3:]))) < error:
                value, error = float(column[-1]), spread
            before, column = column, before[1:-1] + 1 / np.diff(column)
    return Area(value, max(last.absolute, abs(value)), last.error + error, last.log_unit)
