"""From the settings that explorers share to densities, functions and a stream, with each fault tied to its field."""

import math
from collections.abc import Sequence
from typing import Protocol

from mcviz.densities.density import Density, as_function, as_proposal, as_target
from mcviz.densities.formula import Formula, parse
from mcviz.errors import InputError, blame
from mcviz.exact.period import short_period
from mcviz.exact.spectral import coarse_draws
from mcviz.findings import Finding
from mcviz.methods.lcg import read_generator
from mcviz.methods.streams import Stream

Params = tuple[tuple[str, float], ...]


class Bounded(Protocol):
    @property
    def target(self) -> str: ...
    @property
    def lower(self) -> float: ...
    @property
    def upper(self) -> float: ...
    @property
    def params(self) -> Params: ...


def read_formula(setting: str, text: str, params: Params, variables: Sequence[str] = ("x",)) -> Formula:
    with blame(setting):
        return parse(text, variables, dict(params))


def read_target(settings: Bounded, *, needs_mass: bool = True) -> Density:
    if not settings.lower < settings.upper:
        message = f"Lower must be below upper, but they are {settings.lower:g} and {settings.upper:g}."
        raise InputError(message, setting="upper")
    formula = read_formula("target", settings.target, settings.params)
    with blame("target"):
        return (as_target if needs_mass else as_function)(formula, settings.lower, settings.upper)


def read_proposal(text: str, settings: Bounded) -> Density:
    with blame("proposal"):
        return as_proposal(parse(text, ("x",), dict(settings.params)), settings.lower, settings.upper)


def read_stream(seed: int, generator: str) -> Stream:
    with blame("generator"):
        return Stream(seed, read_generator(generator))


def stream_findings(stream: Stream, uniforms: int = 1) -> tuple[Finding, ...]:
    """Whether the generator has come round again, or is too coarse for draws that each take so many uniforms."""
    if (lcg := stream.generator) is None:
        return ()
    repeats = short_period(lcg.a, lcg.c, lcg.m, stream.seed % lcg.m, stream.used)
    return tuple(filter(None, (repeats, coarse_draws(lcg.a, lcg.c, lcg.m, uniforms))))


def representable(log_value: float | None) -> float | None:
    """exp(log_value), or None where a float would wrongly say 0 or infinity."""
    return math.exp(log_value) if log_value is not None and abs(log_value) < 700 else None
