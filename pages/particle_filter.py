"""The particle filter."""

from mcviz.data.series import read_series
from mcviz.explorers.particle_filter import EXPLORER
from mcviz.scene import number
from mcviz.ui.controls import Controls, Facts
from mcviz.ui.own_data import data_panel
from mcviz.ui.page import explorer_page
from mcviz.ui.study import Lesson
from mcviz.ui.style import say

LESSON = Lesson(
    idea=r"""
    A hidden state $x_t$ moves at random, and we see only a noisy [[function:observation]] $y_t$ of it. The target $f$
    is the law of $x_t$ given $y_1, \dots, y_t$. A particle filter is importance sampling, one time after another:
    $n$ particles are [[proposal:moved]] and then [[estimate:weighed]] by how well they explain $y_t$.

    Weights multiply, so left alone they end up on a single particle. [[accepted:Resampling]] copies the heavy
    particles and [[rejected:drops]] the light ones. That keeps the present well covered, at the cost of the past:
    sooner or later all particles share one ancestor.

    The Nile and your own series follow the *local level* model, which the Kalman filter solves exactly.
    With standard normal $\varepsilon_t$ and $\eta_t$:

    $$
    x_t = x_{t-1} + \sqrt q\,\varepsilon_t, \qquad y_t = x_t + \sqrt r\,\eta_t
    $$

    The state seen without its sign is nonlinear. Its exact filter comes from quadrature on a fine grid:

    $$
    x_t = 0.95\,x_{t-1} + 0.4 \sin\tfrac{t-1}{4} + \sqrt q\,\varepsilon_t, \qquad y_t = |x_t| + \sqrt r\,\eta_t
    $$
    """,
    algorithm=r"""
    Start with weights $1/n$, and with the prior in place of $p(x_1 \mid x_0)$. At each time, for each particle:

    1. [[proposal:Move]]: draw $X_t \sim g(\cdot \mid X_{t-1}, y_t)$.
    2. [[estimate:Weigh]]: $w \leftarrow w \, \dfrac{p(y_t \mid X_t)\, p(X_t \mid X_{t-1})}{g(X_t \mid X_{t-1}, y_t)}$

       The new weights' sum estimates ${p(y_t \mid y_1, \dots, y_{t-1})}$; divide them by it.
    3. [[accepted:Resample]] if $\mathrm{ESS} = 1 / \sum w^2$ is below the threshold: pick $n$ particles in
       proportion to $w$, and give each the weight $1/n$.
    """,
    terms={
        "ESS": "the effective sample size: how many particles of equal weight the weighted ones are worth.",
        "Transition proposal": r"$g = p(x_t \mid x_{t-1})$, so $w$ is multiplied by $p(y_t \mid X_t)$. "
        "Also called the bootstrap filter.",
        "Locally optimal proposal": r"$g = p(x_t \mid x_{t-1}, y_t)$, so $w$ is multiplied by $p(y_t \mid X_{t-1})$, "
        "wherever the particle lands.",
        "Schemes": r"all look up $n$ points in the cumulative weights. Multinomial takes $U_i$, stratified "
        r"$(i - 1 + U_i)/n$, and systematic $(i - 1 + U)/n$ with a single $U$.",
        "Log-likelihood": "the logs of the sums in step 2, added up. The likelihood's estimate is unbiased, so its "
        "log is too low on average.",
        "Founders": "the first particles that still have descendants.",
    },
)


def built_in_series(controls: Controls) -> None:
    if controls.visit.data:
        controls.replace("series")
    controls.draw(["series"])


def variances_in_use(facts: Facts) -> str:
    parts = (
        f"{name} = {number(value, 5)}{' (fitted)' * (name in facts['fitted'])}"
        for name, value in facts["variances"].items()
    )
    return f"Variances: {', '.join(parts)}"


explorer_page(
    EXPLORER,
    LESSON,
    controls=[
        "resample",
        "threshold",
        "proposal",
        built_in_series,
        ("q", "r"),
        lambda controls: controls.remark("variances", variances_in_use, say),
        data_panel("Your own series", "year,flow\n1871,1120\n1872,1160", read_series, options=["missing"]),
    ],
    more=[("first_mean", "first_sd")],
)
