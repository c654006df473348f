"""Resampling: choose draws with probability proportional to their weights.

The three schemes all invert the cumulative weights. They differ in the points they look up: independent uniforms,
one uniform in each of n equal strata, or the same uniform in every stratum. Each takes one uniform per output.
"""

import numpy as np

from mcviz.arrays import Floats, Integers


def multinomial(weights: Floats, u: Floats) -> Integers:
    """Independent picks: index i comes with probability weights[i] / sum(weights)."""
    cumulative = weights.cumsum()
    picks = cumulative.searchsorted(u * cumulative[-1], side="right")
    # Rounding can put a point on the very end, which belongs to the last draw that has any weight.
    return np.asarray(np.minimum(picks, cumulative.searchsorted(cumulative[-1])))


def stratified(weights: Floats, u: Floats) -> Integers:
    """One independent pick from each n-th of the total weight."""
    return multinomial(weights, lookups("stratified", u))


def systematic(weights: Floats, u: Floats) -> Integers:
    """Evenly spaced picks, shifted by the first uniform: a draw gets its expected number of copies, rounded."""
    return multinomial(weights, lookups("systematic", u))


def lookups(scheme: str, u: Floats) -> Floats:
    """The shares of the total weight at which a scheme picks."""
    if scheme == "multinomial":
        return u
    return (np.arange(len(u)) + (u if scheme == "stratified" else u[:1])) / len(u)


SCHEMES = {"multinomial": multinomial, "stratified": stratified, "systematic": systematic}
