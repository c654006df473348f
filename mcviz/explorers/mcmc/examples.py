"""The worked examples of the Markov chains."""

from mcviz.explorers.explorer import Example

_NORMAL = {"target": "Normal(0, 1)"}
_CORRELATED = {"target": "exp(-(x^2 - 2*rho*x*y + y^2) / (2*(1 - rho^2)))", "h": "x*y"}
_TWO_MODES = {"target": "exp(-(x+3)^2 - (y+2)^2) + exp(-(x-3)^2 - (y-2)^2)"}
_GAMMA = {"target": "Gamma(3, 1)", "method": "independence", "proposal": "Exponential(0.4)"}

EXAMPLES = (
    Example(
        "banana",
        "Banana",
        "Uphill proposals are always taken and downhill ones sometimes: that alone makes the visits follow the target.",
        {"h": "y", "scale": "1.4", "n": "1500", "burn_in": "20"},
    ),
    Example(
        "well-tuned",
        "Steps well tuned",
        "Steps of 2.4 standard deviations are accepted 44% of the time, and about four draws are worth one "
        "independent draw.",
        {**_NORMAL, "scale": "2.4", "burn_in": "20"},
    ),
    Example(
        "too-small",
        "Steps too small",
        "Nearly every proposal is accepted, yet the chains only creep. A high acceptance is no sign of health.",
        {**_NORMAL, "scale": "0.05"},
        fails=True,
    ),
    Example(
        "too-large",
        "Steps too large",
        "Nearly every proposal overshoots the target, so each chain repeats one value for long stretches.",
        {**_NORMAL, "scale": "200"},
        fails=True,
    ),
    Example(
        "correlated",
        "Correlated normal",
        "Steps must be short enough to stay on the ridge, so it takes many of them to travel along it.",
        {**_CORRELATED, "params": "rho=0.9", "n": "3000", "burn_in": "100"},
    ),
    Example(
        "gibbs",
        "Gibbs on a correlated normal",
        "Nothing is rejected, but every move is parallel to an axis. Push ρ towards 1 and the staircase gets finer.",
        {**_CORRELATED, "params": "rho=0.9", "method": "gibbs", "n": "800", "burn_in": "30"},
    ),
    Example(
        "ring",
        "Ring",
        "The chains must feel their way round. The mean lies in the hole, where they almost never go.",
        {"target": "exp(-4*(sqrt(x^2 + y^2) - 3)^2)", "scale": "1.5", "n": "6000", "burn_in": "50"},
    ),
    Example(
        "two-modes",
        "Two modes",
        "Each chain looks settled in the mode that it found first. Only comparing the chains, as R-hat does, shows it.",
        {**_TWO_MODES, "scale": "0.7"},
        fails=True,
    ),
    Example(
        "stuck",
        "All stuck in one mode",
        "Started together, the chains agree and R-hat is content, while half of the target is never seen.",
        {**_TWO_MODES, "scale": "0.6", "start": "-5, -3", "burn_in": "50"},
        fails=True,
    ),
    Example(
        "funnel",
        "Funnel",
        "No one step size suits both the wide mouth and the narrow neck, so the chains cross slowly and stick.",
        {"target": "exp(-y^2/18 - y/2 - x^2/(2*exp(y)))", "h": "y", "scale": "0.5"},
        fails=True,
    ),
    Example(
        "independence",
        "Independence sampler",
        "Proposals ignore where the chain is. The Hastings correction marks down those that g offers too often.",
        {**_GAMMA, "burn_in": "20"},
    ),
    Example(
        "no-correction",
        "Without the Hastings correction",
        "The chains mix well and agree, on the wrong law: they follow f·g, whose mean is 2.14 and not 3.",
        {**_GAMMA, "hastings": "false", "burn_in": "20"},
        fails=True,
    ),
    Example(
        "leaping",
        "Leaping between modes",
        "A wide proposal that ignores the current point reaches either mode in one step. No valley can trap it.",
        {**_TWO_MODES, "method": "independence", "proposal": "Normal(0, 3)", "burn_in": "50"},
    ),
    Example(
        "rejection",
        "Rejection on the banana",
        "As many proposals as the banana's four chains make. In two dimensions rejection can win, but it needs M.",
        {"h": "y", "method": "rejection", "n": "6000"},
    ),
)
