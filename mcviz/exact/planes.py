"""The parallel lines or planes on which one run of an LCG lies."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mcviz.arrays import Floats, Integers
from mcviz.exact.period import orbit_modulus
from mcviz.exact.reduction import Vector, dot
from mcviz.exact.spectral import COARSE_MERIT, shortest_dual_vector, spectral_test
from mcviz.findings import Finding


@dataclass(frozen=True)
class PlaneFamily:
    """Every tuple x of successive states has normal·x = index·m + residue, for a whole number `index`.

    In the unit cube, with u = x/m, the planes are normal·u = index + offset.
    """

    normal: Vector
    residue: int
    m: int

    @property
    def offset(self) -> float:
        return self.residue / self.m

    @property
    def spacing(self) -> float:
        """The distance between neighbouring planes. A short cycle may leave some of them empty."""
        return 1 / math.sqrt(dot(self.normal, self.normal))

    @property
    def crossing(self) -> range:
        """The indices of the planes that cross the cube. There can be billions."""
        lowest = (self.m - 1) * sum(entry for entry in self.normal if entry < 0)
        highest = (self.m - 1) * sum(entry for entry in self.normal if entry > 0)
        return range(-((self.residue - lowest) // self.m), (highest - self.residue) // self.m + 1)

    def indices(self, states: NDArray[np.uint64]) -> Integers:
        """The plane of each overlapping tuple of the states after the seed: n states give n − dim + 1 indices."""
        count = max(len(states) - len(self.normal) + 1, 0)
        uniforms = states / float(self.m)
        heights: Floats = np.full(count, -self.offset)
        for lag, entry in enumerate(self.normal):
            heights += entry * uniforms[lag : lag + count]
        # The normal's entries are below 2^33, so rounding errors stay under 10^-5 and the nearest integer is exact.
        return np.asarray(np.rint(heights), dtype=np.int64)

    def count_hit(self, states: NDArray[np.uint64]) -> int:
        indices = np.sort(self.indices(states))
        return int(np.count_nonzero(np.diff(indices))) + min(len(indices), 1)


def plane_family(a: int, c: int, m: int, seed: int, dim: int) -> PlaneFamily:
    """The most widely spaced family that holds every tuple after the seed, those of the lead-in too.

    It comes from the states that this seed can reach, so it can differ from the spectral test's vector.
    """
    first = [(a * seed + c) % m]
    while len(first) < dim:
        first.append((a * first[-1] + c) % m)
    normal = shortest_dual_vector(a, orbit_modulus(a, c, m, first[0]), dim)
    return PlaneFamily(normal, dot(normal, first) % m, m)


def coarse_orbit(a: int, c: int, m: int, seed: int) -> Finding | None:
    """A finding if this seed's pairs or triples leave wide gaps that the seed 1, or 0, would fill."""
    for score in spectral_test(a, c, m).scores[:2]:
        spacing = plane_family(a, c, m, seed, score.dim).spacing
        if score.least_spacing >= COARSE_MERIT * spacing:
            continue
        for other in (1, 0):
            if score.least_spacing >= COARSE_MERIT * plane_family(a, c, m, other, score.dim).spacing:
                family = "pairs lie on lines" if score.dim == 2 else "triples lie on planes"
                return Finding(
                    "coarse-lattice",
                    f"This seed reaches so few of the states that its {family} {spacing:.3g} apart, "
                    f"{spacing / score.least_spacing:,.0f} times the least that this modulus allows. "
                    f"Try the seed {other}.",
                )
    return None
