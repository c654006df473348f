"""All the tests together, each on the part of the list for which it is valid."""

from dataclasses import dataclass
from functools import cached_property

from mcviz.arrays import Floats
from mcviz.densities.density import Density
from mcviz.methods.testing.dependence import Correlation, Pattern, memory_of, strongest_correlation, strongest_patterns
from mcviz.methods.testing.fit import Fit, fit_of
from mcviz.methods.testing.repeats import Loop, Ties, count_ties, find_loop
from mcviz.methods.testing.uniforms import Uniforms, to_uniforms

# Six tests at this level together fail a right sampler at most 6 times in 1,000.
LEVEL = 0.001
_BEYOND_DOUBT = 1e-6
FEWEST_DRAWS = 20
_ON_PLANES = 0.95
# A chain that barely moves also keeps near a line, the diagonal.
_CHAIN_LIKE = 0.8


@dataclass(frozen=True, eq=False)
class Battery:
    """A test that could not be made is None. After a loop, the others see only the values before it closes.

    `fit` is that of every `thinning`-th draw. `pattern` was looked for in `evened`: the ranks if the law is wrong.
    """

    uniforms: Uniforms
    evened: Floats
    loop: Loop | None
    ties: Ties | None = None
    correlation: Correlation | None = None
    pattern: Pattern | None = None
    fit: Fit | None = None
    thinning: int = 1

    @cached_property
    def p_values(self) -> dict[str, float | None]:
        """An impossible value or a loop is beyond chance, and counts as 0."""
        fit = self.fit
        return {
            "support": float(not self.uniforms.is_impossible.any()),
            "cdf": fit.gap_p if fit else None,
            "histogram": fit.histogram_p if fit else None,
            "tails": fit.tails_p if fit else None,
            "correlation": self.correlation.p if self.correlation else None,
            "lattice": self.pattern.p if self.pattern else None,
            "ties": self.ties.p if self.ties else None,
            "cycle": float(self.loop is None),
        }

    @property
    def failed(self) -> list[str]:
        return [name for name, p in self.p_values.items() if p is not None and p < LEVEL]

    @property
    def is_beyond_doubt(self) -> bool:
        return any(p is not None and p < _BEYOND_DOUBT for p in self.p_values.values())

    @property
    def is_law_beyond_doubt(self) -> bool:
        """Whether the law is wrong by more than any run of bad luck."""
        return bool(self.uniforms.is_impossible.any() or (self.fit and self.fit.least_p < _BEYOND_DOUBT))

    @property
    def planes(self) -> Pattern | None:
        """The pattern, if the points lie right on its lines or planes."""
        pattern, correlation = self.pattern, self.correlation
        if pattern and correlation and pattern.p < LEVEL and pattern.strength > _ON_PLANES:
            return pattern if abs(correlation.value) < _CHAIN_LIKE else None
        return None


def run_battery(x: Floats, target: Density, grid: float = 0.0) -> Battery:
    """`grid` is as for `to_uniforms`."""
    uniforms = to_uniforms(x, target, grid)
    loop = find_loop(x, float(uniforms.chance[-1])) if len(x) >= FEWEST_DRAWS else None
    new = loop.new if loop else len(x)
    if new < FEWEST_DRAWS:
        return Battery(uniforms, uniforms.u, loop)
    order, ranks = uniforms.order_of(new), uniforms.ranks[:new]
    fit: Fit | None
    fit = whole = fit_of(uniforms.u[order])
    correlation = strongest_correlation(ranks)
    thinning = 1
    if whole.least_p < LEVEL and correlation.p < LEVEL:
        # Correlated draws stray further from their law than independent ones, so the misfit may be no fault.
        thinning = memory_of(ranks)
        fit = fit_of(uniforms.u[uniforms.order_of(new, thinning)]) if new >= thinning * FEWEST_DRAWS else None
    evened = uniforms.ranks if whole.least_p < LEVEL else uniforms.u
    pairs, triples = strongest_patterns(evened[:new])
    pattern = pairs if pairs.strength > min(_ON_PLANES, 0.9 * triples.strength) else triples
    ties = None if target.is_discrete else count_ties(x[:new], order, uniforms.chance[:new], target)
    return Battery(uniforms, evened, loop, ties, correlation, pattern, fit, thinning)
