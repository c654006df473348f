import math

import numpy as np
import pytest
from scipy import stats

from mcviz.explorers.rejection import EXPLORER
from mcviz.explorers.rejection.run import tune
from tests.support import codes, run_of, snippet_variables


def rejection(**settings):
    return run_of("rejection", **settings)


def kept(run):
    return run.draws["x"][run.draws["accepted"]]


@pytest.mark.parametrize(
    ("settings", "M", "acceptance"),
    [
        ({"example": "beta-box"}, 2.66974401115, 0.374567747254),
        ({"target": "Beta(3, 4)"}, 2.0736, 0.48225308642),
        ({"target": "x(1-x)", "lower": 0, "upper": 1}, 0.25, 2 / 3),
        ({"example": "beta-power"}, 0.5, 1 / 3),
        ({"example": "beta-power", "target": "Beta(a, 6.3)", "params": "a=2.7"}, 47.9034576444, 0.0208753198448),
        ({"example": "von-mises", "params": "k=0.5"}, 1.6487212707, 0.645035270449),
        ({"example": "von-mises"}, 7.38905609893, 0.308508322554),
        ({"example": "von-mises", "params": "k=10"}, 22026.4657948, 0.127833337163),
        ({"example": "normal-cauchy"}, 1.52034690107, 0.657744623479),
        ({"example": "normal-laplace"}, 1.31548924696, 0.760173450533),
        ({"example": "near-tail", "lower": 0}, 1, 0.5),
        ({"example": "far-tail"}, 1, 0.00134989803163),
    ],
)
def test_bound_and_acceptance_match_reference_values(settings, M, acceptance):
    run = rejection(**settings, n=40_000)
    assert not run.findings
    assert run.results["M"] == pytest.approx(M, rel=1e-7)
    assert run.results["acceptance_exact"] == pytest.approx(acceptance, rel=1e-7)
    assert run.results["acceptance"] == pytest.approx(acceptance, abs=4 * math.sqrt(acceptance / 40_000))


def test_accepted_draws_follow_the_target_unless_the_envelope_is_too_low():
    law = stats.beta(2, 6)
    assert stats.kstest(kept(rejection(target="Beta(2, 6)", n=20_000)), law.cdf).pvalue > 1e-4
    too_low = rejection(target="Beta(2, 6)", M_factor=0.6, n=20_000)
    assert stats.kstest(kept(too_low), law.cdf).pvalue < 1e-9
    assert codes(too_low) == {"envelope-too-low"}


def test_a_discrete_target():
    draws = kept(rejection(target="Binomial(4, 0.3)", proposal="Binomial(4, 0.5)", n=20_000))
    expected = len(draws) * np.array([0.2401, 0.4116, 0.2646, 0.0756, 0.0081])
    assert stats.chisquare(np.bincount(draws.astype(int)), expected).pvalue > 1e-4


def test_more_draws_extend_the_run_and_another_bound_judges_the_same_proposals():
    short, long, higher = rejection(n=100), rejection(n=500), rejection(n=100, M_factor=2)
    assert (short.draws["accepted"] == long.draws["accepted"][:100]).all()
    assert (short.draws["x"] == higher.draws["x"]).all()
    assert set(kept(higher)) < set(kept(short))


@pytest.mark.parametrize("example", EXPLORER.examples, ids=lambda example: example.name)
def test_the_snippet_does_what_is_on_screen(example, tmp_path):
    run = rejection(example=example.name)
    assert snippet_variables("rejection", run, tmp_path)["acceptance"] == pytest.approx(
        run.results["acceptance"], abs=1e-3
    )


def test_tuning_finds_the_best_exponential_for_the_far_tail():
    changes, _ = tune(rejection(example="far-tail-exponential").settings)
    tuned = rejection(example="far-tail-exponential", **changes)
    assert tuned.results["acceptance_exact"] == pytest.approx(0.960922984309, rel=1e-5)


def test_a_generator_that_sticks_is_reported_and_breaks_nothing():
    run = rejection(example="normal-cauchy", generator="LCG(16807, 0, 2^31-1)", seed=0)
    assert "short-period" in codes(run)
    assert np.isfinite(run.draws["x"]).all()


def test_a_generator_with_coarse_pairs_is_reported():
    run = rejection(generator="LCG(3, 0, 2^31-1)", n=20_000)
    assert abs(run.results["acceptance"] - run.results["acceptance_exact"]) > 0.05
    assert codes(run) == {"coarse-lattice"}
    assert not rejection(generator="randu").findings


def test_a_good_proposal_is_not_blamed_for_a_run_too_short():
    assert rejection(n=1).findings[0].message.endswith("Raise n.")
    assert "choose a proposal" in rejection(example="far-tail", n=1).findings[0].message


@pytest.mark.parametrize("settings", [{"example": "poles"}, {"target": "Beta(0.1, 0.1)", "proposal": "Beta(0.1, 0.1)"}])
def test_a_pole_does_not_flatten_the_picture(settings):
    panels = EXPLORER.draw(rejection(**settings)).panels
    assert 2 < panels["histogram"].y.high < 20
    assert 2 < panels["envelope"].y.high < 20


@pytest.mark.parametrize("example", [example.name for example in EXPLORER.examples if example.name != "poles"])
def test_a_bounded_curve_is_shown_to_its_top(example):
    panels = EXPLORER.draw(rejection(example=example)).panels
    for plot in (panels["envelope"], panels["histogram"]):
        assert max(mark.y.max() for mark in plot.marks if hasattr(mark, "y")) < plot.y.high
