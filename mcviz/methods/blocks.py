"""A long run goes faster in blocks that fit the processor's cache."""

from collections.abc import Callable, Sequence

import numpy as np

from mcviz.arrays import Array, Floats

BLOCK = 1 << 14


def in_blocks(work: Callable[[Floats], Sequence[Array]], rows: Floats) -> Sequence[Array]:
    """The same as `work(rows)`, where that gives arrays with one entry for each row."""
    first = work(rows[:BLOCK])
    if len(rows) <= BLOCK:
        return first
    wholes = [np.empty(len(rows), part.dtype) for part in first]
    for start in range(0, len(rows), BLOCK):
        for whole, part in zip(wholes, work(rows[start : start + BLOCK]) if start else first, strict=True):
            whole[start : start + BLOCK] = part
    return wholes
