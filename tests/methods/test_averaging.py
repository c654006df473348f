import numpy as np
import pytest

from mcviz.methods.averaging import quantiles_at, uniforms_of_runs
from mcviz.methods.control import controlled_means
from mcviz.methods.streams import Stream

AT = np.array([1, 2, 7, 8, 50])


def test_quantiles_match_numpy():
    values, levels = Stream(2).uniforms(50), np.array([0.025, 0.5, 0.975])
    expected = [np.quantile(values[:count], levels, method="inverted_cdf") for count in AT]
    assert np.array_equal(quantiles_at(values, AT, levels), expected)


def test_runs_differ_and_are_extended_by_more_draws_and_more_runs():
    few, many = (np.concatenate(list(uniforms_of_runs(Stream(3), *size, 2))) for size in ((5, 10), (40, 3000)))
    assert many.shape == (40, 3000, 2)
    assert np.array_equal(few, many[:5, :10])
    assert len(np.unique(many[:, 0, 0])) == 40


def test_a_controlled_mean_is_the_intercept_of_a_regression():
    u = Stream(4).uniforms(50)
    means, slopes = controlled_means(np.exp(u), u - 0.5, AT)
    assert (slopes[-1], means[-1]) == pytest.approx(np.polyfit(u - 0.5, np.exp(u), 1))
    assert (slopes[1], means[1]) == pytest.approx((0, np.exp(u[:2]).mean()))


def test_a_control_that_has_not_varied_yet_is_ignored():
    means, slopes = controlled_means(np.arange(50.0), np.full(50, -0.1), AT)
    assert not slopes.any()
    assert means[-1] == 24.5
