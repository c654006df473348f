"""Priors: what they predict, how they change under a map, and how far they move a posterior."""

from mcviz.explorers.explorer import Explorer
from mcviz.explorers.priors.settings import EXAMPLES, Settings
from mcviz.explorers.priors.study import CHALLENGES, snippet
from mcviz.explorers.priors.topics import check_animated, draw, simulate

EXPLORER = Explorer("priors", Settings, EXAMPLES, simulate, draw, snippet, CHALLENGES, check_animated)
