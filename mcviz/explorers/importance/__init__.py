"""Importance sampling: draws from the wrong law, put right by weights."""

from mcviz.explorers.explorer import Explorer
from mcviz.explorers.importance.facts import facts
from mcviz.explorers.importance.run import simulate, tune
from mcviz.explorers.importance.scene import draw
from mcviz.explorers.importance.settings import EXAMPLES, Settings
from mcviz.explorers.importance.study import CHALLENGES, snippet

EXPLORER = Explorer("importance", Settings, EXAMPLES, simulate, draw, snippet, CHALLENGES, facts=facts, tune=tune)
