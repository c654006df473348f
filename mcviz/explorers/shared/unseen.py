"""What only the sample can show: that the values which matter were never drawn."""

from mcviz.densities.calculus.intervals import describe
from mcviz.densities.density import Density
from mcviz.densities.formula import Formula
from mcviz.exact.coin import where_not
from mcviz.exact.expectation import Expectation
from mcviz.findings import Finding
from mcviz.scene import number

FEWEST_TO_JUDGE = 10
# The standard error of fewer draws than this strays further by chance.
_ENOUGH_DRAWS = 50


def is_understated(se: float, se_exact: float | None, mean: float | None, n: int, factor: float = 10) -> bool:
    """Whether a run's standard error is so many times too small that neither chance nor rounding explains it."""
    if not se_exact or n < FEWEST_TO_JUDGE:
        return False
    return se_exact > factor * max(1, _ENOUGH_DRAWS / n) * se + 1e-9 * abs(mean or 0)


def unseen_values(se: float, se_exact: float | None) -> str:
    return (
        "Draws too rare to have shown up would outweigh the rest: the exact variance gives a standard error of "
        f"{number(se_exact, 2)}, not {number(se, 2)}."
    )


def no_hits(target: Density, h: Formula, exact: Expectation, value: float, n: int) -> tuple[Finding, ...]:
    """For n draws that all gave one value: a finding, unless there is no other value to be had."""
    if exact.variance == 0:
        return ()
    where = where_not(target, h, value) if value else exact.hit_region
    fault = f"{'The one draw' if n == 1 else f'All {n:,} draws'} gave {number(value)}"
    if not where or where == target.shown(target.pieces):
        message = f"{fault}, though other values can occur, so a standard error of 0 means nothing. Raise n."
        return (Finding("no-hits", message),)
    message = (
        f"{fault}, but h takes other values {describe(where, target.is_discrete)}, so a standard error of 0 means "
        "nothing. Raise n, or use importance sampling to draw there."
    )
    return (Finding("no-hits", message, where),)
