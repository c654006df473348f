"""What the tabs of the posterior page have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mcviz.scene import Panel, Value, View


@dataclass(frozen=True, eq=False)
class Part:
    """A tab with its panels, and the values that their words use."""

    view: View
    panels: Mapping[str, Panel]
    values: Mapping[str, Value] = field(default_factory=dict)
