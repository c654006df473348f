import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcviz.errors import InputError
from mcviz.methods.lcg import NAMED, Lcg, read_generator
from tests.exact.known_generators import iterate

RANDU_FIRST = [
    65539, 393225, 1769499, 7077969, 26542323, 95552217, 334432395, 1146624417, 1722371299, 14608041,
    1766175739, 1875647473, 1800754131, 366148473, 1022489195, 692115265, 1392739779, 2127401289, 229749723, 1559239569,
]  # fmt: skip
NAG_FIRST = [302875106592253, 458357793578900489, 130117127544889829, 214028503895537745, 129723886062288141]


@pytest.mark.parametrize(
    ("name", "first", "ten_thousandth"),
    [
        ("minstd0", [16807, 282475249, 1622650073, 984943658, 1144108930], 1043618065),
        ("minstd", [48271, 182605794, 1291394886, 1914720637, 2078669041], 399268537),
        ("randu", RANDU_FIRST, 1623524161),
        ("69069", [69070, 475628535, 3277404108, 772999773, 3877832058], 3051034865),
        ("nag", NAG_FIRST, 12882947861046081),
    ],
)
def test_known_outputs(name, first, ten_thousandth):
    states = NAMED[name].states(1, 10_000).tolist()
    assert states[: len(first)] == first
    assert states[-1] == ten_thousandth


@pytest.mark.parametrize("m", [2, 63, 2**32 - 1, 2**32, 2**32 + 1, 2**48, 10**18, 2**63 + 1, 2**64 - 1, 2**64])
def test_states_are_exact_across_blocks(m):
    a, c, seed = m * 7 // 9, m - 1, 2**64 - 3
    assert Lcg(a, c, m).states(seed, 50_001).tolist() == iterate(a, c, m, seed, 50_001)


@settings(derandomize=True, deadline=None)
@given(st.integers(2, 2**64), st.integers(0, 2**64), st.integers(0, 2**64), st.integers(0, 2**64), st.integers(0, 70))
def test_any_generator_matches_plain_iteration(m, a, c, seed, n):
    generator = Lcg(a % m, c % m, m)
    expected = iterate(a, c, m, seed, n)
    assert generator.states(seed, n).tolist() == expected
    assert generator.jump(n).step(seed) == [seed % m, *expected][-1]


def test_numpy_integers_do_not_overflow():
    generator = Lcg(np.int64(13**13), np.int64(0), np.int64(2**59))
    assert generator.states(np.int64(1), 5).tolist() == NAG_FIRST


@pytest.mark.parametrize(
    ("a", "c", "m", "setting"),
    [
        (3, 1, 0, "m"),
        (0, 0, 1, "m"),
        (3, 1, 2**64 + 1, "m"),
        (-1, 0, 8, "a"),
        (8, 0, 8, "a"),
        (3, 9, 8, "c"),
        (2.5, 0, 8, "a"),
    ],
)
def test_bad_parameters_name_their_setting(a, c, m, setting):
    with pytest.raises(InputError) as caught:
        Lcg(a, c, m)
    assert caught.value.setting == setting


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", None),
        (" PCG64 ", None),
        ("RandU", Lcg(65539, 0, 2**31)),
        ("lcg(16807, 0, 2^31-1)", NAMED["minstd0"]),
        ("LCG (13^13,0,2^59)", NAMED["nag"]),
        ("LCG(m=2^11, a=51, c=1)", Lcg(51, 1, 2048)),
    ],
)
def test_reading(text, expected):
    assert read_generator(text) == expected


@pytest.mark.parametrize(
    "generator", [*NAMED.values(), Lcg(51, 1, 2048), Lcg(3, 0, 2**61 - 1), Lcg(5, 2**64 - 1, 2**64)]
)
def test_text_reads_back(generator):
    assert read_generator(generator.text) == read_generator(generator.formula) == generator


@pytest.mark.parametrize(
    "text", ["twister", "LCG(1, 2)", "LCG(65,539, 0, 2^31)", "LCG(3, 1, 0)", "LCG(1.5, 0, 8)", "LCG(,,)"]
)
def test_bad_text_is_left_for_its_own_field_to_claim(text):
    with pytest.raises(InputError) as caught:
        read_generator(text)
    assert caught.value.setting is None
