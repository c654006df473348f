"""Axes that hold the run, and stay put from seed to seed."""

from collections import Counter

import numpy as np
import pytest

from mcviz.explorers import explorer_for
from mcviz.explorers.shared import pictures
from mcviz.explorers.shared.spans import span_of, steady_span
from mcviz.scene import Histogram, Plot, wire
from tests.support import run_of

USUAL = np.array([0.0, 1.0])


def scene(page, **settings):
    return explorer_for(page).draw(run_of(page, **settings))


@pytest.mark.parametrize("value", [0.5, 1.1, -3.0, 40.0, 1e200])
def test_a_steady_span_holds_the_finite_values_without_much_waste(value):
    low, high = steady_span(USUAL, np.array([value, np.nan, np.inf]))
    least, most = min(value, 0), max(value, 1)
    assert low <= least < most <= high
    assert high - low < 2.5 * (most - least)


def test_nearby_values_share_a_span():
    assert steady_span(USUAL, np.array([0.2, 1.05])) == span_of(USUAL)
    assert steady_span(USUAL, np.array([1.1])) == steady_span(USUAL, np.array([1.3]))


def test_without_a_usual_width_the_values_set_the_span():
    assert steady_span(np.zeros(2), np.array([1e-9])) == span_of(np.array([0, 1e-9]))


@pytest.mark.parametrize("size", [1, 2, 401])
def test_quantiles_match_numpy(size):
    values, levels = np.random.default_rng(1).normal(size=size), [0, 0.02, 0.5, 0.985, 1]
    assert pictures.quantiles(values, *levels) == pytest.approx(np.quantile(values, levels))


@pytest.mark.parametrize("page", ["mean", "importance", "variance-reduction", "rejection"])
def test_most_seeds_share_the_axes_of_the_opening_picture(page):
    scenes = [scene(page, seed=seed) for seed in range(20)]
    for key in set(scenes[0].views[0].grid.split()) - {"/"}:
        plots = [each.panels[key] for each in scenes if isinstance(each.panels[key], Plot)]
        frames = Counter((plot.x, plot.y, plot.note) for plot in plots)
        assert max(frames.values(), default=20) >= 13, key


@pytest.mark.parametrize("example", ["triangle", "too-narrow", "too-wide"])
def test_no_weight_is_cut_off(example):
    for seed in range(10):
        plot = scene("importance", example=example, seed=seed).panels["weights"]
        bars = next(layer for layer in plot.layers if isinstance(layer, Histogram))
        assert bars.edges[-1] <= plot.x.high < 4.2 * bars.edges[-1]


def test_a_long_run_is_thinned_but_not_where_a_weight_sets_a_record():
    run = run_of("importance", n=100_000)
    drawn = explorer_for("importance").draw(run)
    largest, w = drawn.values["largest"], np.exp(run.weighted.log_w)
    step = w.argmax() + 1
    assert step > 10_000
    assert largest.data[largest.at == step] == pytest.approx([w.max() / w[:step].sum()])
    assert len(wire.encode(drawn)) < 50 * 100_000
