"""Markov chains."""

from mcviz.explorers.mcmc import EXPLORER
from mcviz.ui.page import explorer_page
from mcviz.ui.study import Lesson

_IDEA = r"""
    When we cannot draw from the [[target:target]] $f$, we can still walk over it. Each step of a Markov chain is
    built to leave $f$ *invariant*: if the current point follows $f$, so does the next. The Cloud tab shows it: many
    chains flow to the target's shape and then keep it, though every one of them goes on moving.

    The [[muted:burn-in]] still remembers the start and is dropped. The later [[accepted:draws]] follow $f$ but are
    not independent, so the [[estimate:mean]] is less precise than the [[proposal:naive band]] claims. And a chain
    knows only where it has been: no diagnostic of the draws alone can show a mode that no chain has found.
    """
_ERROR = r"""
    $$
    \mathrm{se}(\hat\mu) = \frac{\mathrm{sd}(h)}{\sqrt{\mathrm{ESS}}}, \qquad
    \mathrm{ESS} = \frac{\text{draws kept}}{1 + 2 \sum_{k \ge 1} \rho_k}
    $$
    """
_VERDICT = r"""
    3. Draw $U \sim \mathrm{Uniform}(0, 1)$. If $U < r$, [[accepted:accept]]: $X_{t+1} = X'$.
       Otherwise [[rejected:reject]], and count the same point again: $X_{t+1} = X_t$.
    """
_ALGORITHMS = {
    "metropolis": r"""
    1. [[proposal:Propose]] $X' = X_t + s\,\varepsilon$, with step size $s$ and $\varepsilon$ standard normal.
    2. Compare: $r = f(X')/f(X_t)$. The mass $Z$ cancels, so it need not be known.
    """ + _VERDICT,
    "independence": r"""
    1. [[proposal:Propose]] $X' \sim g$, wherever the chain is.
    2. Compare: $r = \dfrac{f(X')}{f(X_t)} \cdot \dfrac{g(X_t)}{g(X')}$. The second factor is the Hastings correction.
    """ + _VERDICT,
    "gibbs": r"""
    1. Draw $X_{t+1}$ from the [[proposal:conditional]] $f(x \mid Y_t) \propto f(x, Y_t)$.
    2. Draw $Y_{t+1}$ from $f(y \mid X_{t+1}) \propto f(X_{t+1}, y)$.

    Nothing is rejected. Here each conditional is tabulated along its line and inverted, so any formula will do.
    """,
}  # fmt: skip
_TERMS = {
    "Autocorrelation": r"$\rho_k$, the correlation between values of $h$ that lie $k$ steps apart.",
    "ESS": "the effective sample size: how many independent draws would give as precise a mean.",
    "R-hat": "the spread of all the draws over the spread within each half of a chain, by ranks. "
    "Above 1.05 the chains disagree. Near 1 they agree, which does not prove them right.",
}
LESSONS = {method: Lesson(_IDEA, steps + _ERROR, _TERMS) for method, steps in _ALGORITHMS.items()}
LESSONS["rejection"] = Lesson(
    idea=r"""
    Rejection sampling needs no chain. Its [[accepted:accepted]] draws follow the [[target:target]] exactly and
    independently, with no burn-in and no mode to be stuck in. Compare its ESS with that of chains that make as many
    proposals.

    But it needs a bound $M$ that holds everywhere, and a [[proposal:proposal]] that fits everywhere at once. If each
    coordinate keeps half of the draws, then twenty coordinates keep one in a million. A chain needs only the ratio
    of $f$ at two points, and so it still works there.
    """,
    algorithm=r"""
    1. Find $M \ge \sup f(x, y)/g(x, y)$.
    2. Draw $(X, Y) \sim g$ and $U \sim \mathrm{Uniform}(0, 1)$.
    3. [[accepted:Accept]] the point if $U < f(X, Y)/(M g(X, Y))$; otherwise [[rejected:reject]] it and keep nothing.
    """,
    terms={"ESS": "the effective sample size. For independent draws it is their number."},
)

explorer_page(
    EXPLORER,
    lambda texts: LESSONS.get(texts["method"].lower(), LESSONS["metropolis"]),
    controls=["target", "method", "scale", "proposal", "hastings", ("chains", "burn_in"), "h"],
    more=["start", ("lower", "upper")],
)
