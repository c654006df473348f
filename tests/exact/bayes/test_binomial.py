"""The Beta-binomial model."""

import numpy as np
import pytest
from scipy import stats

from mcviz.exact.bayes.binomial import Binomial


def test_two_in_seven_under_a_flat_prior():
    model = Binomial(2, 7, 1, 1)
    assert np.exp([model.log_likelihood_max, model.log_evidence]) == pytest.approx([0.318744740712, 1 / 8])
    assert np.exp(model.log_evidence_of_power(2)) == pytest.approx(21**2 / (15 * 1001))
    assert (model.mode[0], model.covariance[0, 0]) == pytest.approx((2 / 7, 2 / 7 * 5 / 7 / 7))


def test_prediction_and_quantiles():
    model = Binomial(3, 10, 4.3, 4.9)
    assert model.predictive(7)[2] == pytest.approx(0.249063327917)
    assert model.quantiles(0, np.array([0.025, 0.975])) == pytest.approx([0.183117724647, 0.600926645626])


@pytest.mark.parametrize("model", [Binomial(0, 5, 0.5, 0.5), Binomial(0, 0, 0.1, 3), Binomial(3, 10**7, 1, 1)])
def test_the_grid_gives_probabilities(model):
    law = stats.beta(*model.shapes)
    assert model.grid.probability(lambda theta: theta[:, 0] > law.ppf(0.3)) == pytest.approx(0.7, abs=1e-4)
    assert model.density(0, np.array([law.mean(), -1])) == pytest.approx([law.pdf(law.mean()), 0])


@pytest.mark.parametrize(("counts", "mode"), [((0, 5), [0]), ((5, 5), [1]), ((0, 0), None)])
def test_a_mode_at_an_end_has_no_covariance(counts, mode):
    model = Binomial(*counts, 1, 1)
    assert model.covariance is None
    assert (model.mode if mode is None else model.mode.tolist()) == mode
