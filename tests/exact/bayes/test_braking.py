"""The prior predictive of braking distances."""

import numpy as np
import pytest
from scipy import stats

from mcviz.exact.bayes.braking import Braking

SPEEDS = np.array([10.0, 20.0, 30.0])


def test_reference_values():
    prior = Braking((0.1, 0.3), (0, 0.005), (0.5, 2))
    assert prior.mean(SPEEDS) == pytest.approx([2.25, 5, 8.25])
    assert prior.variance(SPEEDS) == pytest.approx([2.10416666667, 3.41666666667, 6.4375])
    assert prior.cdf(np.zeros(1), SPEEDS) == pytest.approx([0.058112245879, 0.00413645177607, 0.000295096977927])


def test_fixed_parameters_leave_a_normal():
    prior, law = Braking((0.2, 0.2), (0, 0), (1.5, 1.5)), stats.norm(0.2 * SPEEDS, 1.5)
    assert prior.cdf(np.array([3.0]), SPEEDS) == pytest.approx(law.cdf(3), abs=1e-6)
    assert prior.quantile(0.025, SPEEDS) == pytest.approx(law.ppf(0.025), abs=1e-3)


def test_no_noise_leaves_a_uniform():
    prior = Braking((-1, 3), (0, 0), (0, 1e-6))
    assert prior.cdf(np.array([0.0, 40, -31]), SPEEDS) == pytest.approx([0.25, 0.75, 0], abs=1e-6)
