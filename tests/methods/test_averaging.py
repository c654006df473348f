import numpy as np
import pytest

from mcviz.methods.averaging import estimates_at, quantiles_at, uniforms_of_runs
from mcviz.methods.control import controlled_means
from mcviz.methods.streams import Stream

AT = np.array([1, 2, 7, 8, 50])


def test_estimates_match_numpy_also_far_from_zero():
    values = 1e9 + Stream(1).uniforms(3, 50)
    means, ses = estimates_at(values, AT)
    assert np.isnan(ses[:, 0]).all()
    for column, count in list(enumerate(AT))[1:]:
        assert means[:, column] == pytest.approx(values[:, :count].mean(axis=1), rel=1e-15)
        assert ses[:, column] == pytest.approx((values - 1e9)[:, :count].std(axis=1, ddof=1) / count**0.5)


def test_a_long_run_is_summed_in_pieces():
    values = Stream(1).uniforms(2, 50_000)
    means, ses = estimates_at(values, np.array([50_000]))
    assert means[:, 0] == pytest.approx(values.mean(axis=1), rel=1e-12)
    assert ses[:, 0] == pytest.approx(values.std(axis=1, ddof=1) / 50_000**0.5)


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
