"""The words of each finding: what is wrong, where, and what to try."""

import math

from mcviz.densities.calculus.integral import Integral
from mcviz.densities.calculus.intervals import Pieces, describe, merged
from mcviz.densities.density import Density
from mcviz.errors import InputError
from mcviz.findings import Finding


def require_same_kind(target: Density, proposal: Density) -> None:
    if target.is_discrete != proposal.is_discrete:
        kind, example = ("discrete", "Poisson(5)") if target.is_discrete else ("continuous", "Cauchy(0, 1)")
        raise InputError(f"The target is {kind}, so the proposal must be {kind} too, such as {example}.")


def marked(finding: Finding, density: Density) -> Finding:
    """The finding with each infinity in `where` widened to the density's tail, so that there is something to shade."""
    if not any(lo == hi and math.isinf(lo) for lo, hi in finding.where):
        return finding
    lo, hi = density.view()
    near_lo, near_hi = lo + 0.15 * (hi - lo), hi - 0.15 * (hi - lo)
    tails = {(-math.inf, -math.inf): (-math.inf, near_lo), (math.inf, math.inf): (near_hi, math.inf)}
    return Finding(finding.code, finding.message, tuple(sorted(tails.get(place, place) for place in finding.where)))


def _place(where: Pieces) -> str:
    if where == ((-math.inf, -math.inf), (math.inf, math.inf)):
        return "in both tails"
    tails = {"as x → ∞": "in the right tail", "as x → -∞": "in the left tail", "at x": "near x"}
    words = describe(merged(where))
    for old, new in tails.items():
        words = words.replace(old, new)
    return words


def _heavier(where: Pieces) -> str:
    if all(math.isinf(lo) for lo, _ in where):
        return "Try a wider proposal, or one with heavier tails."
    return "Try a proposal with more mass there."


def no_mean(where: Pieces) -> Finding:
    message = (
        f"The integral of |h|·f is infinite {_place(where)}, so there is no mean and the estimate never settles, "
        "however many draws you take. Try a bounded h, or narrow the range."
    )
    return Finding("no-mean", message, where)


def heavy_values(where: Pieces) -> Finding:
    message = (
        f"The mean exists, but h²·f has an infinite integral {_place(where)}. The estimate converges slowly, "
        "in jumps, and its error band is not valid. Try importance sampling with more draws there."
    )
    return Finding("infinite-variance", message, where)


def heavy_weights(where: Pieces) -> Finding:
    message = (
        f"The proposal is too thin {_place(where)}: rare, huge terms make the variance infinite, "
        f"so the error band is not valid, however good the run looks. {_heavier(where)}"
    )
    return Finding("infinite-variance", message, where)


def unbounded_ratio(where: Pieces) -> Finding:
    message = (
        f"f/g grows without limit {_place(where)}, so no M·g stays above f and too few draws are accepted there. "
        f"{_heavier(where)}"
    )
    return Finding("unbounded-ratio", message, where)


def not_covered(where: Pieces, consequence: str) -> Finding:
    message = f"The proposal never draws {describe(where)}, so {consequence}. Try a proposal whose support covers it."
    return Finding("support-not-covered", message.replace("draws for x", "draws x"), where)


def too_low(where: Pieces, log_bound: float | None) -> Finding:
    advice = "Raise M."
    if log_bound is not None and abs(log_bound) < 700:
        advice = f"Raise M to {math.exp(log_bound):.6g} or more."
    message = f"M·g lies below f {describe(where)}. Too few draws are accepted there, so the result is not the target."
    return Finding("envelope-too-low", f"{message} {advice}", where)


def undecided(question: str, where: Pieces = ()) -> Finding:
    place = f" {_place(where)}" if where else ""
    message = f"The analysis could not settle {question}{place}, so no exact value is claimed."
    return Finding("undecided", f"{message} Try narrower bounds or a simpler formula.", where)


def unsettled(quantity: str, result: Integral) -> Finding:
    """For an integral that was not decided, or is too large or too small for a float."""
    if not result.is_finite:
        return undecided(f"the {quantity}", result.where)
    message = f"The {quantity} is finite, but outside the range of floating-point numbers. Rescale h or the target."
    return Finding("undecided", message)
