import numpy as np
import pytest

from mcviz.methods.blocks import BLOCK, in_blocks
from mcviz.methods.running import final_mean, root_mean_square, running_mean
from mcviz.methods.streams import Stream

AT = np.array([1, 2, 7, 8, 50])


@pytest.mark.parametrize(("offset", "unit"), [(0, 1), (1e9, 1), (0, 1e-200)])
def test_means_match_numpy_also_far_from_zero_and_where_squares_underflow(offset, unit):
    values = offset + Stream(1).uniforms(50, 3)
    expected_means = [values[:count].mean(axis=0) for count in AT]
    expected_ses = [(values - offset)[:count].std(axis=0, ddof=1) / count**0.5 for count in AT[1:]]
    for means, ses in (running_mean(unit * values, at=AT), (part[AT - 1] for part in running_mean(unit * values))):
        assert means / unit == pytest.approx(np.array(expected_means), rel=1e-14)
        assert ses[1:] / unit == pytest.approx(np.array(expected_ses))
        assert np.isnan(ses[0]).all()


def test_only_flagged_values_count():
    values, counted = np.array([np.nan, 1.0, 9.0, 3.0]), np.array([False, True, False, True])
    assert running_mean(values, counted)[0] == pytest.approx([np.nan, 1, 1, 2], nan_ok=True)
    assert np.ravel(running_mean(values, counted, at=np.array([4]))) == pytest.approx([2, 1])


def test_a_missing_column_does_not_hide_tiny_values():
    values = np.array([[np.nan, 1e-200], [np.nan, 7e-200]])
    assert final_mean(values)[1][1] / 1e-200 == pytest.approx(3)
    assert root_mean_square(values.T)[1] / 1e-200 == pytest.approx(5)


@pytest.mark.parametrize("n", [1, BLOCK, 2 * BLOCK + 1])
def test_blocks_give_what_the_whole_would(n):
    rows = Stream(2).uniforms(n, 2)
    sums, is_rising = in_blocks(lambda block: (block.sum(axis=1), block[:, 0] < block[:, 1]), rows)
    assert np.array_equal(sums, rows.sum(axis=1))
    assert np.array_equal(rows[is_rising], rows[rows[:, 0] < rows[:, 1]])
