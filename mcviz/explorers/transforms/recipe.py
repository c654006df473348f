"""What every recipe provides."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mcviz.arrays import Array, Floats
from mcviz.densities.density import Density, as_target
from mcviz.densities.families import Distribution
from mcviz.densities.formula import parse
from mcviz.exact.pearson import Tally
from mcviz.explorers.sampling import Law, law_of, moments_of
from mcviz.explorers.transforms.settings import Settings
from mcviz.scene import Panel, Say, Value, View, Words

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

    @classmethod
    def of(cls, name: str, density: Density) -> "Output":
        moments = moments_of(density)
        return cls(name, law_of(density), moments.mean, moments.variance)

    @classmethod
    def named(cls, name: str, family: str, *parameters: float) -> "Output":
        return cls.of(name, as_target(parse(Distribution(family, parameters).text)))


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
