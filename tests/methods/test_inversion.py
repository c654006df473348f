import numpy as np
import pytest
from scipy import special

from mcviz.methods import inversion


def test_the_rational_quantile_has_the_right_sign_and_error():
    assert inversion.rational_normal_quantile(np.array([0.025, 0.975])) == pytest.approx(
        [-1.96039491693, 1.96039491693]
    )
    u = special.ndtr(np.linspace(-8, 7, 30001))
    x = inversion.rational_normal_quantile(u)
    assert np.abs(x - special.ndtri(u)).max() == pytest.approx(0.000444295594422, rel=1e-5)
    assert (np.diff(x) > 0).all()


def counted_bisection(ends, u):
    low, high, tested = 0, len(ends) - 1, []
    while low < high:
        tested.append(middle := (low + high) // 2)
        low, high = (low, middle) if u <= ends[middle] else (middle + 1, high)
    return low, tested


def counted_scan(ends, u):
    for index, end in enumerate(ends[:-1]):
        if u <= end:
            return index, index + 1
    return len(ends) - 1, len(ends) - 1


@pytest.mark.parametrize("count", [1, 2, 5, 8, 9, 37])
def test_costs_are_those_of_a_search_that_is_really_carried_out(count):
    rng = np.random.default_rng(count)
    p = rng.dirichlet(np.ones(count))
    halving, scanning = inversion.bisection_search(p), inversion.sequential_search(p, inversion.likeliest_first(p))
    for u in np.append(rng.random(50), halving.ends):
        found, tested = counted_bisection(halving.ends, u)
        assert (found, len(tested)) == (halving.interval_of(u), halving.comparisons[found])
        assert [cut for cut in inversion.bisection_path(np.array([found]), count)[0] if cut >= 0] == tested
        found, comparisons = counted_scan(scanning.ends, u)
        assert (found, comparisons) == (scanning.interval_of(u), scanning.comparisons[found])
