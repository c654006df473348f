"""Posteriors: reached by rejection or weights from the prior, or by weights from a Laplace approximation."""

from mcviz.explorers.explorer import Explorer
from mcviz.explorers.posterior.run import simulate
from mcviz.explorers.posterior.scene import draw
from mcviz.explorers.posterior.settings import EXAMPLES, Settings
from mcviz.explorers.posterior.study import CHALLENGES, snippet

EXPLORER = Explorer("posterior", Settings, EXAMPLES, simulate, draw, snippet, CHALLENGES)
