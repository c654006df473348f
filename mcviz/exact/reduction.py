"""Short vectors of an integer lattice, in exact arithmetic."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

Vector = tuple[int, ...]


def dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(x * y for x, y in zip(left, right, strict=True))


def reduce_basis(vectors: Sequence[Vector]) -> list[Vector]:
    """A basis of the same lattice whose vectors are short and nearly orthogonal (LLL)."""
    basis, k = list(vectors), 1
    while k < len(basis):
        volumes, shadows = _orthogonalise(basis[: k + 1])
        for j in reversed(range(k)):
            times = (2 * shadows[k][j] + volumes[j + 1]) // (2 * volumes[j + 1])
            basis[k] = tuple(x - times * y for x, y in zip(basis[k], basis[j], strict=True))
            for i in range(j + 1):
                shadows[k][i] -= times * shadows[j][i]
        # Lovász's condition with δ = 99/100.
        if 100 * (volumes[k + 1] * volumes[k - 1] + shadows[k][k - 1] ** 2) >= 99 * volumes[k] ** 2:
            k += 1
        else:
            basis[k - 1], basis[k] = basis[k], basis[k - 1]
            k = max(k - 1, 1)
    return basis


def shortest_vector(vectors: Sequence[Vector]) -> Vector:
    """A shortest non-zero vector. Of several, the first in dictionary order whose leading entry is positive."""
    basis = reduce_basis(vectors)
    volumes, shadows = _orthogonalise(basis)

    def within(room: Fraction, chosen: Vector) -> Iterator[Vector]:
        """All ways to complete the last coefficients, `chosen`, without adding more than `room` to the length²."""
        j = len(basis) - len(chosen) - 1
        if j < 0:
            yield chosen
            return
        centre = dot(chosen, [row[j] for row in shadows[j + 1 :]])
        scale, stride = volumes[j] * volumes[j + 1], volumes[j + 1]
        reach = math.isqrt(math.floor(room * scale))
        for coefficient in range(-((reach + centre) // stride), (reach - centre) // stride + 1):
            cost = Fraction((coefficient * stride + centre) ** 2, scale)
            yield from within(room - cost, (coefficient, *chosen))

    room = Fraction(min(dot(vector, vector) for vector in basis))
    found = (tuple(dot(mix, column) for column in zip(*basis, strict=True)) for mix in within(room, ()))
    zero = (0,) * len(basis[0])
    return min((vector for vector in found if vector > zero), key=lambda vector: (dot(vector, vector), vector))


def _orthogonalise(basis: Sequence[Vector]) -> tuple[list[int], list[list[int]]]:
    """Gram–Schmidt without fractions.

    volumes[j] is the squared volume of the first j vectors, and shadows[i][j]/volumes[j + 1] is the coefficient μᵢⱼ.
    """
    volumes = [1]
    shadows: list[list[int]] = []
    for i, vector in enumerate(basis):
        shadows.append([])
        for j in range(i + 1):
            value = dot(vector, basis[j])
            for k in range(j):
                value = (volumes[k + 1] * value - shadows[i][k] * shadows[j][k]) // volumes[k]
            shadows[i].append(value)
        volumes.append(shadows[i][i])
    return volumes, shadows
