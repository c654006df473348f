"""The picture of inversion, for each of its methods."""

from mcviz.explorers.inversion.continuous import draw_forward, draw_rational
from mcviz.explorers.inversion.discrete import draw_search
from mcviz.explorers.inversion.reverse import draw_reverse
from mcviz.explorers.inversion.run import InversionRun
from mcviz.scene import Scene


def draw(run: InversionRun) -> Scene:
    if run.atoms is not None and run.intervals is not None:
        return draw_search(run, run.atoms, run.intervals)
    assert run.target is not None
    if run.source is not None:
        return draw_reverse(run, run.target, run.source)
    return (draw_rational if run.settings.method == "rational" else draw_forward)(run, run.target)
