"""The settings of the Markov chains."""

import math
from dataclasses import dataclass

from mcviz.explorers.shared import fields
from mcviz.explorers.shared.problem import Params
from mcviz.settings import Choice, Flag, FormulaText, Integer, Number, Slider, Text, setting

BANANA = "exp(-x^4/12 - 2*(y - x^2/2)^2)"
METHODS = {
    "metropolis": "Random-walk Metropolis",
    "independence": "Independence sampler",
    "gibbs": "Gibbs",
    "rejection": "Rejection, for comparison",
}
_CHAINS = {"method": ("metropolis", "independence", "gibbs")}
_PLANE = ("x", "y")


@dataclass(frozen=True, kw_only=True)
class Settings:
    target: str = setting(
        BANANA,
        FormulaText(_PLANE),
        "Target f",
        "Any continuous density in x, or in x and y, such as Normal(x; 0, 1) * Normal(y; x, 2). "
        "It need not integrate to 1.",
        own_problem=True,
    )
    lower: float = setting(
        "", Number(blank=-math.inf), "Lower x", "The target is zero for x below this.", placeholder="−∞"
    )
    upper: float = setting(
        "", Number(blank=math.inf), "Upper x", "The target is zero for x above this.", placeholder="∞"
    )
    h: str = setting(
        "x",
        FormulaText(_PLANE),
        "Function h",
        "The function to average. A comparison such as x > y gives a probability.",
    )
    method: str = setting("metropolis", Choice(METHODS), "Method", "How the next point is chosen.")
    scale: float = setting(
        "1",
        Number(1e-100, 1e100, slider=Slider(0.01, 100, log=True)),
        "Step size",
        "The standard deviation of a proposed jump, in each coordinate.",
        only={"method": ("metropolis",)},
    )
    proposal: str = setting(
        "",
        FormulaText(_PLANE, optional=True),
        "Proposal g",
        "A law in x serves for each coordinate. For two laws, write a product: Normal(x; 0, 2) * Cauchy(y; 1, 1). "
        "Left empty, each coordinate gets a Cauchy fitted to the target.",
        placeholder="a Cauchy that fits",
        only={"method": ("independence", "rejection")},
    )
    hastings: bool = setting(
        "true",
        Flag(),
        "Hastings correction",
        "Multiply the ratio by g(x)/g(x′). Without it the chains follow f·g, not f.",
        only={"method": ("independence",)},
    )
    chains: int = setting("4", Integer(1, 16), "Chains", "How many chains run side by side.", only=_CHAINS)
    burn_in: int | None = setting(
        "",
        Integer(0, 10**7, optional=True),
        "Burn-in",
        "How many of each chain's first steps are left out of the estimate. Left empty, a tenth of n.",
        placeholder="n/10",
        only=_CHAINS,
    )
    start: str = setting(
        "",
        Text("a number, or two parted by a comma"),
        "Start",
        "One starting point for all chains, such as 3 or -2, 1. Left empty, they are scattered over the picture.",
        placeholder="scattered",
        only=_CHAINS,
    )
    params: Params = fields.parameters()
    n: int = fields.draws(
        2000, "The steps of each chain; for rejection, the proposals. Raising it extends the same run.", "Steps n"
    )
    seed: int = fields.seed()
    generator: str = fields.generator()

    @property
    def discarded(self) -> int:
        return self.n // 10 if self.burn_in is None else self.burn_in
