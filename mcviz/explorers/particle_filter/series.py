"""The built-in series."""

import dataclasses
import math
from functools import cache
from pathlib import Path

import numpy as np

from mcviz.arrays import Floats
from mcviz.data.series import Series
from mcviz.methods.state_space import LocalLevel, Unsigned
from mcviz.methods.streams import Stream

NILE_MODEL = LocalLevel(q=1469.1, r=15099.0, first_mean=1000.0, first_sd=1000.0)
UNSIGNED_MODEL = Unsigned(q=1.0, r=0.25, first_mean=0.0, first_sd=3.0)
_UNSIGNED_SEED, _UNSIGNED_TIMES = 84, 60


@cache
def built_in(name: str) -> Series:
    if name == "unsigned":
        return _series(np.arange(1.0, _UNSIGNED_TIMES + 1), unsigned_history()[1], "state x", "")
    years, flow = np.loadtxt(Path(__file__).with_name("nile.csv"), delimiter=",", skiprows=1).T
    nile = _series(years, flow, "flow, 10⁸ m³", "year")
    if name == "nile-gaps":
        is_lost = ((years >= 1891) & (years <= 1910)) | ((years >= 1931) & (years <= 1950))
        return dataclasses.replace(nile, values=np.where(is_lost, math.nan, flow))
    return dataclasses.replace(nile, values=flow + 2000 * (years == 1920)) if name == "nile-outlier" else nile


@cache
def unsigned_history() -> tuple[Floats, Floats]:
    """The true states and their observations, simulated once from a seed of their own."""
    steps, noise = Stream(_UNSIGNED_SEED).normals(_UNSIGNED_TIMES, 2).T
    x, states = np.zeros(1), np.empty(_UNSIGNED_TIMES)
    for t in range(_UNSIGNED_TIMES):
        mean, variance = UNSIGNED_MODEL.transition(x, t)
        x = mean + math.sqrt(variance) * steps[t]
        states[t] = x[0]
    return states, np.round(UNSIGNED_MODEL.sensor(states) + math.sqrt(UNSIGNED_MODEL.r) * noise, 2)


def _series(times: Floats, values: Floats, name: str, time_name: str) -> Series:
    return Series(values, times, tuple(f"{time:.0f}" for time in times), name, time_name, (), ())
