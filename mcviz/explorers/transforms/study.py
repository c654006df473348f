"""Challenges and code for the transformations."""

import math

from mcviz.explorers.challenges import Challenge, Goal, Prediction
from mcviz.explorers.shared import snippets
from mcviz.explorers.transforms.run import TransformRun
from mcviz.scene import number


def _not_gamma(run: TransformRun) -> str | None:
    mean, variance = run.results["mean_exact"], run.results["variance_exact"]
    if math.isclose(mean, 2, rel_tol=0.02) and math.isclose(variance, 1, rel_tol=0.02):
        return None
    return f"The exact mean is {number(mean, 3)} and the variance {number(variance, 3)}."


def _not_correlated(run: TransformRun) -> str | None:
    first, second = run.results["variance_exact"]
    if not (math.isclose(first, 4, rel_tol=1e-6) and math.isclose(second, 9, rel_tol=1e-6)):
        return f"The variances are {number(first)} and {number(second)}, not 4 and 9."
    correlation = run.results["covariance_exact"] / 6
    return None if abs(correlation + 0.8) < 0.01 else f"The correlation is {number(correlation, 3)}."


CHALLENGES: tuple[Challenge[TransformRun], ...] = (
    Goal(
        "Make a sum of exponentials with mean 2 and variance 1.",
        hint="Each wait has mean 1/λ and variance 1/λ². For independent waits both add up.",
        explanation="k/λ = 2 and k/λ² = 1 give λ = 2 and k = 4.",
        start={"recipe": "gamma", "terms": "1", "rate": "1"},
        keeps=("recipe",),
        shortfall=_not_gamma,
        solution={"terms": "4", "rate": "2"},
    ),
    Prediction(
        "X is a standard normal and Y = exp(X). Predict the mean of Y.",
        hint="The median of Y is exp(0) = 1. But the map stretches the right half and squeezes the left.",
        explanation="The mean is exp(1/2) = 1.65. A monotone map carries quantiles along with it, but not means.",
        start={"recipe": "monotone", "target": "Normal(0, 1)", "h": "exp(x)"},
        keeps=("recipe", "target", "lower", "upper", "h"),
        answer=lambda run: run.results["mean_exact"],
    ),
    Goal(
        "Give x and y the standard deviations 2 and 3, and the correlation −0.8.",
        hint="The diagonal holds variances. The covariance is the correlation times both standard deviations.",
        explanation="Σ = (4, −4.8; −4.8, 9), whose factor is L = (2, 0; −2.4, 1.8). Given x, the standard deviation of "
        "y is only 1.8.",
        start={"example": "cholesky"},
        keeps=("recipe", "mistake"),
        shortfall=_not_correlated,
        solution={"covariance": "4, -4.8; -4.8, 9"},
    ),
)


def snippet(run: TransformRun) -> str:
    settings, recipe = run.settings, run.recipe
    names = [output.name for output in recipe.outputs]
    report = "\n".join(f'print("{name}: mean", {name}.mean(), "variance", {name}.var(ddof=1))' for name in names)
    uniforms = f"u = rng.random(({settings.n}, {recipe.uniforms}))"
    return snippets.program(settings.seed, uniforms, recipe.code(), report, generator=settings.generator)
