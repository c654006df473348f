"""Importance weights, given as logs, and what can be read from them."""

import math

import numpy as np

from mcviz.arrays import Array, Floats
from mcviz.methods.running import unit_for_squares

_SHORTEST_TAIL = 5


def scaled(log_w: Floats) -> tuple[Floats, float]:
    """The weights over the largest of them, and the log of that largest (0 where all weights are zero)."""
    log_top = float(np.max(log_w))
    log_top = log_top if math.isfinite(log_top) else 0.0
    return np.exp(log_w - log_top), log_top


def normalised(log_w: Floats) -> Floats:
    """Weights that sum to 1; all zero where every weight is."""
    w, _ = scaled(log_w)
    return np.asarray(w / (w.sum() or 1.0))


def ess(log_w: Floats) -> float:
    """The effective sample size (Σw)²/Σw²; 0 where every weight is zero."""
    w, _ = scaled(log_w)
    return float(w.sum() ** 2 / (np.square(w).sum() or 1.0))


def running_ess(log_w: Floats) -> Floats:
    """In log space, as the first weights may be far too small for a float beside the later ones."""
    with np.errstate(invalid="ignore"):
        log_ess = 2 * np.logaddexp.accumulate(log_w) - np.logaddexp.accumulate(2 * log_w)
    return np.asarray(np.nan_to_num(np.exp(log_ess)))


def running_weighted_mean(values: Array, log_w: Floats) -> tuple[Floats, Floats]:
    """The self-normalised estimate so far, and its standard error √Σw²(h − estimate)² / Σw.

    NaN until one weight counts, and two for the standard error.
    """
    w, _ = scaled(log_w)
    # About the heaviest draw's value, so that a mean far from 0 does not swallow the variance.
    centre = float(values[np.argmax(w)]) if w.any() else 0.0
    with np.errstate(all="ignore"):
        terms = np.where(w > 0, w * (values - centre), 0.0)
        unit = unit_for_squares(terms)
        terms /= unit
        total = np.cumsum(w)
        mean = np.cumsum(terms) / total
        squares = np.cumsum(terms**2) - 2 * mean * np.cumsum(w * terms) + mean**2 * np.cumsum(w**2)
        has_spread = np.cumsum(w > 1e-150) > 1
        return centre + unit * mean, np.where(has_spread, unit * np.sqrt(np.maximum(squares, 0.0)) / total, np.nan)


def pareto_k(log_w: Floats) -> float | None:
    """The shape of a generalised Pareto law fitted to the largest weights; None where they are too few or tied."""
    n = len(log_w)
    tail = math.ceil(min(n / 5, 3 * math.sqrt(n)))
    if tail < _SHORTEST_TAIL:
        return None
    top = np.sort(np.partition(log_w, n - tail - 1)[n - tail - 1 :])
    # Weights that differ by rounding alone have no tail to fit.
    if not top[tail // 4] > top[0] + 1e-11 * (1 + abs(max(top[0], -1e300))) or not np.isfinite(top[-1]):
        return None
    w = np.exp(top - top[-1])
    with np.errstate(all="ignore"):
        k = _pareto_shape(w[1:] - w[0])
    return k if math.isfinite(k) else None


def _pareto_shape(excess: Floats) -> float:
    """Zhang and Stephens' fit to sorted values, as Pareto smoothing uses it: with ten values' worth of prior at ½."""
    n, candidates = len(excess), 30 + math.isqrt(len(excess))
    # Given the ratio b = −k/σ, the likeliest k is a plain mean. So b is averaged over a grid, by its likelihood.
    spacing = 1 - np.sqrt(candidates / np.arange(0.5, candidates))
    b = 1 / excess[-1] + spacing / (3 * excess[int(n / 4 + 0.5) - 1])
    k = np.log1p(-b[:, None] * excess).sum(axis=1) / n
    best = normalised(n * (np.log(-b / k) - k - 1)) @ b
    return float((np.log1p(-best * excess).sum() + 10 * 0.5) / (n + 10))


def pareto_limit(n: int) -> float:
    """The largest k that n draws can cope with."""
    return min(1 - 1 / math.log10(max(n, 11)), 0.7)
