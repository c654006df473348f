"""What the player takes for granted in any scene."""

import dataclasses
import math
import re

import numpy as np

from mcviz.scene import (
    Band,
    Cube,
    Frames,
    Histogram,
    Marker,
    Outline,
    Path,
    Plot,
    Points,
    Segment,
    Table,
    Value,
    Words,
    wire,
)
from mcviz.scene.theme import COLOURS

NOT_A_NUMBER = re.compile(r"\b(nan|NaN|None\b(?! of)|np\.float)")


def check_scene(scene):
    assert scene.steps >= 1
    assert wire.encode(scene)
    for view in scene.views:
        rows = [row.split() for row in view.grid.split("/")]
        assert len({len(row) for row in rows}) == 1, view.name
        assert {key for row in rows for key in row} - {"."} <= set(scene.panels), view.name
    for beat in range(len(scene.beats)):
        lines = [say for say in scene.narration if (len(scene.beats) - 1 if say.beat is None else say.beat) == beat]
        told = np.zeros(scene.steps, bool)
        for say in lines:
            told |= True if say.when is None else say.when
        assert told.all(), f"nothing is said in beat {beat} of step {told.argmin() + 1}"
    for name, value in scene.values.items():
        if isinstance(value, Value | Words):
            _check_rows(scene, value.data if isinstance(value, Value) else value.codes, value.at, name)
    for key, panel in scene.panels.items():
        if isinstance(panel, Plot):
            _check_plot(scene, panel, key)
        assert isinstance(panel, Table) or panel.description, key
    for template in _templates(scene):
        assert set(re.findall(r"\{(\w+)\}", template)) <= {"step", *scene.values}, template
        assert set(re.findall(r"\[\[([a-z]+):", template)) <= set(COLOURS), template
        assert not NOT_A_NUMBER.search(template), template
    for finding in scene.findings:
        assert not NOT_A_NUMBER.search(finding.message), finding.message


def _check_plot(scene, plot, key):
    for axis in (plot.x, plot.y):
        assert -math.inf < axis.low < axis.high < math.inf, (key, axis)
        assert axis.low > 0 or not axis.log, (key, axis)
    for layer in plot.layers:
        columns = {
            Points: ("y",), Path: ("y",), Band: ("low", "high"), Histogram: ("values",), Frames: ("y",),
            Marker: ("x", "y"), Segment: ("x0", "y0", "x1", "y1"), Outline: ("shift_x", "shift_y"),
        }.get(type(layer), ("y",))  # fmt: skip
        for column in (getattr(layer, name) for name in columns):
            if np.ndim(column):
                _check_rows(scene, column, layer.at, f"{key}: {type(layer).__name__}")
        if isinstance(layer, Histogram):
            assert (np.diff(layer.edges) > 0).all(), key


def _check_rows(scene, column, at, where):
    if at is None:
        assert len(column) <= scene.steps, where
    else:
        assert len(column) == len(at), where
        assert (np.diff(at.astype(float)) >= 0).all(), where


def _templates(scene):
    yield scene.opening
    yield from (view.narration for view in scene.views)
    yield from (say.template for say in scene.narration)
    for readout in scene.readouts:
        yield from dataclasses.astuple(readout)[:3]
    for panel in scene.panels.values():
        yield from (panel.title, panel.note)
        if isinstance(panel, Table):
            yield from (cell for row in (panel.header, *panel.rows) for cell in row)
        elif not isinstance(panel, Cube):
            yield from (layer.text for layer in panel.layers if isinstance(layer, Marker))
