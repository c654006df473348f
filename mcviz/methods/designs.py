"""Ways to place n points in the unit cube so that an average over them errs less.

The random ones turn uniforms of shape (..., n, dim) into points of that shape, each of them still uniform if taken
at random. A larger n only adds points.
"""

from functools import lru_cache

import numpy as np

from mcviz.arrays import Floats, Integers

_MARGIN = 2.0**-53


def antithetic(u: Floats) -> Floats:
    """Every second point mirrors the one before."""
    points = u.copy()
    points[..., 1::2, :] = 1 - u[..., :-1:2, :]
    return points


def stratified(u: Floats, strata: int) -> Floats:
    """In one dimension: one point in each of the equal strata in turn, round after round."""
    stratum = np.arange(u.shape[-2])[:, None] % strata
    return _inside((stratum + u) / strata)


def sobol(u: Floats) -> Floats:
    """Sobol' points under Owen's nested scrambling.

    Along each axis, the first 2^k points have one of 2^k equal cells each. The next 2^k points halve those cells:
    each takes the half that its partner left empty, and lies anywhere within it.
    """
    n, dim = u.shape[-2:]
    levels = (n - 1).bit_length()
    partners, axes, points = _partners(levels, dim), np.arange(dim), u.copy()
    for level in range(levels):
        new, cells = slice(2**level, min(2 ** (level + 1), n)), 2 ** (level + 1)
        taken = (points[..., partners[new], axes] * cells).astype(np.int64)
        # Rounding must not carry a point over into the next cell.
        points[..., new, :] = ((taken ^ 1) + np.minimum(u[..., new, :], 1 - cells * _MARGIN)) / cells
    return _inside(points)


def _partners(levels: int, dim: int) -> Integers:
    """For each of the 2^levels first points and each axis, the earlier point whose cell it splits."""
    # Only short tables are kept.
    return (_kept_partners if levels <= 16 else _find_partners)(levels, dim)


def _find_partners(levels: int, dim: int) -> Integers:
    from scipy.stats import qmc

    plain = qmc.Sobol(dim, scramble=False).random_base2(levels)
    partners = np.zeros(plain.shape, dtype=np.int64)
    for count in 2 ** np.arange(levels):
        owners = np.argsort(plain[:count], axis=0)
        cells = (plain[count : 2 * count] * count).astype(np.int64)
        partners[count : 2 * count] = np.take_along_axis(owners, cells, axis=0)
    return partners


_kept_partners = lru_cache(maxsize=8)(_find_partners)


def midpoints(n: int) -> Floats:
    """The middles of n equal cells. Nothing is random, and a larger n moves every point."""
    return (np.arange(n, dtype=float) + 0.5) / n


def _inside(points: Floats) -> Floats:
    return np.clip(points, _MARGIN, 1 - _MARGIN, out=points)
