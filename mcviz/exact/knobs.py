"""The parameters of a proposal that a tuner may turn, and the proposal that each setting gives."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.density import as_proposal
from mcviz.densities.families import Distribution
from mcviz.densities.formula import Formula, parse
from mcviz.densities.tree import Number, walk
from mcviz.errors import InputError
from mcviz.exact.surrogate import Surrogate

Setting = tuple[float, ...]

# A t distribution with more degrees of freedom than this is a normal to the eye.
_MOST_DF = 200.0


@dataclass(frozen=True)
class Knob:
    """`spread` is the size of a telling change in a location; other kinds change by factors."""

    name: str
    kind: Literal["location", "positive", "probability", "free"]
    start: float
    spread: float = 1.0
    most: float = math.inf

    def turned(self, value: float, by: float) -> float:
        by = min(max(by, -25.0), 25.0)
        if self.kind == "positive":
            return min(value * math.exp(by), self.most)
        if self.kind == "probability":
            return 1 / (1 + (1 / min(max(value, 1e-12), 1 - 1e-12) - 1) * math.exp(-by))
        return value + math.sinh(by) * (self.spread if self.kind == "location" else abs(value) or 1.0)

    def step(self, value: float, digits: int) -> float:
        """One unit in the last of so many digits."""
        size = self.spread if self.kind == "location" else max(abs(value), 1e-3 * self.spread * (self.kind == "free"))
        return 10.0 ** (math.floor(math.log10(max(size, 1e-300))) - digits + 1)


@dataclass(frozen=True, eq=False)
class Knobs:
    """`realise` gives a setting's proposal text and declared parameters; `logpdf` is its quick evaluation."""

    knobs: tuple[Knob, ...]
    starts: tuple[Setting, ...]
    budget: int
    realise: Callable[[Setting], tuple[str, dict[str, float]]]
    logpdf: Callable[[Setting], Floats]

    def turned(self, setting: Setting, by: Floats) -> Setting:
        return tuple(knob.turned(v, step) for knob, v, step in zip(self.knobs, setting, by.tolist(), strict=True))

    def roundings(self, setting: Setting, digits: int) -> Iterator[Setting]:
        """Up and down in each place, since the best setting often lies on the edge of the valid ones."""
        options = []
        for knob, value in zip(self.knobs, setting, strict=True):
            step = knob.step(value, digits)
            turns = (math.floor, math.ceil) if len(self.knobs) * 2 ** len(self.knobs) < self.budget / 12 else (round,)
            options.append(dict.fromkeys(float(f"{turn(value / step) * step:.14g}") + 0.0 for turn in turns))
        return product(*options)


def find_knobs(
    proposal: Formula, others: list[Formula], bounds: tuple[float, float], declared: Mapping[str, float], aim: Surrogate
) -> Knobs:
    """The declared parameters that only the proposal uses, or else those of its named family."""
    taken = {name for other in others for name in _names(other)}
    if names := [name for name in declared if name in _names(proposal) and name not in taken]:
        return _declared(proposal, names, bounds, declared, aim)
    if proposal.distribution and (knobs := _of_family(proposal.distribution, declared, aim)).knobs:
        return knobs
    raise InputError(
        "This proposal has nothing to tune. Use a named distribution such as Normal(0, 1), "
        "or give the formula a parameter of its own, as in exp(-a*x)."
    )


def _names(formula: Formula) -> set[str | None]:
    return {node.name for node in walk(formula.tree) if isinstance(node, Number)}


def _declared(
    proposal: Formula, names: list[str], bounds: tuple[float, float], declared: Mapping[str, float], aim: Surrogate
) -> Knobs:
    def realise(setting: Setting) -> tuple[str, dict[str, float]]:
        return proposal.text, {**declared, **dict(zip(names, setting, strict=True))}

    def logpdf(setting: Setting) -> Floats:
        return as_proposal(parse(proposal.text, parameters=realise(setting)[1]), *bounds).logpdf(aim.x)

    knobs = tuple(Knob(name, "free", declared[name]) for name in names)
    start = tuple(knob.start for knob in knobs)
    starts = [start]
    for index, value in enumerate(start):
        for other in (value / 30, value / 4, value * 4, value * 30, aim.quartiles[1]):
            starts.append((*start[:index], other, *start[index + 1 :]))
    # A bare formula has to be integrated anew at each setting.
    is_named = proposal.distribution or proposal.mixture
    budget = 500 if is_named else min(2400 // sum(1 for _ in walk(proposal.tree)), 160)
    return Knobs(knobs, tuple(dict.fromkeys(starts))[: max(budget // 4, 1)], budget, realise, logpdf)


def _of_family(named: Distribution, declared: Mapping[str, float], aim: Surrogate) -> Knobs:
    first, middle, third = aim.quartiles
    spread = (third - first) or 1.0
    knobs, guesses = [], []
    for name, value in named.parameters.items():
        if name == "meanlog":
            knobs.append(Knob(name, "location", value))
            guesses.append([value, math.log(abs(middle) or 1.0)])
        elif name in named.locations:
            knobs.append(Knob(name, "location", value, spread))
            guesses.append([value, {"low": aim.support[0], "high": aim.support[1]}.get(name, middle)])
        elif name in named.positive:
            knobs.append(
                Knob(
                    name,
                    "positive",
                    value,
                    most=max(_MOST_DF, value) if named.name == "t" and name == "df" else math.inf,
                )
            )
            guesses.append(
                [value, 0.3, 3.0, spread, 1 / spread, 0.3 / (abs(middle) or 1.0), abs(middle), aim.support[0]]
            )
        elif name in named.probabilities:
            knobs.append(Knob(name, "probability", value))
            guesses.append([value, 0.01, 0.2, 0.8])

    def member(setting: Setting) -> Distribution:
        return named.with_parameters({knob.name: value for knob, value in zip(knobs, setting, strict=True)})

    return Knobs(
        tuple(knobs),
        tuple(dict.fromkeys(setting for setting in product(*guesses) if np.all(np.isfinite(setting)))),
        1500,
        lambda setting: (member(setting).text, dict(declared)),
        lambda setting: member(setting).logpdf(aim.x),
    )
