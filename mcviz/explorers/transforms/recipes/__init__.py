"""The recipes, by their names in links."""

from collections.abc import Mapping

from mcviz.explorers.transforms.recipe import Recipe
from mcviz.explorers.transforms.recipes.binary import Bits, Coins
from mcviz.explorers.transforms.recipes.box_muller import BoxMuller
from mcviz.explorers.transforms.recipes.cholesky import Cholesky
from mcviz.explorers.transforms.recipes.conditional import NormalInverseGamma, StudentT
from mcviz.explorers.transforms.recipes.gammas import GammaRatio, GammaSum
from mcviz.explorers.transforms.recipes.maps import Monotone, ShiftScale
from mcviz.explorers.transforms.recipes.mixture import Mixture

RECIPES: Mapping[str, type[Recipe]] = {
    "box-muller": BoxMuller,
    "coins": Coins,
    "bits": Bits,
    "shift-scale": ShiftScale,
    "gamma": GammaSum,
    "beta": GammaRatio,
    "mixture": Mixture,
    "student-t": StudentT,
    "cholesky": Cholesky,
    "normal-inverse-gamma": NormalInverseGamma,
    "monotone": Monotone,
}
