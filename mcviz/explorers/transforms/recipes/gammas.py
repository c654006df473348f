"""A Gamma as a sum of exponentials, and a Beta as a ratio of Gammas."""

import math

import numpy as np
from scipy import special

from mcviz.arrays import Floats
from mcviz.explorers.shared import pictures
from mcviz.explorers.shared.sampling import CURRENT
from mcviz.explorers.shared.snippets import literal
from mcviz.explorers.transforms import planes
from mcviz.explorers.transforms.recipe import INPUT, OUTPUT, Columns, Output, Picture, Recipe, gamma_quantile, named_law
from mcviz.explorers.transforms.settings import Settings
from mcviz.methods.transforms import arrival_times, gamma_share
from mcviz.scene import Axis, Mark, Marker, Note, Plot, Points, Say, Segment, Style, Value

_MOST_WAITS_TOLD = 5


class GammaSum(Recipe):
    def __init__(self, settings: Settings):
        super().__init__(settings)
        self.uniforms = k = settings.terms
        self.outputs = (Output("x", named_law("Gamma", k, settings.rate), k / settings.rate, k / settings.rate**2),)

    def apply(self, u: Floats) -> Columns:
        times = arrival_times(u, self.settings.rate)
        return {f"sum{term}": times[:, term - 1] for term in range(1, self.uniforms)} | {"x": times[:, -1]}

    def code(self) -> str:
        return f"waits = -np.log(u) / {literal(self.settings.rate)}\nx = waits.sum(axis=1)"

    def picture(self, draws: Columns) -> Picture:
        k, x, law = self.uniforms, draws["x"], self.outputs[0].law
        times = np.column_stack(list(draws.values()))
        starts = np.column_stack([np.zeros(len(x)), times[:, :-1]])
        rows = np.broadcast_to(np.arange(1, k + 1), times.shape)
        scatter = 0.5 * (np.arange(len(x))[:, None] * (math.sqrt(5) - 1) / 2 % 1 - 0.5)
        inputs = Plot(
            "Input: exponential waits, end to end",
            "Each row adds one wait to the sum. The faint points are the sums that earlier draws had reached there.",
            Axis("sum so far", 0, law.span[1]),
            Axis("wait", 0.4, k + 0.6, ticks=tuple((float(row), str(row)) for row in range(k, 0, -math.ceil(k / 10)))),
            layers=[
                Points(times, rows + scatter, (Style("proposal", opacity=0.3),), size=0.8, beat=INPUT),
                Segment(starts, rows, times, rows, CURRENT, width=3, arrow=True),
                Segment(x, k, x, -math.inf, CURRENT, dash="dot", beats=(OUTPUT,)),
                Marker(x, -math.inf, CURRENT, size=6.0, from_y=k, beats=(OUTPUT,)),
            ],
        )
        told = range(k) if k <= _MOST_WAITS_TOLD else (0, 1, 2, k - 1)
        waits = [f"{{wait{term}}}" for term in told]
        if k > _MOST_WAITS_TOLD:
            waits.insert(-1, "…")
        return Picture(
            {"inputs": inputs, "outputs": self.outputs[0].plot("Output: the sum", draws)},
            ("Wait", "Add"),
            "Lay independent [[proposal:exponential waits]] end to end. Their [[accepted:sum]] follows a Gamma law.",
            [
                Say(f"Each uniform gives a wait −log(u)/λ: [[proposal:{', '.join(waits)}]].", INPUT),
                Say(f"Add up the waits, [[proposal:{' + '.join(waits)}]]: [[accepted:x = {{x}}]]."),
            ],
            {f"wait{term}": Value(times[:, term] - starts[:, term]) for term in told},
        )


class GammaRatio(Recipe):
    def __init__(self, settings: Settings):
        super().__init__(settings)
        a, b = settings.a, settings.b
        self.outputs = (Output("x", named_law("Beta", a, b), a / (a + b), a * b / ((a + b) ** 2 * (a + b + 1))),)

    def apply(self, u: Floats) -> Columns:
        first, second = gamma_quantile(self.settings.a, u[:, 0]), gamma_quantile(self.settings.b, u[:, 1])
        return {"g1": first, "g2": second, "x": gamma_share(first, second)}

    def code(self) -> str:
        return f"""
            g1 = stats.gamma.ppf(u[:, 0], {literal(self.settings.a)})
            g2 = stats.gamma.ppf(u[:, 1], {literal(self.settings.b)})
            x = g1 / (g1 + g2)
            """

    def picture(self, draws: Columns) -> Picture:
        first, second, x = draws["g1"], draws["g2"], draws["x"]
        reach = 1.1 * float(special.gammaincinv(max(self.settings.a, self.settings.b), 0.995))
        marks: list[Mark] = []
        for share in (0.1, 0.3, 0.5, 0.7, 0.9):
            across, up = reach * np.array([share, 1 - share]) / max(share, 1 - share)
            ray = planes.grid_curve((np.array([0, across]), np.array([0, up])))
            marks += [ray, Note(0.91 * across, 0.91 * up, f"x = {share}")]
        inputs = Plot(
            "Input: two Gammas",
            "Pairs of independent Gammas, and rays from the origin along which the ratio x is constant.",
            Axis("g₁ ~ Gamma(a, 1)", 0, reach),
            Axis("g₂ ~ Gamma(b, 1)", 0, reach),
            marks,
            [
                Segment(0.0, 0.0, 2 * reach * x, 2 * reach * (1 - x), CURRENT, dash="dot", beats=(OUTPUT,)),
                *planes.input_points(first, second),
            ],
            note=pictures.outside_note(np.maximum(first, second), (0, reach)),
            equal=True,
        )
        return Picture(
            {"inputs": inputs},
            ("Gammas", "Divide"),
            "Draw two independent [[proposal:Gammas]]. The first one's [[accepted:share]] of their sum is a Beta.",
            [
                Say("Draw [[proposal:g₁ = {g1}]] and [[proposal:g₂ = {g2}]], each by inversion.", INPUT),
                Say("The share of the first is [[proposal:{g1}/({g1} + {g2})]]: [[accepted:x = {x}]]."),
            ],
            {"g1": Value(first), "g2": Value(second)},
        )
