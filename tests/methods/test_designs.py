import numpy as np
import pytest
from scipy import stats

from mcviz.methods import designs
from mcviz.methods.streams import Stream

RANDOM = [designs.antithetic, lambda u: designs.stratified(u, 7), designs.sobol]


def uniforms(runs, n, dim):
    return Stream(5).uniforms(runs, n * dim).reshape(runs, n, dim)


@pytest.mark.parametrize("design", RANDOM)
def test_more_draws_only_add_points(design):
    u = uniforms(3, 300, 1)
    for n in (1, 2, 33):
        assert np.array_equal(design(u[:, :n]), design(u)[:, :n])


@pytest.mark.parametrize("design", RANDOM)
@pytest.mark.parametrize("stuck", [2.0**-53, 1 - 2.0**-53])
def test_points_stay_inside_whatever_the_uniforms(design, stuck):
    points = design(np.full((1, 64, 1), stuck))
    assert 0 < points.min() <= points.max() < 1


def test_each_round_has_one_point_in_every_stratum():
    strata = (designs.stratified(uniforms(1, 21, 1), 7) * 7).astype(int)
    assert strata.ravel().tolist() == list(range(7)) * 3


@pytest.mark.parametrize("across", range(9))
def test_sobol_points_fill_every_elementary_box_once(across):
    for points in designs.sobol(uniforms(4, 256, 2)):
        boxes = (points * [2**across, 2 ** (8 - across)]).astype(int)
        assert len(np.unique(boxes, axis=0)) == 256


def test_each_sobol_point_is_uniform_over_the_scramblings():
    points = designs.sobol(uniforms(2000, 12, 2))
    for index in (0, 5, 11):
        counts = np.histogram2d(*points[:, index].T, bins=6, range=[[0, 1]] * 2)[0]
        assert stats.chisquare(counts.ravel()).pvalue > 1e-4


def test_sobol_has_the_variance_of_nested_scrambling():
    """For t(u) = u that is 1/(12·n³)."""
    means = designs.sobol(uniforms(4000, 32, 1)).mean(axis=(1, 2))
    assert np.mean((means - 0.5) ** 2) * 12 * 32**3 == pytest.approx(1, abs=4 * (2 / 4000) ** 0.5)
