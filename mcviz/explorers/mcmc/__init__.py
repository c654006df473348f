"""Markov chains: Metropolis, the independence sampler and Gibbs, with rejection for comparison."""

from mcviz.explorers.explorer import Explorer
from mcviz.explorers.mcmc.examples import EXAMPLES
from mcviz.explorers.mcmc.limits import check_animated
from mcviz.explorers.mcmc.run import simulate
from mcviz.explorers.mcmc.scene import draw
from mcviz.explorers.mcmc.settings import Settings
from mcviz.explorers.mcmc.study import CHALLENGES, snippet

EXPLORER = Explorer("mcmc", Settings, EXAMPLES, simulate, draw, snippet, CHALLENGES, check_animated)
