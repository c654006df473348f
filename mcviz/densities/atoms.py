"""The values of a discrete density, listed with their probabilities."""

from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from mcviz.arrays import Floats
from mcviz.densities.calculus.factors import Factor
from mcviz.densities.calculus.integral import significant_integers
from mcviz.densities.calculus.intervals import Pieces
from mcviz.densities.calculus.profile import Profile
from mcviz.errors import InputError

TOO_WIDE = "This distribution spreads over more than two million values. Choose a narrower one."
_MOST_VALUES_KEPT = 4_000_000


class Atoms(NamedTuple):
    values: Floats
    probabilities: Floats
    cumulative: Floats


@cached(LRUCache(_MOST_VALUES_KEPT, getsizeof=lambda atoms: atoms.values.size + 10_000), lock=Lock())
def list_atoms(factor: Factor, pieces: Pieces, log_mass: float) -> Atoms:
    """Down to 1e-45 of the largest probability."""
    values, is_complete = significant_integers(Profile((factor,), pieces), depth=104)
    if not is_complete:
        raise InputError(TOO_WIDE)
    probabilities = np.exp(factor.formula.log(values) - log_mass)
    keep = probabilities > 1e-45 * np.nanmax(probabilities)
    sums = np.cumsum(probabilities[keep])
    atoms = Atoms(values[keep], probabilities[keep], sums / sums[-1])
    for column in atoms:
        column.flags.writeable = False
    return atoms
