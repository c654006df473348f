"""What holds for every explorer, every worked example and every challenge."""

import json
import re

import pytest

from mcviz.api.simulation import Simulation
from mcviz.explorers import CATALOGUE, explorer_for
from mcviz.explorers.challenges import Goal
from mcviz.settings import Link
from tests.explorers.scene_rules import check_scene
from tests.support import codes, run_of, snippet_variables

pytestmark = pytest.mark.parametrize("page", CATALOGUE)


def test_examples_play_and_fail_only_where_they_say_so(page, subtests):
    explorer = explorer_for(page)
    assert len({example.name for example in explorer.examples}) == len(explorer.examples)
    for example in explorer.examples:
        with subtests.test(example.name):
            assert re.fullmatch(r"[a-z0-9-]+", example.name)
            simulation = Simulation(Link(page, {"example": example.name}), animated=True)
            check_scene(simulation._scene)
            assert bool(simulation.findings) == example.fails
            assert "undecided" not in codes(simulation)
            assert json.loads(simulation._json())["results"]
            assert len({len(column) for column in simulation.draws.values()}) == 1


def test_the_defaults_run_without_an_example(page):
    explorer = explorer_for(page)
    settings = explorer.settings_type(
        **{name: field.kind.read(field.default) for name, field in explorer.fields.items()}
    )
    assert explorer.simulate(settings).results
    assert {"n", "seed"} <= set(explorer.fields)


def test_a_link_determines_the_run_and_the_seed_changes_it(page):
    first, again, other = (Simulation(Link(page, {"seed": seed})) for seed in ("7", "7", "9"))
    assert first.results == again.results
    assert first.results != other.results


def test_snippets_run(page, subtests, tmp_path):
    for example in explorer_for(page).examples:
        with subtests.test(example.name):
            variables = snippet_variables(page, run_of(page, example=example.name), tmp_path)
            assert variables["printed"]
            assert not re.search(r"\bnan\b", variables["printed"])


def test_challenges_start_unsolved_and_can_be_solved(page, subtests):
    challenges = explorer_for(page).challenges
    assert len(challenges) >= 2
    for challenge in challenges:
        with subtests.test(challenge.task):
            start = run_of(page, **challenge.start)
            if isinstance(challenge, Goal):
                assert not set(challenge.solution) & set(challenge.keeps)
                assert challenge.shortfall(start)
                assert challenge.shortfall(run_of(page, **{**challenge.start, **challenge.solution})) is None
            else:
                answer = challenge.answer(start)
                assert challenge.is_right(answer, start)
                assert not challenge.is_right(3 * answer + 1, start)
