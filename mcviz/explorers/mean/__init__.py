"""Running means: how an average settles, and when its error bar can be believed."""

from mcviz.explorers.explorer import Explorer
from mcviz.explorers.mean.run import check_animated, simulate
from mcviz.explorers.mean.scene import draw
from mcviz.explorers.mean.settings import EXAMPLES, Settings
from mcviz.explorers.mean.study import CHALLENGES, snippet

EXPLORER = Explorer("mean", Settings, EXAMPLES, simulate, draw, snippet, CHALLENGES, check_animated)
