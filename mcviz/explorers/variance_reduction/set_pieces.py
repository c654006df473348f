"""Two races that no single formula describes: the Cauchy tail rewritten, and a volume in three dimensions."""

import dataclasses
import math
from functools import cache

import numpy as np

from mcviz.arrays import Floats
from mcviz.densities.density import Density, as_target
from mcviz.densities.formula import Formula, parse
from mcviz.exact.expectation import expectation
from mcviz.exact.rivals import antithetic_variance
from mcviz.exact.spectral import coarse_lattice, shortest_dual_vector
from mcviz.explorers.variance_reduction.entrants import Entrant, Problem
from mcviz.explorers.variance_reduction.typed import term_of
from mcviz.methods.lcg import NAMED, Lcg

# Name, title, the law of x, and a function whose mean under it is P(X > 2) for a Cauchy X.
CAUCHY_FORMS = (
    ("plain", "Plain", "Cauchy(0, 1)", "x > 2"),
    ("symmetry", "Both tails", "Cauchy(0, 1)", "(abs(x) > 2) / 2"),
    ("complement", "Complement", "Uniform(0, 2)", "1/2 - 2/(pi*(1 + x^2))"),
    ("reciprocal", "Reciprocal", "Uniform(0, 1/2)", "1/(2*pi*(1 + x^2))"),
)
RADIUS = 0.45
# The disc lies along RANDU's planes. One of them passes through the middle of the cube, so it is moved half a gap.
_PLANES = np.array(shortest_dual_vector(NAMED["randu"].a, NAMED["randu"].m, 3), dtype=float)
GAP = float(1 / np.linalg.norm(_PLANES))
NORMAL = _PLANES * GAP
CENTRE = 0.5 + NORMAL * GAP / 2


def cauchy_form(name: str) -> tuple[Density, Formula]:
    law, h = next(form[2:] for form in CAUCHY_FORMS if form[0] == name)
    return as_target(parse(law)), parse(h)


@cache
def cauchy_problem() -> Problem:
    entrants = [
        Entrant(name, title, f"The mean of {h} for x from {law}.", term_of(*form), expectation(*form).variance)
        for name, title, law, h in CAUCHY_FORMS
        for form in [cauchy_form(name)]
    ]
    mirrored = dataclasses.replace(
        entrants[2],
        name="antithetic",
        title="Antithetic",
        help="The complement at x and at 2 − x. A pair costs two draws.",
        variance=antithetic_variance(*cauchy_form("complement")),
        design="antithetic",
        round=2,
    )
    plain = expectation(*cauchy_form("plain"))
    return Problem((*entrants[:3], mirrored, entrants[3]), plain.mean, plain.variance)


def disc_coordinates(points: Floats) -> tuple[Floats, Floats]:
    """The distance of each point from the disc's axis, and its height above the disc's middle plane."""
    offsets = points - CENTRE
    height = np.einsum("...i,i->...", offsets, NORMAL)
    return np.sqrt(np.maximum(np.einsum("...i,...i->...", offsets, offsets) - height**2, 0)), height


def volume_problem(thickness: float, generator: Lcg | None) -> Problem:
    def is_inside(points: Floats) -> Floats:
        radius, height = disc_coordinates(points)
        return ((radius < RADIUS) & (np.abs(height) < thickness / 2)).astype(float)

    volume = math.pi * RADIUS**2 * thickness
    variance = volume * (1 - volume)
    help = "The share of the points, three uniforms each, that fall inside the disc."
    sound = Entrant("pcg64", "PCG64", help, is_inside, variance, keeps_pcg64=generator is not None)
    if generator is None:
        return Problem((sound,), volume, variance, 3)
    title = generator.text.upper() if generator in NAMED.values() else "LCG"
    coarse = coarse_lattice(generator.a, generator.c, generator.m)
    entrants = (Entrant("lcg", title, help, is_inside, None, may_be_biased=True), sound)
    return Problem(entrants, volume, variance, 3, (coarse,) if coarse else ())
