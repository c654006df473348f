"""The settings and worked examples of importance sampling."""

from dataclasses import dataclass

from mcviz.explorers.explorer import Example
from mcviz.explorers.shared import fields
from mcviz.explorers.shared.problem import Params
from mcviz.settings import Choice, Integer, Number, Slider, setting


@dataclass(frozen=True, kw_only=True)
class Settings:
    target: str = fields.target("Normal(0, 1)")
    lower: float = fields.lower()
    upper: float = fields.upper()
    proposal: str = fields.proposal("Cauchy(0, 1)")
    h: str = fields.function("x")
    estimator: str = setting(
        "plain",
        Choice({"plain": "Plain: mean of h·w", "self-normalised": "Self-normalised: Σwh / Σw"}),
        "Estimator",
        "Plain estimates the integral of h·f. Self-normalised estimates the mean of h under f, whatever f's mass.",
    )
    shift: float = setting("0", Number(-1e100, 1e100), "Move g", "Moves the proposal along x by this much.")
    widen: float = setting(
        "1",
        Number(1e-6, 1e6, slider=Slider(0.2, 5, log=True)),
        "Widen g",
        "Stretches the proposal about its median by this factor.",
    )
    weight_axis: str = setting(
        "linear",
        Choice({"linear": "Linear", "log": "Logarithmic"}),
        "Axis of the weights",
        "The scale on which the histogram of the weights is drawn.",
    )
    resamples: int = setting(
        "1000",
        Integer(1, 20_000),
        "Resamples",
        "How many times to resample the weighted draws; never more often than there are draws.",
    )
    params: Params = fields.parameters()
    n: int = fields.draws(2000)
    seed: int = fields.seed()
    generator: str = fields.generator()

    @property
    def is_self_normalised(self) -> bool:
        return self.estimator == "self-normalised"


_SECOND_MOMENT = {"h": "x^2"}

EXAMPLES = (
    Example(
        "triangle",
        "Triangle under Beta(2, 2)",
        "The proposal is close to the shape of the integrand, so h·w hardly varies: 11 times fewer draws will do.",
        {"target": "Uniform(0, 1)", "proposal": "Beta(2, 2)", "h": "1 - 2|x - 0.5|"},
    ),
    Example(
        "cauchy-tail",
        "Cauchy tail under 2/x²",
        "Every draw lands in the tail with nearly the same weight, so the estimate settles while plain Monte Carlo "
        "still wanders.",
        {"target": "Cauchy(0, 1)", "proposal": "2/x^2 * (x > 2)", "h": "x > 2"},
    ),
    Example(
        "rare-event",
        "Normal P(X > 4)",
        "The ESS is dismal, yet the estimate is excellent: the huge weights fall where h = 0, and do not count.",
        {"proposal": "Normal(4, 1)", "h": "x > 4", "weight_axis": "log"},
    ),
    Example(
        "unnormalised",
        "An unnormalised target",
        "Dividing by the sum of the weights cancels the unknown mass of f, and their mean estimates it.",
        {
            "target": "exp(-x^2/2) * (sin(2x)^2 + 0.3)",
            "proposal": "Normal(0, 1.5)",
            "estimator": "self-normalised",
            **_SECOND_MOMENT,
        },
    ),
    Example(
        "too-wide",
        "Proposal too wide",
        "Safe but wasteful: most draws land where f is tiny and weigh next to nothing. Narrow g and watch the ESS.",
        {"proposal": "Normal(0, 1)", "widen": "5", "estimator": "self-normalised", **_SECOND_MOMENT},
    ),
    Example(
        "too-narrow",
        "Proposal too narrow",
        "The estimate sits too low, until a rare draw in the tail brings a huge weight and it jumps.",
        {"proposal": "Normal(0, 1)", "widen": "0.5", "n": "5000", **_SECOND_MOMENT},
        fails=True,
    ),
    Example(
        "hidden-tails",
        "A fine ESS, infinite variance",
        "The ESS looks healthy, but the t density outlasts any normal one: the worst weights are yet to be drawn.",
        {"target": "t(7)", "proposal": "Normal(0, 1.2)", "estimator": "self-normalised", **_SECOND_MOMENT},
        fails=True,
    ),
    Example(
        "far-off",
        "Proposal in the wrong place",
        "The variance is finite but vast, and a handful of draws carry the whole estimate. Move g back.",
        {"proposal": "Normal(0, 1)", "shift": "4", "estimator": "self-normalised", "weight_axis": "log"},
        fails=True,
    ),
    Example(
        "missed-region",
        "Proposal misses a region",
        "The estimate settles, with a tight band, on the mean of the right half alone.",
        {"proposal": "Exponential(1)", "estimator": "self-normalised"},
        fails=True,
    ),
)
