"""Transformations: recipes that make one law out of others."""

from mcviz.explorers.explorer import Explorer
from mcviz.explorers.transforms.examples import EXAMPLES
from mcviz.explorers.transforms.run import check_animated, simulate
from mcviz.explorers.transforms.scene import draw
from mcviz.explorers.transforms.settings import Settings
from mcviz.explorers.transforms.study import CHALLENGES, snippet

EXPLORER = Explorer("transforms", Settings, EXAMPLES, simulate, draw, snippet, CHALLENGES, check_animated)
