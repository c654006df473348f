"""What the tabs of the posterior page have in common."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mcviz.explorers.posterior.landscape import Marginal
from mcviz.scene import Panel, Value, View


@dataclass(frozen=True, eq=False)
class Part:
    """A tab with its panels, and the values that their words use."""

    view: View
    panels: Mapping[str, Panel]
    values: Mapping[str, Value] = field(default_factory=dict)


def digits_for(marginal: Marginal) -> int:
    """Enough significant digits to tell a parameter's plausible values apart."""
    low, high = marginal.span
    return int(np.clip(3.3 + math.log10(high / (high - low)), 3, 9))
