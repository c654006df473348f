import re

import pytest

from mcviz.scene.assets import PLAYER, plotly_script
from mcviz.scene.plotly_bundle import TRACES, quickened


def test_every_trace_that_the_player_draws_is_kept():
    types = set(re.findall(r'type: "(\w+)"', (PLAYER / "figure.js").read_text("utf-8")))
    assert types - {"line", "rect"} == {"scatter", *TRACES}


def test_the_installed_plotly_has_the_expected_shape():
    script = plotly_script()
    assert len(re.findall(r"\.register\(\[([^]]*)\]\);[\w$]+\.exports", script)[-1].split(",")) == len(TRACES)
    assert "var Plotly=(function(){" in script


@pytest.mark.parametrize("script", ["", "window.Plotly = {};", "P.register([" + "a()," * 30 + "b()]);"])
def test_a_script_of_another_shape_is_left_alone(script):
    assert quickened(script) == script
