"""What needs no server: generators, methods, growth with n, and the size of a scene."""

import itertools
import time
import tracemalloc

import numpy as np
import plotly.graph_objects as go
from scipy import stats

import mcviz
from mcviz.errors import InputError
from mcviz.methods.lcg import read_generator
from mcviz.scene import wire
from tests.benchmarks.common import Figure

MILLION = 1_000_000
_SEEDS = itertools.count(1)


def best_seconds(*jobs, rounds=5):
    """Each job's best time, taking turns so that a busy moment hits them alike."""
    times = np.zeros((rounds + 1, len(jobs)))
    for row, column in np.ndindex(times.shape):
        start = time.perf_counter()
        jobs[column]()
        times[row, column] = time.perf_counter() - start
    return times[1:].min(axis=0)


def compared(what, ours, theirs, at_most):
    first, second = best_seconds(ours, theirs)
    return Figure(what, first / second, f"{1e3 * first:.1f} ms against {1e3 * second:.1f} ms", at_most)


def plain_rejection():
    v, u = np.random.default_rng(1).random((MILLION, 2)).T
    x = stats.cauchy.ppf(v)
    accepted = u * 1.52 * stats.cauchy.pdf(x) < stats.norm.pdf(x)
    return x[accepted].mean()


def plain_importance():
    x = stats.norm.ppf(np.random.default_rng(1).random(MILLION), 4)
    log_w = stats.norm.logpdf(x) - stats.norm.logpdf(x, 4)
    w = np.exp(log_w)
    terms = (x > 4) * w
    return terms.mean(), terms.std(ddof=1), w.sum() ** 2 / (w @ w)


def plain_running_mean():
    h = stats.norm.ppf(np.random.default_rng(1).random(MILLION)) ** 2
    n = np.arange(1, MILLION + 1)
    mean = np.cumsum(h) / n
    return mean, np.sqrt(np.maximum(np.cumsum(h**2) / n - mean**2, 0) / np.maximum(n - 1, 1))


METHODS = {
    "rejection": ("rejection?example=normal-cauchy", plain_rejection),
    "importance": ("importance?example=rare-event", plain_importance),
    "mean": ("mean?target=Normal(0,1)&h=x^2", plain_running_mean),
}


def job(link, n):
    # A new seed each time, so that no cache can answer.
    return lambda: mcviz.run(link, n=n, seed=next(_SEEDS))


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(page):
    """From a tenth of the largest power of ten, up to a million, that the page takes."""
    # Left alone, these pages make fewer repeated runs as n grows.
    link = f"{page}?runs=4" if page in ("mean", "variance-reduction") else page
    for n in (MILLION, 100_000, 10_000, 1000):
        try:
            job(link, n)()
            break
        except InputError:
            continue
    large, small = job(link, n), job(link, n // 10)
    slow, quick = best_seconds(large, small, rounds=5)
    yield Figure(f"time, ten times the draws: {page}", slow / quick, f"{1e3 * slow:.0f} ms at n = {n:,}", 12)
    most = peak_bytes(large)
    yield Figure(f"memory, ten times the draws: {page}", most / peak_bytes(small), f"{most / 1e6:.0f} MB", 12)


def bytes_sent():
    run = mcviz.run("rejection", n=5000)
    x, kept = run.draws["x"], run.draws["accepted"]
    y = run.draws["u"] * run.results["M"]
    frames = [
        go.Frame(data=[go.Scatter(x=x[:end][flags[:end]], y=y[:end][flags[:end]]) for flags in (kept, ~kept)])
        for end in np.linspace(0, 5000, 121).astype(int)[1:]
    ]
    ours, theirs = len(wire.encode(run._scene)), len(go.Figure(frames[0].data, frames=frames).to_json())
    detail = f"{ours / 1e3:.0f} kB against {theirs / 1e6:.1f} MB"
    return Figure("bytes for 5,000 rejection draws", ours / theirs, detail, 1 / 30)


def figures(pages):
    for name in ("randu", "minstd", "LCG(69069, 1, 2^32-5)", "mmix"):
        lcg = read_generator(name)
        pcg64 = np.random.default_rng(1)
        yield compared(f"a million of {name}", lambda: lcg.states(1, MILLION), lambda: pcg64.random(MILLION), 3)  # noqa: B023
    for page, (link, plain) in METHODS.items():
        if page in pages:
            yield compared(f"a million draws: {page}", job(link, MILLION), plain, 1.5)
    yield bytes_sent()
    for page in pages:
        yield from growth(page)
