"""The histograms that the chains leave, against the target's marginals."""

import dataclasses
import math

import numpy as np

from mcviz.arrays import Array, Floats
from mcviz.explorers.mcmc import backdrop
from mcviz.explorers.mcmc.run import ChainRun
from mcviz.explorers.mcmc.target import NAMES
from mcviz.explorers.shared import pictures
from mcviz.scene import Curve, Frames, Histogram, Layer, Plot

_TALLER = (1.17, 1.6, 2.0)


def histogram(run: ChainRun, axis: int, every: Floats, is_kept: Array) -> Plot:
    name, span, burn_in = NAMES[axis], run.target.views[axis], run.settings.discarded
    edges = pictures.edges_for(span, run.values.size / 4)
    layers: list[Layer] = [Histogram(every, edges, "accepted", keep=is_kept)]
    if burn_in:
        peak = backdrop.peak_of(run.target, axis)
        layers.append(_burn_in_bars(every[:burn_in], pictures.edges_for(span, burn_in), peak))
    description = f"The histogram of {name} over all chains after the burn-in, growing towards the target's density."
    plot = backdrop.marginal_plot(f"Draws of {name}", description, run.target, axis, layers, _uncorrected(run))
    # Chains that keep to one mode pile up higher than the target.
    counts = np.diff(np.sort(every[burn_in:], axis=None).searchsorted(edges))
    tallest = counts.max() / run.values.size / (edges[1] - edges[0])
    top, cut = pictures.histogram_top(plot.y.high, float(tallest), _TALLER)
    note = pictures.joined(pictures.outside_note(every[burn_in:], span), cut)
    return dataclasses.replace(plot, y=dataclasses.replace(plot.y, high=top), note=note)


def _burn_in_bars(draws: Floats, edges: Floats, peak: float) -> Frames:
    """Grey bars for the draws that will be thrown away, until they are."""
    at = pictures.checkpoints(len(draws), 80)
    width, bins = edges[1] - edges[0], len(edges) - 1
    counts = np.zeros((len(at) + 1, bins + 2))
    rows = np.searchsorted(at, np.arange(1, len(draws) + 1))[:, None]
    np.add.at(counts, (rows, np.searchsorted(edges, draws)), 1)
    # The first few would shoot off the scale.
    fewest = 7 / (width * peak)
    counts[:-1] = counts[:-1].cumsum(axis=0) / np.maximum(at * draws.shape[1], fewest)[:, None] / width
    return Frames(
        edges[:-1] + width / 2,
        counts[:, 1:-1],
        "muted",
        "bars",
        "burn-in",
        opacity=0.6,
        at=np.append(at, len(draws) + 1),
    )


def _uncorrected(run: ChainRun) -> list[Curve]:
    """The law f·g, which the independence sampler follows without its correction."""
    target, proposal = run.target, run.sampler.proposal
    if target.dimensions == 2 or not proposal or all(finding.code != "wrong-law" for finding in run.findings):
        return []
    curve = backdrop.marginal_curve(target, 0)
    log_mass = np.logaddexp.reduce(proposal.log_g(target.sample)) - math.log(len(target.sample))
    wrong = curve.y * pictures.exp(proposal.log_g(curve.x[:, None]) - log_mass)
    return [Curve(curve.x, wrong, "warning", "f·g", dash="dash")]
