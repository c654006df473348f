"""The settings and worked examples of running means."""

from dataclasses import dataclass

from mcviz.explorers.explorer import Example
from mcviz.explorers.shared import fields
from mcviz.explorers.shared.problem import Params
from mcviz.explorers.shared.repeats import Budget
from mcviz.settings import Choice, Number, Slider, setting

BUDGET = Budget(usual=200, automatic=4_000_000, animated=10_000_000, most=100_000_000)


@dataclass(frozen=True, kw_only=True)
class Settings:
    target: str = fields.target("Normal(0, 1)")
    lower: float = fields.lower()
    upper: float = fields.upper()
    h: str = fields.function("x")
    outcome: str = setting(
        "value",
        Choice({"value": "h(x) itself", "coin": "a coin: 1 with probability h(x)"}),
        "Average",
        "Both have the same mean. Tossing the coin simulates the event, and adds noise of its own.",
    )
    level: float = setting(
        "0.95",
        Number(0, 1, exclusive=True, slider=Slider(0.5, 0.99)),
        "Level",
        "Of the confidence intervals for the mean, and of the credible interval for x.",
    )
    runs: int | None = BUDGET.field()
    axis: str = setting("log", Choice({"log": "logarithmic", "linear": "linear"}), "Axis of n", "How n is plotted.")
    params: Params = fields.parameters()
    n: int = fields.draws(1000)
    seed: int = fields.seed()
    generator: str = fields.generator()


_BETA_BINOMIAL = {"target": "Beta(7.3, 11.9)", "h": "21 * x^2 * (1-x)^5", "n": "500"}
_UNIFORM = {"target": "Uniform(0, 1)"}

EXAMPLES = (
    Example(
        "beta-binomial",
        "Beta-binomial, by averaging",
        "h(x) is the chance of 2 successes in 7 trials at rate x, so its average over the Beta settles on P(Y = 2).",
        _BETA_BINOMIAL,
    ),
    Example(
        "beta-binomial-simulated",
        "Beta-binomial, by simulating Y",
        "Simulating whether Y = 2 gives the same mean as averaging its chance, but needs 38 times as many draws.",
        {**_BETA_BINOMIAL, "outcome": "coin"},
    ),
    Example(
        "cauchy-tail",
        "Cauchy tail",
        "The mean jumps at each draw above 2 and sinks between them. h is bounded, so the heavy tails do no harm.",
        {"target": "Cauchy(0, 1)", "h": "x > 2", "n": "2000"},
    ),
    Example(
        "triangle",
        "Area of a triangle",
        "An integral over 0 to 1 is a mean under the uniform. To halve the band takes four times the draws.",
        {**_UNIFORM, "h": "1 - 2*abs(x - 0.5)", "axis": "linear"},
    ),
    Example(
        "pi",
        "π as an integral",
        "Four times the area under a quarter circle. Each further digit of π costs a hundred times the draws.",
        {**_UNIFORM, "h": "4 * sqrt(1 - x^2)", "n": "10000"},
    ),
    Example(
        "pi-darts",
        "π by throwing darts",
        "The share of darts that land inside the quarter circle settles on π/4.",
        {**_UNIFORM, "h": "sqrt(1 - x^2)", "outcome": "coin", "n": "3000"},
    ),
    Example(
        "discrete",
        "A discrete target",
        "The mean excess of a Poisson count over a stock of k. Move k up, and ever fewer draws carry the mean.",
        {"target": "Poisson(4)", "h": "max(x - k, 0)", "params": "k=5"},
    ),
    Example(
        "skewed",
        "Skewed: poor coverage",
        "Open Coverage: a short run that lacks the rare large values is both too low and too sure of itself.",
        {"target": "LogNormal(0, 1.5)", "h": "x", "n": "100", "runs": "1000"},
    ),
    Example(
        "infinite-variance",
        "Infinite variance",
        "The mean is 5, but the estimate creeps up on it in jumps, and about half of the intervals fall short.",
        {**_UNIFORM, "h": "x^-0.8", "n": "5000"},
        fails=True,
    ),
    Example(
        "cauchy-mean",
        "Cauchy mean",
        "The average of n Cauchy draws is as spread out as one draw: the runs never close in.",
        {"target": "Cauchy(0, 1)", "h": "x", "n": "5000", "axis": "linear"},
        fails=True,
    ),
    Example(
        "rare-event",
        "An event too rare",
        "One draw in a billion lies above 6. The estimate is 0 with a standard error of 0, and both are wrong.",
        {"target": "Normal(0, 1)", "h": "x > 6", "n": "5000"},
        fails=True,
    ),
    Example(
        "short-period",
        "A generator that repeats",
        "After 64 draws nothing is new. The band goes on shrinking, around the wrong value.",
        {"target": "Exponential(1)", "h": "x^2", "generator": "LCG(13, 1, 64)", "n": "5000"},
        fails=True,
    ),
)
