import tomllib

import pytest

from mcviz.scene.theme import COLOURS
from mcviz.ui.places import CONFIG

BACKGROUNDS = ("paper", "surface")


def luminance(colour):
    channels = [value / 255 for value in bytes.fromhex(colour[1:])]
    linear = [value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4 for value in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("role", sorted(set(COLOURS) - {*BACKGROUNDS, "grid", "border"}))
def test_every_role_has_aa_contrast_as_text(role):
    for background in BACKGROUNDS:
        for pair in zip(COLOURS[role], COLOURS[background], strict=True):
            darker, lighter = sorted(map(luminance, pair))
            assert (lighter + 0.05) / (darker + 0.05) >= 4.5


@pytest.mark.parametrize(("side", "scheme"), [(0, "light"), (1, "dark")])
def test_streamlit_uses_the_same_colours(side, scheme):
    theme = tomllib.loads(CONFIG.read_text("utf-8"))["theme"][scheme]
    roles = {"primary": "target", "text": "ink", "background": "paper", "secondaryBackground": "surface"}
    for name, role in roles.items():
        assert theme[f"{name}Color"] == COLOURS[role][side]
