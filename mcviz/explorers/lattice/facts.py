"""What the page's own controls need to know of a run."""

from mcviz.explorers.lattice.run import LatticeRun
from mcviz.explorers.lattice.zoom import magnification, natural_magnification


def facts(run: LatticeRun) -> dict[str, object]:
    return {
        "generator": run.generator.text,
        "modulus": run.generator.m,
        "magnification": magnification(run),
        "natural_magnification": natural_magnification(run.generator, run.start),
    }
