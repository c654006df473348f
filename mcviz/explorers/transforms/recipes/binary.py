"""A uniform from coin tosses, and coin tosses from a uniform."""

import dataclasses

import numpy as np

from mcviz.arrays import Flags, Floats
from mcviz.exact.pearson import Cells
from mcviz.explorers.shared.sampling import CURRENT, Law
from mcviz.explorers.transforms import planes
from mcviz.explorers.transforms.recipe import INPUT, OUTPUT, Columns, Output, Picture, Recipe, named_law
from mcviz.explorers.transforms.settings import Settings
from mcviz.methods.transforms import binary_digits, binary_fraction
from mcviz.scene import Axis, Histogram, Layer, Marker, Plot, Say, Segment, Style, Value, Words

# With more bits than this, single values can no longer be told apart in a picture.
_VISIBLE_BITS = 5


class Coins(Recipe):
    def __init__(self, settings: Settings):
        super().__init__(settings)
        self.uniforms, step = settings.bits, 0.5**settings.bits
        count = 2 ** min(settings.bits, 4)
        cells = Cells(np.arange(1, count) / count - step / 2, np.full(count, 1 / count))
        if settings.bits <= _VISIBLE_BITS:
            law = Law((-step / 2, 1 - step / 2), np.array([0, 1]) - step / 2, np.full(2, step), cells, is_discrete=True)
        else:
            law = Law((0.0, 1.0), np.array([0.0, 1.0]), np.ones(2), cells)
        self.outputs = (Output("x", law, (1 - step) / 2, (1 - step**2) / 12),)

    def apply(self, u: Floats) -> Columns:
        return {"x": binary_fraction(u >= 0.5)}

    def code(self) -> str:
        return f"heads = u >= 0.5\nx = heads @ 0.5 ** np.arange(1, {self.uniforms + 1})"

    def picture(self, draws: Columns) -> Picture:
        x, k, law = draws["x"], self.uniforms, self.outputs[0].law
        bits = binary_digits(x, k)
        outputs = self.outputs[0].plot(f"Output: one of {2**k:,} values", draws)
        if law.is_discrete:
            # Narrow bars with empty ones between them, since nothing falls between the values.
            bars = Histogram(x, (np.arange(2 ** (k + 1)) - 0.5) / 2 ** (k + 1), "accepted", scale="share")
        else:
            bars = Histogram(x, np.linspace(0, 1, 33), "accepted")
        y_axis = dataclasses.replace(outputs.y, high=1.7 * float(law.density[0]))
        return Picture(
            {
                "inputs": _halving_plot("Input: tosses", "toss", bits, ("tails: 0", "heads: 1"), x, (OUTPUT,)),
                "outputs": dataclasses.replace(outputs, y=y_axis, layers=[bars, *outputs.layers[1:]]),
            },
            ("Toss", "Read"),
            "Write 1 for heads and 0 for tails, and read the [[proposal:tosses]] as a [[accepted:binary fraction]].",
            [
                Say(
                    "Toss [[proposal:{tosses}]]. Tails keeps the left half of what is left, and heads the right.", INPUT
                ),
                Say("[[proposal:{tosses}]] is 0.{digits} in binary: [[accepted:x = {x}]]."),
            ],
            {"tosses": _spelt(bits, "TH"), "digits": _spelt(bits, "01"), "x": Value(x, "fixed", min(k, 6))},
        )


class Bits(Recipe):
    uniforms = 1

    def __init__(self, settings: Settings):
        super().__init__(settings)
        k = settings.bits
        self.outputs = (Output("x", named_law("Binomial", k, 0.5), k / 2, k / 4),)

    def apply(self, u: Floats) -> Columns:
        return {"u": u[:, 0], "x": binary_digits(u[:, 0], self.settings.bits).sum(axis=1)}

    def code(self) -> str:
        return f"digits = np.floor(u * 2.0 ** np.arange(1, {self.settings.bits + 1})) % 2\nx = digits.sum(axis=1)"

    def picture(self, draws: Columns) -> Picture:
        u, k = draws["u"], self.settings.bits
        bits = binary_digits(u, k)
        verdict = "The first digit is {digits}" if k == 1 else "Count the ones in {digits}"
        return Picture(
            {"inputs": _halving_plot("Input: one uniform", "digit", bits, ("0: left", "1: right"), u, (INPUT, OUTPUT))},
            ("Uniform", "Count"),
            "Each binary digit of a [[proposal:uniform]] is a fair coin. [[accepted:Count]] the ones.",
            [
                Say("Draw [[proposal:u = {u}]], which is 0.{digits}… in binary.", INPUT),
                Say(f"[[proposal:u = {{u}}]]. {verdict}: [[accepted:x = {{x}}]]."),
            ],
            {"u": Value(u, digits=4), "digits": _spelt(bits, "01")},
        )


def _spelt(bits: Flags, letters: str) -> Words:
    k = bits.shape[1]
    patterns, codes = np.unique(bits @ 2 ** np.arange(k)[::-1], return_inverse=True)
    spelling = str.maketrans("01", letters)
    return Words(codes, tuple(f"{pattern:0{k}b}".translate(spelling) for pattern in patterns))


def _halving_plot(
    title: str, unit: str, bits: Flags, names: tuple[str, str], x: Floats, beats: tuple[int, ...]
) -> Plot:
    """Row j shows the part of [0, 1] that is left after j bits. A line marks `x` during `beats`."""
    k = bits.shape[1]
    places = np.arange(1, k + 1)
    low = np.cumsum(bits * 0.5**places, axis=1)
    high, rows = low + 0.5**places, np.broadcast_to(k + 1 - places, bits.shape)
    rulers = [(np.array([0.0, 1.0]), np.full(2, k + 1.0 - place)) for place in places]
    for place in places[:_VISIBLE_BITS]:
        rulers += [(np.full(2, cut / 2**place), k + 1 - place + np.array([-0.18, 0.18])) for cut in range(2**place + 1)]
    styles = (Style("compare", "square", names[0]), Style("proposal", "dot", names[1]))
    layers: list[Layer] = [
        Segment(low, rows, high, rows, styles, group=bits, width=7),
        Marker((low + high) / 2, rows, styles, group=bits, size=7.5 if k <= 8 else 5.0),
        Segment(x, np.inf, x, -np.inf, CURRENT, dash="dot", beats=beats),
        Marker(x, -np.inf, CURRENT, size=6.0, beats=beats),
    ]
    return Plot(
        title,
        "The interval from 0 to 1, halved once in each row. A 0 keeps the left half, and a 1 the right.",
        dataclasses.replace(planes.unit_axis("what is left of [0, 1]"), low=-0.03, high=1.03),
        Axis(unit, 0.3, k + 0.7, ticks=tuple((float(k + 1 - place), str(place)) for place in places)),
        [planes.grid_curve(planes.joined(rulers))],
        layers,
    )
