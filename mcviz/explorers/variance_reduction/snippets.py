"""The NumPy code of each kind of race."""

import re

from mcviz.exact.expectation import expectation
from mcviz.explorers.shared.snippets import density_source, function_source, law_source, literal, program
from mcviz.explorers.variance_reduction.dimension import DimensionRun
from mcviz.explorers.variance_reduction.entrants import Typed
from mcviz.explorers.variance_reduction.run import RaceRun
from mcviz.explorers.variance_reduction.set_pieces import RADIUS
from mcviz.explorers.variance_reduction.settings import Settings

_HELPER = re.compile(r"(?<![.\w])(?<!the )(?<!on a )(law|shape|grid|cdf)\b")
_SOBOL = "stats.qmc.Sobol({dim}, rng={seed}).random_base2((n - 1).bit_length())[:n]"
_OWN_SCRAMBLING = "# SciPy scrambles in another way, so the last digits differ"
_CAUCHY = """
    u = rng.random(n)
    x = np.tan(np.pi * (u - 0.5))
    complement = lambda u: 1 / 2 - 2 / (np.pi * (1 + (2 * u) ** 2))
    first = u[:-1:2]    # a pair costs two draws
    estimates = {
        "plain": np.mean(x > 2),
        "symmetry": np.mean(abs(x) > 2) / 2,
        "complement": np.mean(complement(u)),
        "antithetic": np.mean(complement(first) + complement(1 - first)) / 2,
        "reciprocal": np.mean(1 / (2 * np.pi * (1 + (u / 2) ** 2))),
    }
    """
_VOLUME = """
    normal = np.array([9, -6, 1]) / np.sqrt(118)    # of RANDU's planes
    offsets = rng.random((n, 3)) - (0.5 + normal / np.sqrt(118) / 2)
    height = offsets @ normal
    inside = (abs(height) < thickness / 2) & ((offsets**2).sum(axis=1) - height**2 < radius**2)
    estimates = {"volume": inside.mean(), "exact": np.pi * radius**2 * thickness}
    """
_DIMENSION = """
    plain = h(f_inverse(rng.random((n, dim)))).prod(axis=1).mean()
    side = int(n ** (1 / dim) + 1e-9)
    grid = h(f_inverse((np.arange(side) + 0.5) / side)).mean() ** dim    # a product's grid sum factorises

    u = rng.random((n, dim + 1))
    x = g_inverse(u[:, :-1])
    w = (typed_f(x) / (M * g(x))).prod(axis=1)
    estimates = {"plain": plain, "grid": grid, "acceptance": np.mean(u[:, -1] < w), "ess": w.sum() ** 2 / (w**2).sum()}
    """
_METHODS = {
    "plain": 'estimates["plain"] = term(u).mean()',
    "antithetic": "first = u[:-1:2]    # a pair costs two draws\n"
    'estimates["antithetic"] = np.mean(term(first) + term(1 - first)) / 2',
    "control": 'beta = np.polyfit(luck, term(u), 1)[0]\nestimates["control"] = np.mean(term(u) - beta * luck)',
    "stratified": 'i = np.arange(n - n % strata)\nestimates["stratified"] = term((i % strata + u[i]) / strata).mean()',
    "sobol": f'points = {_SOBOL}\nestimates["sobol"] = term(points).mean()    {_OWN_SCRAMBLING}',
    "importance": 'estimates["importance"] = weighted(g_inverse(u)).mean()',
    "midpoint": 'estimates["midpoint"] = term((np.arange(n) + 0.5) / n).mean()',
    "importance-midpoint": 'estimates["importance-midpoint"] = weighted(g_inverse((np.arange(n) + 0.5) / n)).mean()',
}


def snippet(run: RaceRun | DimensionRun) -> str:
    settings = run.settings
    size = f"n = {settings.n}"
    if isinstance(run, DimensionRun):
        sizes = f"{size}\ndim, M = {settings.dim}, np.exp({literal(run.log_M)})"
        blocks = [_laws(run.typed) + "\n" + density_source("typed_f", run.typed.target), sizes, _DIMENSION]
    elif settings.problem == "volume":
        blocks = [f"{size}\nradius, thickness = {RADIUS}, {literal(settings.thickness)}", _VOLUME]
    elif (typed := run.problem.typed) is None:
        blocks = [size, _CAUCHY]
    elif settings.problem == "square":
        square = (
            f"{size}\nterm = lambda u: h(f_inverse(u)).prod(axis=1)\n"
            f"points = {_SOBOL.format(dim=2, seed=settings.seed)}    {_OWN_SCRAMBLING}\n"
            'estimates = {"plain": term(rng.random((n, 2))).mean(), "sobol": term(points).mean()}'
        )
        blocks = [_laws(typed), square]
    else:
        blocks = [_laws(typed), *_line(settings, typed, [entrant.name for entrant in run.problem.entrants])]
    report = "for name, estimate in estimates.items():\n    print(name, estimate)"
    return program(settings.seed, *blocks, report, generator=settings.generator)


def _laws(typed: Typed) -> str:
    """Each law's helpers get its name, so that those of g do not replace those of f."""
    sources = []
    for name, law in (("f", typed.target), ("g", typed.proposal)):
        if law:
            sources.append(_HELPER.sub(rf"{name}_\g<0>", law_source(name, law)))
    return "\n".join([*sources, function_source("h", typed.h)])


def _line(settings: Settings, typed: Typed, names: list[str]) -> list[str]:
    setup = [f"n, strata = {settings.n}, {settings.strata}" if "stratified" in names else f"n = {settings.n}"]
    setup += ["u, estimates = rng.random(n), {}", "term = lambda u: h(f_inverse(u))"]
    if typed.proposal:
        setup.append("weighted = lambda x: np.where(f(x) > 0, h(x) * f(x) / g(x), 0)")
    if typed.control:
        mean = expectation(typed.target, typed.control).mean or 0.0
        setup += [function_source("c", typed.control), f"luck = c(f_inverse(u)) - {literal(mean)}    # its exact mean"]
    elif "control" in names:
        setup.append("luck = u - 0.5")
    return ["\n".join(setup), "\n".join(_METHODS[name].format(dim=1, seed=settings.seed) for name in names)]
