"""What only the sample can show: that no draw counted, or that a few carry the estimate."""

import math

import numpy as np

from mcviz.arrays import Floats
from mcviz.exact.importance import ImportanceAnalysis
from mcviz.explorers.shared.unseen import is_understated, unseen_values
from mcviz.findings import Finding, Interval
from mcviz.methods.importance import WeightedDraws
from mcviz.scene import number, percent

# The estimate rests on a few draws where its parts are worth fewer than this many equal ones, and this share of n.
_FEW_DRAWS, _FEW_SHARE = 15, 0.05
# How many times too small the standard error must be: by itself, and where the estimate is off as well.
_UNDERSTATED, _UNDERSTATED_IF_OFF = 4, 2
# From this many draws on, an estimate is off if it misses by this many standard errors.
_ENOUGH_DRAWS, _OFF = 100, 5
_ADVICE = "Move or widen the proposal towards the optimal one, or raise n."


def sample_findings(
    analysis: ImportanceAnalysis,
    weighted: WeightedDraws,
    parts: Floats,
    estimate: float,
    se: float,
    hit_region: tuple[Interval, ...],
) -> tuple[Finding, ...]:
    """`parts` is what each draw carries, in any unit: h·w for the plain estimator, w for the self-normalised one."""
    n, codes = len(parts), {finding.code for finding in analysis.findings}
    if not (parts.any() and weighted.h.any()):
        if analysis.log_optimal_mass == -math.inf or "support-not-covered" in codes:
            return ()
        message = f"No draw in {n:,} landed where h·f is not 0, so the run says nothing about the answer. {_ADVICE}"
        return (Finding("no-hits", message, hit_region),)
    if not np.isfinite(parts).all() or codes & {"no-mean", "infinite-variance"}:
        return ()
    se_exact = (analysis.sd or 0) / math.sqrt(n)
    is_off = n >= _ENOUGH_DRAWS and analysis.limit is not None and abs(estimate - analysis.limit) > _OFF * se
    sizes = np.abs(parts)
    heaviest, total = int(sizes.argmax()), float(sizes.sum())
    if total**2 / float(sizes @ sizes) < min(_FEW_DRAWS, _FEW_SHARE * n):
        place, share = number(float(weighted.x[heaviest]), 3), percent(sizes[heaviest] / total, 2)
        cause = f"A few draws carry the estimate; the one at x = {place} alone carries {share}."
    elif not is_understated(se, se_exact, analysis.limit, n, _UNDERSTATED_IF_OFF if is_off else _UNDERSTATED):
        return ()
    elif se <= 1e-13 * abs(estimate):
        fault = f"Every draw gave {number(estimate)}, though other values can occur"
        return (Finding("no-hits", f"{fault}, so a standard error of 0 means nothing. {_ADVICE}"),)
    else:
        cause = unseen_values(se, se_exact)
    return (Finding("weight-collapse", f"{cause} The error band cannot be trusted. {_ADVICE}"),)
