"""How well Markov chains mix. Draws are (steps, chains). arviz-stats is slow to import, so it comes in late."""

import math

import numpy as np

from mcviz.arrays import Floats

# Each half of a split chain needs four draws.
FEWEST_STEPS = 8


def effective_size(draws: Floats, longest: int = 2000) -> float:
    """The number of independent draws whose mean would be as precise; NaN for too few draws, or equal ones.

    Longer chains are first averaged in `longest` batches or fewer, which keeps their mean and bounds the work.
    """
    from arviz_stats.base import array_stats

    if len(draws) < FEWEST_STEPS or not (spread := float(np.std(draws))) > 1e-14 * abs(draws[0, 0]):
        return math.nan
    size = math.ceil(len(draws) / longest)
    used = (draws[len(draws) % size :] - draws[0, 0]) / spread
    batches = used.reshape(-1, size, draws.shape[1]).mean(axis=1)
    if not (variance := float(np.var(batches))):
        return math.nan
    with np.errstate(all="ignore"):
        return float(array_stats.ess(batches.T, method="mean") / variance * draws.size / used.size)


def normal_scores(draws: Floats) -> tuple[Floats, Floats]:
    """The draws' ranks as normal quantiles, and the same for their distances from the median.

    Ranks work under heavy tails, and the distances show chains that differ only in spread.
    """
    from scipy.special import ndtri

    def scores(values: Floats) -> Floats:
        _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
        ranks = np.cumsum(counts) - (counts - 1) / 2
        return np.asarray(ndtri((ranks - 3 / 8) / (values.size + 1 / 4))[which].reshape(values.shape))

    return scores(draws), scores(np.abs(draws - np.median(draws)))


def split_rhat(draws: Floats) -> float:
    """The spread of all the draws over that within half-chains. It is infinite where no chain moves."""
    if len(draws) < FEWEST_STEPS:
        return math.nan
    half = len(draws) // 2
    halves = np.vstack([draws[:half].T, draws[-half:].T]).copy()
    if np.all(halves == halves[:, :1]):
        return math.inf
    within, between = halves.var(axis=1, ddof=1).mean(), halves.mean(axis=1).var(ddof=1)
    return math.sqrt((half - 1) / half + between / within)


def autocorrelation(draws: Floats, lags: int) -> Floats:
    """At lags 0 to `lags`, or NaN past half the length. Taken about the mean of all chains, so stuck ones stay high."""
    centred = draws - draws.mean()
    spectrum = np.fft.rfft(centred, 1 << (len(draws) + lags).bit_length(), axis=0)
    sums = np.fft.irfft((spectrum.real**2 + spectrum.imag**2).sum(axis=1))[: lags + 1]
    pairs = len(draws) - np.arange(lags + 1)
    products = sums / np.maximum(pairs, 1)
    known = (2 * pairs >= len(draws)) & (sums[0] > 0)
    return np.where(known, np.clip(products / (products[0] or 1.0), -1, 1), np.nan)
