import numpy as np
import pytest

from mcviz.methods.gibbs import gibbs
from mcviz.methods.metropolis import independence, looking_ahead, random_walk, step_by_step


def half_banana(points):
    x, y = points[..., 0], points[..., 1]
    return np.where(x > -1, -(x**2) / 2 - 2 * (y - x**2) ** 2, -np.inf)


@pytest.mark.parametrize(("n", "chains"), [(1, 1), (5, 4), (301, 1), (301, 3), (100, 32)])
def test_looking_ahead_gives_the_textbook_verdicts(n, chains):
    rng = np.random.default_rng(n)
    run = half_banana, rng.random((chains, 2)), rng.normal(size=(n, chains, 2)), np.log(rng.random((n, chains)))
    np.testing.assert_array_equal(looking_ahead(*run), step_by_step(*run))


def test_looking_ahead_rounds_as_the_textbook_does_far_from_zero():
    rng = np.random.default_rng(4)
    jumps, log_u = rng.normal(size=(500, 4, 2)), np.log(rng.random((500, 4)))
    run = lambda points: half_banana(points - 1e9), np.full((4, 2), 1e9), jumps, log_u
    np.testing.assert_array_equal(looking_ahead(*run), step_by_step(*run))


def test_a_rejected_proposal_repeats_the_point():
    rng = np.random.default_rng(1)
    walk = random_walk(half_banana, np.zeros((4, 2)), rng.normal(size=(200, 4, 2)), rng.random((200, 4)))
    assert 0.1 < walk.is_accepted.mean() < 0.6
    np.testing.assert_array_equal(walk.path[1:], np.where(walk.is_accepted[..., None], walk.proposed, walk.path[:-1]))


def exponential_chains(log_w):
    """Independent chains for Exponential(1), proposed from Exponential(1/2); the last point of each."""
    rng = np.random.default_rng(2)
    proposed = rng.exponential(2, (40, 4000, 1))
    return independence(log_w, np.ones((4000, 1)), proposed, rng.random((40, 4000))).path[-1]


def test_the_independence_sampler_needs_the_hastings_correction():
    four_se = 4 / np.sqrt(4000)
    assert exponential_chains(lambda x: -x[..., 0] / 2).mean() == pytest.approx(1, abs=four_se)
    assert exponential_chains(lambda x: -x[..., 0]).mean() == pytest.approx(2 / 3, abs=four_se)


def test_gibbs_uses_the_new_x_to_draw_y():
    from scipy.special import ndtri

    def conditional(points, axis, u):
        return 0.8 * points[:, 1 - axis] + 0.6 * ndtri(u)

    last = gibbs(conditional, np.zeros((4000, 2)), np.random.default_rng(3).random((30, 4000, 2))).path[-1]
    np.testing.assert_allclose(np.cov(last.T), [[1, 0.8], [0.8, 1]], atol=4 * np.sqrt(2 / 4000))
