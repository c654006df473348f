"""What only the sample can show: that no draw counted, or that a few carry the estimate."""

import math

import numpy as np

from mcviz.arrays import Floats
from mcviz.exact.importance import ImportanceAnalysis
from mcviz.findings import Finding, Interval
from mcviz.methods.importance import WeightedDraws
from mcviz.scene import number, percent

# The estimate rests on a few draws where its parts are worth fewer than this many equal ones, and this share of n.
_FEW_DRAWS, _FEW_SHARE = 15, 0.05
# Chance alone does not make the standard error of this many draws so many times too small.
_ENOUGH_DRAWS, _UNDERSTATED = 100, 4
_ADVICE = "Move or widen the proposal towards the optimal one, or raise n."


def sample_findings(
    analysis: ImportanceAnalysis,
    weighted: WeightedDraws,
    parts: Floats,
    se: float,
    se_exact: float | None,
    hit_region: tuple[Interval, ...],
) -> tuple[Finding, ...]:
    """`parts` is what each draw carries, in any unit: h·w for the plain estimator, w for the self-normalised one."""
    n = len(parts)
    if not (parts.any() and weighted.h.any()):
        is_unreachable = any(finding.code == "support-not-covered" for finding in analysis.findings)
        if analysis.log_optimal_mass == -math.inf or is_unreachable:
            return ()
        message = f"No draw in {n:,} landed where h·f is not 0, so the run says nothing about the answer. {_ADVICE}"
        return (Finding("no-hits", message, hit_region),)
    if not np.isfinite(parts).all() or any(item.code in ("no-mean", "infinite-variance") for item in analysis.findings):
        return ()
    sizes = np.abs(parts)
    heaviest, total = int(sizes.argmax()), float(sizes.sum())
    place = float(weighted.x[heaviest])
    if total**2 / float(sizes @ sizes) < min(_FEW_DRAWS, _FEW_SHARE * n):
        share = percent(sizes[heaviest] / total, 2)
        cause = f"A few draws carry the estimate; the one at x = {number(place, 3)} alone carries {share}."
    elif se_exact and n >= _ENOUGH_DRAWS and se_exact > _UNDERSTATED * se + 1e-9 * abs(analysis.exact or 0):
        cause = (
            f"Draws too rare to have shown up would outweigh the rest: the true standard error is "
            f"{number(se_exact, 2)}, not {number(se, 2)}."
        )
    else:
        return ()
    return (Finding("weight-collapse", f"{cause} The error band cannot be trusted. {_ADVICE}"),)
