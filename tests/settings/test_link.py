import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcviz.errors import InputError
from mcviz.settings import Choice, Flag, Integer, Link, Number


@settings(derandomize=True, max_examples=100, database=None, deadline=None)
@given(st.dictionaries(st.sampled_from(["target", "h", "n"]), st.text().map(str.strip)))
def test_a_link_reads_back_whatever_was_typed(given_settings):
    link = Link("mean", given_settings)
    assert Link.read(str(link)) == link


@pytest.mark.parametrize(
    ("query", "h"),
    [
        ("h=cos(50x)+sin(20x)", "cos(50x)+sin(20x)"),
        ("target=U(0,1)&h=1+x", "1+x"),
        ("h=1%20+%20x", "1 + x"),
        ("h=cos%2850x%29+sin%2820x%29", "cos(50x) sin(20x)"),
        ("h=cos%2850x%29+sin%2820x%29&target=U(0,1)", "cos(50x) sin(20x)"),
        ("h=x+%3E+2", "x > 2"),
        ("h=(1+%2B+x)", "(1 + x)"),
    ],
)
def test_a_plus_is_a_space_only_in_an_encoded_link(query, h):
    assert Link.read(f"mean?{query}").given["h"] == h


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        (Integer(0, 2**64), "2^64-1", 2**64 - 1),
        (Integer(1, 10**7), "10,000", 10_000),
        (Integer(1, 10**7), "1e5", 100_000),
        (Number(), "2pi", pytest.approx(6.283185307)),
        (Number(blank=float("inf")), "inf", float("inf")),
        (Number(optional=True), "", None),
        (Choice({"self-normalised": ""}), "Self_Normalized", "self-normalised"),
        (Flag(), "Yes", True),
    ],
)
def test_kinds_read_what_people_type(kind, text, value):
    assert kind.read(text) == value


@pytest.mark.parametrize(
    ("kind", "text"),
    [(Integer(1, 9), "2.5"), (Integer(1, 9), ""), (Number(), "inf"), (Number(0, exclusive=True), "0"), (Flag(), "2")],
)
def test_kinds_refuse_the_rest(kind, text):
    with pytest.raises(InputError):
        kind.read(text)
