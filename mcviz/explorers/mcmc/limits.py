"""How long a run may be. A chain's steps come one after another, so they cost far more than independent draws."""

from mcviz.errors import InputError
from mcviz.exact.plane.conditional import usual_passes
from mcviz.exact.plane.density import Plane, effort
from mcviz.explorers.mcmc.settings import Settings
from mcviz.explorers.mcmc.target import NAMES, read_target
from mcviz.explorers.shared.problem import read_formula

# The most draws, n × chains: (in the app, through `mcviz run`).
MOST_DRAWS = (400_000, 2_000_000)
# Gibbs in two dimensions tabulates two conditionals at each step, for all chains at once. The most steps:
MOST_GIBBS_STEPS = (2_000, 100_000)
# Rough conditionals cost more, and divide that by up to this.
_ROUGHEST = 2.5


def check_animated(settings: Settings) -> None:
    _check(settings, 0, "can be animated")


def check_run(settings: Settings) -> None:
    _check(settings, 1, "can be run")


def _check(settings: Settings, use: int, verb: str) -> None:
    formula = read_formula("target", settings.target, settings.params, NAMES)
    chains = 1 if settings.method == "rejection" else settings.chains
    most = MOST_DRAWS[use] / chains
    if settings.method == "gibbs" and isinstance(plane := read_target(settings).law, Plane):
        roughness = min(max(1, usual_passes(plane) / 2) ** 2, _ROUGHEST)
        most = round(MOST_GIBBS_STEPS[use] / roughness, -2) / max(1, chains / 4)
    most = int(most / effort(formula))
    if settings.n > most:
        what = "proposals" if settings.method == "rejection" else f"steps of {chains} chain{'s' * (chains > 1)}"
        raise InputError(f"With this method and target, at most {most:,} {what} {verb}. Lower n.", setting="n")
