import numpy as np
import pytest

from mcviz.methods import transforms


def test_box_muller_has_the_jacobian_two_pi_over_u1():
    u1, u2 = np.random.default_rng(1).uniform(0.05, 0.95, (2, 20))
    at, across, up = (np.array(transforms.box_muller(u1 + a, u2 + b)) for a, b in ((0, 0), (1e-7, 0), (0, 1e-7)))
    (a, b), (c, d) = (across - at) / 1e-7, (up - at) / 1e-7
    assert np.abs(a * d - b * c) == pytest.approx(2 * np.pi / u1, rel=1e-4)


def test_the_largest_radius_of_box_muller():
    radii, _ = transforms.box_muller(2.0 ** np.array([-32, -53]), np.zeros(2))
    assert radii == pytest.approx([6.66043688926, 8.57167434865])


def test_digits_and_fractions_undo_each_other():
    lows = np.arange(16) / 16
    digits = transforms.binary_digits(lows + 0.03, 4)
    assert np.bincount(digits.sum(axis=1)).tolist() == [1, 4, 6, 4, 1]
    assert transforms.binary_fraction(digits).tolist() == lows.tolist()
