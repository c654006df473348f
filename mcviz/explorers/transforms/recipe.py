"""What every recipe provides."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mcviz.arrays import Array, Floats
from mcviz.densities.density import Density, as_target
from mcviz.densities.families import Distribution
from mcviz.densities.formula import parse
from mcviz.exact.expectation import Expectation
from mcviz.exact.pearson import Tally
from mcviz.explorers.shared.sampling import Law, histogram_plot, law_of, undecided_in
from mcviz.explorers.transforms.settings import Settings
from mcviz.findings import Finding
from mcviz.scene import Curve, Panel, Plot, Say, Value, View, Words

INPUT, OUTPUT = 0, 1
Columns = Mapping[str, Array]
SIDE_BY_SIDE = View("overview", "Overview", "inputs outputs")


@dataclass(frozen=True, eq=False)
class Output:
    """A column of the draws, and what it should follow. A moment is None where it does not exist."""

    name: str
    law: Law
    mean: float | None
    variance: float | None
    findings: tuple[Finding, ...] = ()

    @classmethod
    def integrated(cls, name: str, law: Law, moments: Expectation) -> "Output":
        return cls(name, law, moments.mean, moments.variance, undecided_in(moments))

    @classmethod
    def normal(cls, name: str, mean: float = 0.0, variance: float = 1.0) -> "Output":
        return cls(name, named_law("Normal", mean, math.sqrt(variance)), mean, variance)

    @classmethod
    def student(cls, name: str, df: float, centre: float = 0.0, scale: float = 1.0) -> "Output":
        variance = scale**2 * df / (df - 2) if df > 2 else None
        return cls(name, named_law("t", df, centre, scale), centre if df > 1 else None, variance)

    def plot(self, title: str, draws: Columns, curves: Sequence[Curve] = ()) -> Plot:
        """The law is the answer here, so it is hidden with the other exact values."""
        return histogram_plot(title, self.name, draws[self.name], self.law, curves, law_role="exact")


def named_law(family: str, *parameters: float) -> Law:
    return law_of(density_of(Distribution(family, parameters)))


def gamma_quantile(shape: float, u: Floats) -> Floats:
    """For the rate 1. It comes from a table, which is twenty times as fast as SciPy's solver."""
    return density_of(Distribution("Gamma", (shape, 1.0))).ppf(u)


def density_of(distribution: Distribution) -> Density:
    return as_target(parse(distribution.text))


@dataclass(frozen=True, eq=False)
class Picture:
    """The recipe's part of the scene. With no panel "outputs", the histogram of the output stands there.

    Each output is among the scene's values under its own name.
    """

    panels: Mapping[str, Panel]
    beats: tuple[str, str]
    opening: str
    narration: Sequence[Say]
    values: Mapping[str, Value | Words | str] = field(default_factory=dict)
    views: Sequence[View] = (SIDE_BY_SIDE,)


class Recipe(ABC):
    """Making one checks its settings, and sets `outputs`.

    `uniforms` is how many one draw takes. `covariance` is the exact one of two outputs, if it exists.
    `mistake` says what is wrong, when the settings ask for a mistake and it makes a difference.
    """

    outputs: tuple[Output, ...]
    uniforms: int = 2
    covariance: float | None = None
    mistake: str = ""

    def __init__(self, settings: Settings):
        self.settings = settings

    @abstractmethod
    def apply(self, u: Floats) -> Columns:
        """The inputs and outputs of each row of uniforms."""

    @abstractmethod
    def picture(self, draws: Columns) -> Picture: ...

    @abstractmethod
    def code(self) -> str:
        """NumPy that makes the outputs from `u`."""

    def tally(self, draws: Columns) -> Tally:
        """The outputs in cells of their exact law. A recipe with two outputs uses their joint law."""
        (output,) = self.outputs
        return output.law.cells.tally(draws[output.name])
