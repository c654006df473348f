"""A run of a linear congruential generator, with what number theory says of it."""

from dataclasses import dataclass

from mcviz.arrays import Floats
from mcviz.exact.period import Cycle, find_cycle, short_period
from mcviz.exact.planes import PlaneFamily, coarse_orbit, plane_family
from mcviz.exact.spectral import SpectralTest, coarse_lattice, spectral_test
from mcviz.explorers.explorer import Run
from mcviz.explorers.lattice.settings import Settings
from mcviz.methods.lcg import Lcg, States


@dataclass(frozen=True, eq=False, kw_only=True)
class LatticeRun(Run):
    settings: Settings
    generator: Lcg
    start: int
    states: States
    u: Floats
    cycle: Cycle
    family: PlaneFamily
    spectral: SpectralTest


def simulate(settings: Settings) -> LatticeRun:
    a, c, m = settings.a, settings.c, settings.m
    generator, start = Lcg(a, c, m), settings.seed % m
    states = generator.states(start, settings.n)
    u = states / float(m)
    cycle = find_cycle(a, c, m, start)
    family = plane_family(a, c, m, start, int(settings.dim))
    spectral = spectral_test(a, c, m)
    repeats = short_period(a, c, m, start, settings.n)
    # A short cycle has few planes as a matter of course, and one remedy mends both.
    coarse = coarse_lattice(a, c, m) or (None if repeats else coarse_orbit(a, c, m, start))
    return LatticeRun(
        results={
            "states": [str(state) for state in generator.states(start, 10)],
            "period": cycle.period,
            "lead_in": cycle.lead_in,
            "nu2": list(spectral.nu2),
            "merit": [score.merit for score in spectral.scores],
            "planes": family.count_hit(states),
            "normal": list(family.normal),
            "spacing": family.spacing,
        },
        findings=tuple(finding for finding in (repeats, coarse) if finding),
        draws={"state": states, "u": u},
        settings=settings,
        generator=generator,
        start=start,
        states=states,
        u=u,
        cycle=cycle,
        family=family,
        spectral=spectral,
    )
