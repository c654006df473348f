"""Metropolis-Hastings for several chains at once. A point is the last axis of an array: (..., dimensions)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mcviz.arrays import Flags, Floats

LogDensity = Callable[[Floats], Floats]

# A formula takes hardly longer for this many points than for one.
_BATCH = 512


@dataclass(frozen=True, eq=False)
class Walk:
    """`path` is (n + 1, chains, dimensions), the start first. The others have a row for each of the n steps."""

    path: Floats
    proposed: Floats
    u: Floats
    is_accepted: Flags


def random_walk(log_f: LogDensity, start: Floats, jumps: Floats, u: Floats) -> Walk:
    """Propose x + jump. The jumps are symmetric, so the ratio is f(x′)/f(x)."""
    decide = step_by_step if len(start) > _BATCH // 16 else looking_ahead
    is_accepted = decide(log_f, start, jumps, np.log(u))
    path = np.cumsum(np.concatenate([start[None], jumps * is_accepted[..., None]]), axis=0)
    return Walk(path, path[:-1] + jumps, u, is_accepted)


def step_by_step(log_f: LogDensity, start: Floats, jumps: Floats, log_u: Floats) -> Flags:
    """The verdicts of the random walk, as a textbook has it."""
    is_accepted = np.empty(log_u.shape, dtype=bool)
    x, here = start, log_f(start)
    for t, jump in enumerate(jumps):
        proposal = x + jump
        there = log_f(proposal)
        is_accepted[t] = accept = log_u[t] < there - here
        x, here = np.where(accept[:, None], proposal, x), np.where(accept, there, here)
    return is_accepted


def looking_ahead(log_f: LogDensity, start: Floats, jumps: Floats, log_u: Floats) -> Flags:
    """The same verdicts, several times faster for a few chains.

    In k steps a chain can reach only 2^k places, one for each choice of jumps to accept. So f is evaluated at all of
    them in one call. A place's last k binary digits say which jumps were accepted, and the others in which chain.
    """
    n, chains, dimensions = jumps.shape
    depth = (_BATCH // chains).bit_length() - 1
    bits = [2**k for k in range(depth)]
    # A place is a sum of terms: the current point, and the jumps chosen.
    terms = np.zeros((1 + depth, dimensions, chains))
    is_chosen = np.vstack([np.ones(2**depth), np.arange(2**depth) & np.array(bits)[:, None] > 0])
    terms[0], jumps = start.T, jumps.swapaxes(1, 2)
    reached: list[int] = []
    for t in range(0, n, depth):
        terms[1 : 1 + n - t] = jumps[t : t + depth]
        places = terms.reshape(1 + depth, -1).T.dot(is_chosen).reshape(dimensions, -1)
        height = log_f(places.T).data
        for chain, thresholds in enumerate(log_u[t : t + depth].T.tolist()):
            i = chain << depth
            for bit, threshold in zip(bits, thresholds, strict=False):
                if threshold < height[i + bit] - height[i]:
                    i += bit
            reached.append(i)
        terms[0] = places.take(reached[-chains:], axis=1)
    digits = np.reshape(reached, (-1, 1, chains)) & np.array(bits)[:, None]
    return np.asarray(digits.reshape(-1, chains)[:n] > 0)


def independence(log_w: LogDensity, start: Floats, proposed: Floats, u: Floats) -> Walk:
    """Propose from g wherever the chain is. With the Hastings correction the ratio is w(x′)/w(x), where w = f/g."""
    places = np.concatenate([start[None], proposed])
    weights, log_u = log_w(places), np.log(u)
    is_accepted = np.zeros(u.shape, dtype=bool)
    for chain in range(len(start)):
        # A view of an array's `data` gives plain floats, which are far quicker than NumPy's.
        here, offered = float(weights[0, chain]), weights[1:, chain].data
        for t, (there, threshold) in enumerate(zip(offered, log_u[:, chain].data, strict=True)):
            if threshold < there - here:
                is_accepted[t, chain], here = True, there
    latest = np.maximum.accumulate(is_accepted * np.arange(1, len(u) + 1)[:, None], axis=0)
    path = np.concatenate([start[None], places[latest, np.arange(len(start))]])
    return Walk(path, proposed, u, is_accepted)
