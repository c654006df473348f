"""Programs such as students write, some wrong on purpose. The page shows their source, so each stands alone."""

from collections.abc import Callable, Mapping

import numpy as np

from mcviz.arrays import Floats


def modulo_bias(rng: np.random.Generator, n: int) -> Floats:
    rand = np.floor(32768 * rng.random(n))  # like C's rand() on Windows
    u: Floats = rand % 10000 / 10000
    return u


def box_muller(rng: np.random.Generator, n: int) -> Floats:
    u, v = rng.random((n, 2)).T
    x: Floats = np.sqrt(-2 * np.log(1 - u)) * np.cos(2 * np.pi * v)
    return x


def variance_for_sd(rng: np.random.Generator, n: int) -> Floats:
    mean, variance = 10, 4
    u, v = rng.random((n, 2)).T
    x: Floats = mean + variance * np.sqrt(-2 * np.log(1 - u)) * np.cos(2 * np.pi * v)
    return x


def m_too_low(rng: np.random.Generator, n: int) -> Floats:
    M = 2.0
    x, u = rng.random((3 * n + 200, 2)).T
    accepted: Floats = x[u * M < 42 * x * (1 - x) ** 5]
    return accepted[:n]


def chain(rng: np.random.Generator, n: int) -> Floats:
    u, v = rng.random((n, 2)).T
    x: Floats = np.sqrt(-2 * np.log(1 - u)) * np.cos(2 * np.pi * v)
    for i in range(1, n):
        x[i] = 0.8 * x[i - 1] + 0.6 * x[i]
    return x


def binomial(rng: np.random.Generator, n: int) -> Floats:
    heads = np.zeros(n)
    for toss in rng.random((n, 6)).T:
        heads += toss < 0.3
    return heads


def off_by_one(rng: np.random.Generator, n: int) -> Floats:
    heads, tosses = np.zeros(n), rng.random((n, 6))
    for i in range(1, 6):
        heads += tosses[:, i] < 0.3
    return heads


def randu(rng: np.random.Generator, n: int) -> Floats:
    state, u = 2 * int(2**30 * rng.random()) + 1, np.empty(n)
    for i in range(n):
        state = 65539 * state % 2**31
        u[i] = state / 2**31
    return u


def short_cycle(rng: np.random.Generator, n: int) -> Floats:
    state, u = int(1024 * rng.random()), np.empty(n)
    for i in range(n):
        state = (429 * state + 1) % 1024
        u[i] = state / 1024
    return u


PROGRAMS: Mapping[str, tuple[str, Callable[[np.random.Generator, int], Floats]]] = {
    "modulo-bias": ("rand() % 10000", modulo_bias),
    "box-muller": ("Box-Muller", box_muller),
    "variance-for-sd": ("Variance used as sd", variance_for_sd),
    "m-too-low": ("Rejection with M too low", m_too_low),
    "chain": ("A Markov chain", chain),
    "binomial": ("Six coin tosses", binomial),
    "off-by-one": ("A loop one short", off_by_one),
    "randu": ("RANDU", randu),
    "short-cycle": ("A short cycle", short_cycle),
}
