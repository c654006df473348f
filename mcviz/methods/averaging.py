"""Plain Monte Carlo: draw from the target and average, once or in many independent runs."""

from collections.abc import Iterator
from dataclasses import dataclass
from types import EllipsisType

import numpy as np

from mcviz.arrays import Floats, Integers
from mcviz.densities.density import Density
from mcviz.densities.formula import Formula
from mcviz.methods.streams import Stream

_BATCH = 1 << 14


@dataclass(frozen=True, eq=False)
class Draws:
    """`value` is what is averaged: h(x), or with a second uniform `u` the outcome of a coin with that chance."""

    x: Floats
    h: Floats
    u: Floats | None
    value: Floats


def draw_values(target: Density, h: Formula, uniforms: Floats) -> Draws:
    """`uniforms` is (..., 1), or (..., 2) to toss a coin for each draw. It may be overwritten."""
    x = np.ascontiguousarray(uniforms[..., 0])
    height = np.empty_like(x)
    for block in _blocks(x):
        x[block] = target.ppf(x[block])
        height[block] = h(x[block])
    if uniforms.shape[-1] == 1:
        return Draws(x, height, None, height)
    u = uniforms[..., 1]
    return Draws(x, height, u, (u < height).astype(float))


def _blocks(values: Floats) -> list[tuple[EllipsisType, slice]]:
    """Stretches of the last axis. A long run goes faster in pieces that fit the processor's cache."""
    return [np.s_[..., start : start + _BATCH] for start in range(0, values.shape[-1], _BATCH)]


def uniforms_of_runs(stream: Stream, runs: int, n: int, k: int) -> Iterator[Floats]:
    """Batches of shape (some runs, n, k). The first holds only the stream's own run.

    Every other run has a branch to itself, so that it stays the same when n or the number of runs is raised.
    """
    yield stream.uniforms(n, k)[None]
    size = max(_BATCH // (n * k), 1)
    for start in range(1, runs, size):
        yield np.stack([stream.branch(run).uniforms(n, k) for run in range(start, min(start + size, runs))])


def means_at(values: Floats, at: Integers) -> Floats:
    """The mean of the first `at[i]` values of each run, along the last axis. The last entry takes in all."""
    sums: Floats = np.add.reduceat(values, np.append(0, at[:-1]), axis=-1)
    return np.cumsum(sums, axis=-1) / at


def estimates_at(values: Floats, at: Integers) -> tuple[Floats, Floats]:
    """As `means_at`, with the standard errors; those of a single value are NaN."""
    first = values[..., :1]
    with np.errstate(all="ignore"):
        # About the first value, so that a mean far from 0 does not swallow the variance.
        pieces = (values[block] - first for block in _blocks(values)) if len(at) == 1 else (values - first,)
        mean, square = np.sum([(means_at(piece, at), means_at(piece**2, at)) for piece in pieces], axis=0)
        variance = np.maximum(square - mean**2, 0.0)
        return first + mean, np.where(at > 1, np.sqrt(variance / (at - 1)), np.nan)


def quantiles_at(values: Floats, at: Integers, levels: Floats) -> Floats:
    """(len(at), len(levels)): the smallest of the first `at[i]` values with that share of them at or below it."""
    ranks = np.maximum(np.ceil(np.outer(at, levels) - 1e-9).astype(np.int64), 1) - 1
    return np.array([np.sort(values[:count])[rank] for count, rank in zip(at, ranks, strict=True)])
