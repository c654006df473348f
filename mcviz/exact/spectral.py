"""The spectral test: how far apart the planes lie that hold an LCG's points."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from mcviz.exact.period import orbit_modulus
from mcviz.exact.reduction import Vector, dot, reduce_basis, shortest_vector
from mcviz.findings import Finding

Grade = Literal["good", "fair", "poor", "very poor"]

DIMENSIONS = (2, 3, 4, 5, 6)
COARSE_MERIT = 0.1
# Hermite's constants: no lattice of unit volume has a shortest vector of greater squared length.
_HERMITE = {2: (4 / 3) ** (1 / 2), 3: 2 ** (1 / 3), 4: 2 ** (1 / 2), 5: 8 ** (1 / 5), 6: (64 / 3) ** (1 / 6)}
_LEAST_MERITS: tuple[tuple[float, Grade], ...] = ((0.6, "good"), (0.25, "fair"), (COARSE_MERIT, "poor"))


@dataclass(frozen=True)
class Score:
    """The test in one dimension. `merit` is the best spacing that the modulus allows over the actual one.

    `is_nominal` marks a vector that owes its shortness to the m/4 convention: the seed 1's planes lie closer.
    """

    dim: int
    vector: Vector
    nu2: int
    merit: float
    is_nominal: bool

    @property
    def spacing(self) -> float:
        return 1 / math.sqrt(self.nu2)

    @property
    def least_spacing(self) -> float:
        """That of the best lattice with this modulus."""
        return self.spacing * self.merit

    @property
    def family(self) -> str:
        return {2: "lines", 3: "planes"}.get(self.dim, "hyperplanes")

    @property
    def grade(self) -> Grade:
        return next((grade for least, grade in _LEAST_MERITS if self.merit >= least), "very poor")


@dataclass(frozen=True)
class SpectralTest:
    """`modulus` is the one the test used: m, or m/4 by Knuth's convention."""

    modulus: int
    scores: tuple[Score, ...]

    @property
    def nu2(self) -> tuple[int, ...]:
        return tuple(score.nu2 for score in self.scores)

    @property
    def worst(self) -> Score:
        return min(self.scores, key=lambda score: score.merit)

    @property
    def verdict(self) -> str:
        worst = self.worst
        if worst.grade == "good":
            words = "Good for its modulus: the spacing is close to the best possible in dimensions 2 to 6."
        else:
            words = f"{worst.grade.capitalize()}: {_shortfall(worst)}."
        if self.modulus < 2**24:
            words += " With so small a modulus, even the best multiplier leaves wide gaps."
        return words


def lattice_modulus(c: int, m: int) -> int:
    """m/4 where c = 0 and m is a power of two, because no cycle then holds more than a quarter of the states."""
    return max(m // 4, 1) if c == 0 and m.bit_count() == 1 else m


@lru_cache(maxsize=1024)
def shortest_dual_vector(a: int, modulus: int, dim: int) -> Vector:
    """The shortest non-zero integer h with h₁ + h₂·a + h₃·a² + … ≡ 0 (mod modulus)."""
    basis: list[Vector] = [(modulus,)]
    for power in range(1, dim):
        widened = [(*vector, 0) for vector in basis]
        basis = reduce_basis([*widened, (-pow(a, power, modulus), *[0] * (power - 1), 1)])
    return shortest_vector(basis)


@lru_cache(maxsize=256)
def spectral_test(a: int, c: int, m: int) -> SpectralTest:
    modulus = lattice_modulus(c, m)
    scores = []
    for dim in DIMENSIONS:
        vector = shortest_dual_vector(a, modulus, dim)
        nu2 = dot(vector, vector)
        merit = math.sqrt(nu2 / _HERMITE[dim]) / modulus ** (1 / dim)
        is_nominal = dot(vector, [a**power for power in range(dim)]) % orbit_modulus(a, c, m, 1) != 0
        scores.append(Score(dim, vector, nu2, merit, is_nominal))
    return SpectralTest(modulus, tuple(scores))


def coarse_lattice(a: int, c: int, m: int) -> Finding | None:
    """A finding if, in some dimension, the planes are over ten times as far apart as the modulus allows."""
    worst = spectral_test(a, c, m).worst
    if worst.merit >= COARSE_MERIT:
        return None
    return Finding(
        "coarse-lattice",
        f"The points leave wide gaps: {_shortfall(worst)}. "
        "A region that lies between them is never sampled. Try another multiplier.",
    )


def coarse_draws(a: int, c: int, m: int, uniforms: int) -> Finding | None:
    """As `coarse_lattice`, but only in as many dimensions as one draw takes uniforms: RANDU's pairs are sound."""
    for score in spectral_test(a, c, m).scores:
        if score.dim <= uniforms and score.merit < COARSE_MERIT:
            return Finding(
                "coarse-lattice",
                f"Each draw needs {uniforms} independent uniforms, but any {score.dim} in a row lie on "
                f"{score.family} {score.spacing:.2g} apart. Try another multiplier, or pcg64.",
            )
    return None


def _shortfall(score: Score) -> str:
    times = 1 / score.merit
    factor = f"{times:,.0f}" if times >= 10 else f"{times:.1f}"
    caveat = " by the convention of testing m/4" if score.is_nominal else ""
    return (
        f"in {score.dim} dimensions the {score.family} that hold the points are {score.spacing:.3g} apart{caveat}, "
        f"{factor} times the least that this modulus allows"
    )
