"""The page's three topics, each with a run and a scene of its own."""

from mcviz.errors import InputError
from mcviz.explorers.priors import braking, braking_scene, mapping, mapping_scene, sensitivity, sensitivity_scene
from mcviz.explorers.priors.settings import Settings
from mcviz.scene import Scene

PriorsRun = braking.BrakingRun | mapping.MappingRun | sensitivity.SensitivityRun

MAX_VALUES, MAX_ANIMATED_VALUES = 10_000_000, 400_000


def simulate(settings: Settings) -> PriorsRun:
    _require_within(settings, MAX_VALUES, "simulated")
    if settings.topic == "predictive":
        return braking.simulate(settings)
    return mapping.simulate(settings) if settings.topic == "reparametrise" else sensitivity.simulate(settings)


def draw(run: PriorsRun) -> Scene:
    if isinstance(run, braking.BrakingRun):
        return braking_scene.draw(run)
    return mapping_scene.draw(run) if isinstance(run, mapping.MappingRun) else sensitivity_scene.draw(run)


def check_animated(settings: Settings) -> None:
    _require_within(settings, MAX_ANIMATED_VALUES, "animated")


def _require_within(settings: Settings, limit: int, verb: str) -> None:
    if settings.topic == "reparametrise":
        return
    is_braking = settings.topic == "predictive"
    count, what = (len(braking.read_speeds(settings.speeds)), "speeds") if is_braking else (3, "priors")
    if settings.n * count > limit:
        message = f"Draws × {what} may be at most {limit:,} to be {verb}. Lower n to {limit // count:,} or less."
        raise InputError(message, setting="n")
