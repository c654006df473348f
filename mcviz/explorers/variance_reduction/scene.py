"""The scene of a race: its tabs, narration and read-outs."""

import math

import numpy as np

from mcviz.arrays import Floats
from mcviz.explorers.shared.figures import exact_mean_text, kind_of, missing_text
from mcviz.explorers.variance_reduction import pair_plots, point_plots, race_plots, volume_plots
from mcviz.explorers.variance_reduction.lanes import PLACE, Lane, lanes_of
from mcviz.explorers.variance_reduction.run import RaceRun
from mcviz.scene import Panel, Readout, Say, Scene, Value, View, Words

_RACE = View("race", "Race", "estimates spread / estimates table", columns=(1, 1.1), rows=(1.15, 1))
_ERROR = View("error", "Error", "error")
Values = dict[str, Value | Words | str]


def draw(run: RaceRun) -> Scene:
    # Where there is no mean, values may overflow. They then drop out of the picture.
    with np.errstate(all="ignore"):
        lanes = lanes_of(run)
        terms = {lane.key: point_plots.shown_terms(lap) for lane in lanes if (lap := lane.record.lap)}
        panels: dict[str, Panel] = {
            "estimates": race_plots.estimates_plot(run, lanes),
            "spread": race_plots.spread_plot(run, lanes),
            "table": race_plots.table(run, lanes),
            "error": race_plots.error_plot(run, lanes),
        }
        values = _values(run, lanes, terms)
        views = _add_own_panels(run, lanes, terms, panels, values)
    return Scene(
        steps=run.settings.n,
        beats=("Place", "Evaluate"),
        panels=panels,
        views=views,
        opening="At each step, every estimator places one point and works out one term, so their costs stay equal.",
        narration=_narration(run, lanes),
        values=values,
        readouts=[_readout(run, lane) for lane in lanes],
    )


def _add_own_panels(
    run: RaceRun, lanes: list[Lane], terms: dict[str, Floats], panels: dict[str, Panel], values: Values
) -> list[View]:
    """Adds the panels that only this kind of problem has, and the values that they quote. Returns all the tabs."""
    laps = [(lane, lap) for lane in lanes if (lap := lane.record.lap)]
    keys = " ".join(lane.key for lane in lanes)
    if run.problem.dim == 2:
        for lane, lap in laps:
            panels[lane.key] = point_plots.square_plot(lane)
            values[f"{lane.key}_empty"] = Value(point_plots.empty_cells(lap.points), "count")
        return [View("points", "Points", keys), _RACE, _ERROR]
    if run.problem.dim == 3:
        for lane, lap in laps:
            panels[lane.key] = volume_plots.side_plot(lane, lap, run.settings.thickness)
            values[f"{lane.key}_hits"] = Value(np.cumsum(lap.terms), "count")
            panels[f"{lane.key}_cube"] = volume_plots.cube(lane, lap)
        cubes = " ".join(f"{lane.key}_cube" for lane in lanes)
        return [View("points", "Points", keys), View("cube", "Cube", cubes), _RACE, _ERROR]
    panels |= {"terms": point_plots.terms_plot(run, lanes, terms), "points": point_plots.points_plot(run, lanes)}
    views = [_RACE, View("points", "Points", "terms points", columns=(1.1, 1)), _ERROR]
    for lane, lap in laps:
        if lane.record.entrant.design == "antithetic":
            panels |= pair_plots.pair_plots(lane, lap)
            values["correlation"] = Value(pair_plots.pair_correlation(lap.terms)[lane.at - 1], "fixed", 3, at=lane.at)
            views.append(View("pairs", "Pairs", "mirror scatter", columns=(3, 2)))
    return views


def _values(run: RaceRun, lanes: list[Lane], terms: dict[str, Floats]) -> Values:
    values: Values = {"at": Value(run.at, "count", at=run.at)}
    for lane in lanes:
        record, key = lane.record, lane.key
        if record.lap is None:
            values |= {key: Value(lane.path, digits=6, at=lane.at), "cells": Value(lane.at, "count", at=lane.at)}
            continue
        se = np.where(np.isfinite(record.se), record.se, np.nan)
        estimate = Value(lane.path, digits=5, se=se[np.searchsorted(run.at, lane.at, side="right") - 1], at=lane.at)
        if record.entrant.design == "sobol":
            # Its error leaps from one n to the next, so it may only stand beside the se of the very same n.
            estimate = Value(lane.path[np.searchsorted(lane.at, run.at)], digits=5, se=se, at=run.at)
        values |= {
            key: estimate,
            f"{key}_se": Value(se, digits=2, at=run.at),
            f"{key}_variance": Value(record.variance, digits=2, at=run.at),
            f"{key}_term": Value(terms[key], kind_of(terms[key])),
        }
        if record.exact_gain(run.problem.variance) is None:
            gain = np.array([float(f"{each:.2g}") for each in record.observed_gain(run.problem.variance)])
            values[f"{key}_gain"] = Value(gain, digits=2, at=run.at)
        values |= {f"{key}_u{axis}": Value(u, "fixed", 3) for axis, u in enumerate(lane.u)}
    return values


def _narration(run: RaceRun, lanes: list[Lane]) -> list[Say]:
    random = [lane for lane in lanes if lane.record.lap]
    afresh = "The midpoint rule starts afresh with {cells} evenly spaced points."
    if not random:
        return [Say(afresh, PLACE), Say(afresh)]
    if (dim := run.problem.dim) > 1:
        points = [
            lane.coloured(f"{lane.title} ({', '.join(f'{{{lane.key}_u{axis}}}' for axis in range(dim))})")
            for lane in random
        ]
        meaning = "1 if inside the disc, else 0" if dim == 3 else "h(x₁)·h(x₂) at each"
        return [Say(f"New points: {' and '.join(points)}.", PLACE), Say(f"{meaning}: {_terms(random)}.")]
    rest = f" {afresh}" if len(random) < len(lanes) else ""
    is_second = np.arange(run.settings.n) % 2 == 1
    return [
        Say(_placing(random, is_second=True) + rest, PLACE, is_second),
        Say(_placing(random, is_second=False) + rest, PLACE),
        Say(f"Each adds a term: {_terms(random)}."),
    ]


def _terms(lanes: list[Lane]) -> str:
    return ", ".join(lane.coloured(f"{lane.title} {{{lane.key}_term}}") for lane in lanes)


def _placing(lanes: list[Lane], *, is_second: bool) -> str:
    moves = {"stratified": "takes {} in its next stratum", "sobol": "fills a gap at {}"}
    if is_second:
        moves["antithetic"] = "mirrors the last U to {}"
    plain = [lane for lane in lanes if lane.record.entrant.design not in moves]
    parts = [f"Draw U = {{{plain[0].key}_u0}}"] if plain else []
    for lane in lanes:
        if move := moves.get(lane.record.entrant.design):
            parts.append(f"{lane.coloured(lane.title)} {move.format(f'{{{lane.key}_u0}}')}")
    return ". ".join(parts) + "."


def _readout(run: RaceRun, lane: Lane) -> Readout:
    entrant, exact = lane.record.entrant, run.problem.exact
    beside = f"mean: {missing_text(run.findings)}"
    if exact is not None:
        is_precise = any(each.design in ("sobol", "midpoint") for each in run.problem.entrants)
        variance = run.problem.variance if run.problem.variance != math.inf else None
        beside = exact_mean_text(exact, variance, run.settings.n, least=7 if is_precise and variance else 5)
    if lane.record.lap is None:
        return Readout(lane.title, f"{{{lane.key}}}", beside, lane.role, entrant.help)
    # Beside an infinite variance, one that could not be worked out is not taken on trust.
    if (run.problem.variance if entrant.variance is None else entrant.variance) == math.inf or run.runs < 2:
        return Readout(f"{lane.title}, no valid se", f"{{{lane.key}}}", beside, lane.role, entrant.help)
    help = f"{entrant.help} After ± stands its standard error: the standard deviation over the independent runs."
    help += " Both are brought up to date at the n in the title of Spread." * (entrant.design == "sobol")
    return Readout(lane.title, f"{{{lane.key}}} ± {{{lane.key}_se}}", beside, lane.role, help)
