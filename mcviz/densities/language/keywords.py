"""The other names of each family's parameters, and how a variance or a scale becomes the family's own."""

import math
from collections.abc import Callable

from mcviz.densities.language.calls import ONE
from mcviz.densities.language.evaluation import constant_value
from mcviz.densities.laws.family import Family
from mcviz.densities.tree import Call, Node, Number, Power, Quotient, variables_in

# Other keywords, as "keyword:meaning". A meaning is a parameter of the family or a key of CONVERSIONS.
_LOCATION_SCALE = "loc:location mu:location sigma:scale"
_KEYWORDS = {
    "Normal": "mu:mean loc:mean location:mean sigma:sd std:sd scale:sd var:variance variance:variance "
    "sigma2:variance precision:precision",
    "Cauchy": f"{_LOCATION_SCALE} gamma:scale",
    "Laplace": f"{_LOCATION_SCALE} mean:location b:scale",
    "Logistic": f"{_LOCATION_SCALE} mean:location s:scale",
    "t": f"{_LOCATION_SCALE} nu:df",
    "Gumbel": f"{_LOCATION_SCALE} beta:scale",
    "Exponential": "lambda:rate scale:scale mean:scale",
    "Gamma": "alpha:shape a:shape k:shape lambda:rate scale:scale theta:scale",
    "InverseGamma": "alpha:shape a:shape beta:scale",
    "ChiSquared": "nu:df k:df",
    "F": "dfn:df1 dfd:df2",
    "LogNormal": "mu:meanlog sigma:sdlog",
    "Weibull": "k:shape",
    "Pareto": "alpha:shape xm:scale",
    "Rayleigh": "sigma:scale",
    "HalfNormal": "sigma:scale",
    "Uniform": "min:low max:high a:low b:high lower:low upper:high",
    "Beta": "alpha:a beta:b shape1:a shape2:b",
    "Triangular": "min:low max:high left:low right:high",
    "VonMises": "mu:location loc:location mean:location kappa:concentration",
    "Bernoulli": "prob:p",
    "Binomial": "size:n prob:p",
    "Poisson": "lambda:mean mu:mean rate:mean",
    "Geometric": "prob:p",
    "NegativeBinomial": "size:r n:r prob:p mu:mean mean:mean",
    "DiscreteUniform": "min:low max:high a:low b:high",
}
_SCIPY_KEYWORDS = {
    "uniform.pdf": {"loc": "low", "scale": "width"},
    "expon.pdf": {"loc": "shift"},
    "gamma.pdf": {"loc": "shift"},
}


def _reciprocal(node: Node) -> Node:
    if isinstance(node, Quotient) and node.numerator == ONE:
        return node.denominator
    return ONE if node == ONE else Quotient(ONE, node)


def _root(node: Node) -> Node:
    match node:
        case Number(value, None) if math.sqrt(value) == round(math.sqrt(value), 6):
            return Number(math.sqrt(value))
        case Power(base, Number(2.0, None)) if not variables_in(base) and constant_value(base) > 0:
            return base
    return Call("sqrt", (node,))


CONVERSIONS: dict[str, tuple[str, Callable[[Node], Node]]] = {
    "variance": ("sd", _root),
    "precision": ("sd", lambda node: _reciprocal(_root(node))),
    "scale": ("rate", _reciprocal),
    # These two also depend on another parameter, and are completed in `law_calls`.
    "width": ("high", lambda node: node),
    "mean": ("p", lambda node: node),
}


def keywords_of(family: Family, key: str) -> dict[str, str]:
    """The meaning of each keyword, where the family is called by the name `key`."""
    others = dict(pair.split(":") for pair in _KEYWORDS[family.name].split())
    return {name: name for name in family.names} | others | _SCIPY_KEYWORDS.get(key, {})
