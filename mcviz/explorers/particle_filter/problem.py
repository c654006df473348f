"""A series, its model and the exact filter: all that does not depend on the particles."""

import dataclasses
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mcviz.data.file import DataFile, remembered
from mcviz.data.series import Series, read_series
from mcviz.errors import InputError, blame
from mcviz.exact.grid_filter import GridLaws, grid_filter
from mcviz.exact.kalman import NormalLaws, fit_variances, kalman_filter, mean_squared_step
from mcviz.explorers.particle_filter.series import NILE_MODEL, UNSIGNED_MODEL, built_in
from mcviz.explorers.particle_filter.settings import LARGEST_VALUE, Settings
from mcviz.methods.state_space import LocalLevel, Unsigned

_FEWEST_TO_FIT = 4
_PARAMETERS = ("q", "r", "first_mean", "first_sd")
# Beyond these, a grid that is both fine and wide enough would be too slow.
_UNSIGNED_RANGES = {"q": (0.1, 25), "r": (0.01, 25), "first_mean": (-10, 10), "first_sd": (0.3, 10)}

# The parameters of the model that the user set.
_Given = tuple[tuple[str, float], ...]


@dataclass(frozen=True, eq=False)
class Problem:
    """`fitted` names the variances that were estimated from the series."""

    series: Series
    model: LocalLevel
    exact: NormalLaws | GridLaws
    fitted: tuple[str, ...] = ()

    @property
    def is_unsigned(self) -> bool:
        return isinstance(self.model, Unsigned)

    def when(self, t: int) -> str:
        """Time number t, counted from 0, as the series calls it."""
        label = self.series.labels[t]
        return label if len(label) > 3 and self.series.time_column else f"t = {label}"


def series_of(settings: Settings) -> Series:
    if settings.data is None:
        return built_in(settings.series)
    with blame("data"):
        series = read_series(settings.data, settings.column, settings.time_column, settings.missing)
        if np.nanmax(np.abs(series.values)) > LARGEST_VALUE:
            time = series.labels[np.nanargmax(np.abs(series.values))]
            raise InputError(
                f"The value at time {time} is beyond ±{LARGEST_VALUE:g}. Correct it, or use a larger unit."
            )
    return series


def problem_of(settings: Settings) -> Problem:
    given = tuple((name, value) for name in _PARAMETERS if (value := getattr(settings, name)) is not None)
    if settings.data is None:
        return _built_in_problem(settings.series, given)
    return _own_problem(settings.data, series_of(settings), given)


def grid_for(model: LocalLevel, series: Series) -> tuple[float, float]:
    """The reach and the step of a grid that holds every filtering law of the unsigned model."""
    reach = max(float(np.abs(series.values).max()), abs(model.first_mean)) + 7 * math.sqrt(model.r) + 2
    return reach, min(math.sqrt(model.q), math.sqrt(model.r), model.first_sd) / 4


@lru_cache(maxsize=32)
def _built_in_problem(name: str, given: _Given) -> Problem:
    series = built_in(name)
    if name != "unsigned":
        return _level_problem(series, dataclasses.replace(NILE_MODEL, **dict(given)))
    for setting, value in given:
        low, high = _UNSIGNED_RANGES[setting]
        if not low <= value <= high:
            raise InputError(
                f"For this series, give a number from {low} to {high}, or leave it empty.", setting=setting
            )
    model = dataclasses.replace(UNSIGNED_MODEL, **dict(given))
    return Problem(series, model, grid_filter(model, series.values, *grid_for(model, series)))


@remembered
def _own_problem(file: DataFile, series: Series, given: _Given) -> Problem:
    """Takes the file only so that the fit is kept with it."""
    chosen, seen = dict(given), series.values[~np.isnan(series.values)]
    step = math.sqrt(mean_squared_step(seen))
    fitted = tuple(name for name in ("q", "r") if name not in chosen)
    if fitted and (len(seen) < _FEWEST_TO_FIT or step < 1 / LARGEST_VALUE):
        cause = f"fewer than {_FEWEST_TO_FIT} values" if len(seen) < _FEWEST_TO_FIT else "values that do not vary"
        raise InputError(f"Variances cannot be fitted to {cause}. Give both q and r, or more data.", setting=fitted[0])
    usual_step = step if step >= 1 / LARGEST_VALUE else math.sqrt(chosen["q"] + chosen["r"])
    unit = 10.0 ** math.ceil(math.log10(2 * usual_step))
    first = chosen.get("first_mean", round(seen[0] / unit) * unit), chosen.get("first_sd", unit)
    q, r = fit_variances(series.values, chosen.get("q"), chosen.get("r"), *first)
    return _level_problem(series, LocalLevel(q, r, *first), fitted)


def _level_problem(series: Series, model: LocalLevel, fitted: tuple[str, ...] = ()) -> Problem:
    return Problem(series, model, kalman_filter(series.values, **dataclasses.asdict(model)), fitted)
