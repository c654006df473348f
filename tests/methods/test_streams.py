import numpy as np
import pytest
from scipy.special import ndtr

from mcviz.errors import InputError
from mcviz.methods.lcg import NAMED, Lcg
from mcviz.methods.streams import Stream

GENERATORS = [None, NAMED["randu"], NAMED["minstd"], NAMED["mmix"]]


def test_first_values_never_change():
    assert Stream(1).uniforms(3).tolist() == [0.5118216247002567, 0.9504636963259353, 0.14415961271963373]
    assert Stream(1).branch(0).uniforms(2).tolist() == [0.6990345474368357, 0.17433552137309583]
    assert (Stream(1, NAMED["randu"]).uniforms(2) * 2**31).tolist() == [65539, 393225]
    assert Stream(1, NAMED["randu"]).branch(0).uniforms(1)[0] * 2**31 == 1094167979


@pytest.mark.parametrize("generator", GENERATORS)
def test_calls_continue_one_run_row_by_row(generator):
    stream = Stream(2**64 - 1, generator)
    parts = [stream.uniforms(5), stream.uniforms(0), stream.uniforms(4, 3), ndtr(stream.normals(2, 2))]
    assert [part.shape for part in parts] == [(5,), (0,), (4, 3), (2, 2)]
    assert stream.used == 21
    whole = Stream(2**64 - 1, generator).uniforms(100)
    np.testing.assert_allclose(np.concatenate([part.ravel() for part in parts]), whole[:21], rtol=1e-12)


@pytest.mark.parametrize(
    "generator", [Lcg(0, 0, 2), Lcg(1, 1, 2), Lcg(0, 0, 2**64), Lcg(0, 2**64 - 1, 2**64), Lcg(0, 2**60 - 2, 2**60 - 1)]
)
def test_extreme_states_stay_inside(generator):
    uniforms = Stream(0, generator).uniforms(4)
    for values in (uniforms, 1 - uniforms):
        assert np.all((values > 0) & (values < 1))
    assert np.all(np.isfinite(Stream(0, generator).normals(4)))


@pytest.mark.parametrize("generator", GENERATORS)
def test_branches_are_uncorrelated_and_leave_the_stream_alone(generator):
    n, stream = 10_000, Stream(1, generator)
    sides = [stream.branch(0), stream.branch(1), stream.branch(0).branch(0), stream.branch(0).branch(1)]
    runs = [source.uniforms(n) for source in [*sides, stream]]
    assert np.array_equal(runs[-1], Stream(1, generator).uniforms(n))
    assert np.array_equal(runs[0], stream.branch(0).uniforms(n))
    assert np.abs(np.corrcoef(runs) - np.eye(5)).max() < 4 / np.sqrt(n)


@pytest.mark.parametrize("seed", [-1, 2**64])
def test_seed_out_of_range(seed):
    with pytest.raises(InputError, match="seed"):
        Stream(seed)
