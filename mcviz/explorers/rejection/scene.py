"""The picture of rejection sampling."""

import math

import numpy as np

from mcviz.arrays import Floats
from mcviz.explorers import pictures
from mcviz.explorers.rejection.run import RejectionRun
from mcviz.explorers.sampling import exact_text, moments_of
from mcviz.methods.running import running_mean
from mcviz.scene import (
    Area,
    Axis,
    Band,
    Curve,
    Histogram,
    Mark,
    Marker,
    Path,
    Plot,
    Points,
    Readout,
    Rule,
    Say,
    Scene,
    Segment,
    Style,
    Value,
    View,
    from_log,
    number,
    percent,
)  # fmt: skip

PROPOSE, DECIDE = 0, 1
VERDICTS = (Style("rejected", "cross", "rejected", 0.7), Style("accepted", "dot", "accepted"))


def draw(run: RejectionRun) -> Scene:
    proposals = run.proposals
    accepted = proposals.is_accepted
    count = np.cumsum(accepted)
    rate = count / np.arange(1, len(count) + 1)
    mean, mean_se = running_mean(proposals.x, accepted)
    with np.errstate(divide="ignore"):
        tries = np.where(count > 0, 1 / rate, np.nan)
        log_mass = np.where(count > 0, run.log_M + np.log(rate), np.nan)
    # The estimate of the mass is known to a share 1/√count or so.
    mass_digits = int(np.clip(math.log10(max(count[-1], 1)) / 2 + 1.6, 2, 4))
    shown_x = pictures.spread_out(proposals.x, run.target)
    return Scene(
        steps=len(count),
        beats=("Propose", "Decide"),
        panels={
            "envelope": _envelope_plot(run, shown_x),
            "histogram": _histogram_plot(run),
            "rate": _rate_plot(run, rate),
        },
        views=[
            View("overview", "Overview", "envelope histogram / envelope rate", columns=(3, 2), rows=(3, 2.2)),
            View("envelope", "Envelope", "envelope"),
            View("histogram", "Histogram", "histogram"),
        ],
        opening="Each draw is a point spread evenly under the [[proposal:envelope]]. "
        "It is kept if it also lies under the [[target:target]].",
        narration=[
            Say("Draw x = {x} from [[proposal:g]], and u = {u}: a point at height u·M·g(x) = {height}.", PROPOSE),
            Say("x = {x}, where [[target:f(x) = 0]]: [[rejected:reject]].", when=np.isneginf(proposals.log_f)),
            Say("x = {x}, u·M·g(x) = {height} is below [[target:f(x) = {f}]]: [[accepted:accept]].", when=accepted),
            Say("x = {x}, u·M·g(x) = {height} is above [[target:f(x) = {f}]]: [[rejected:reject]]."),
        ],
        values={
            "x": Value(proposals.x, "integer" if run.target.is_discrete else "number", pictures.digits_for(run.target)),
            "u": Value(proposals.u),
            "height": Value(proposals.log_height, "log", apart="f"),
            "f": Value(proposals.log_f, "log", apart="height"),
            "count": Value(count, "count"),
            "rate": Value(rate, "percent", 1),
            "tries": Value(tries),
            "mass": Value(log_mass, "log", mass_digits),
            "mean": Value(mean, digits=pictures.digits_for(run.target), se=mean_se),
        },
        readouts=_readouts(run),
    )


def _readouts(run: RejectionRun) -> list[Readout]:
    acceptance, moments = run.verdict.acceptance, moments_of(run.target)
    smallest = "∞" if run.envelope.log_bound is None else from_log(run.envelope.log_bound)
    if any(finding.code == "undecided" for finding in run.envelope.findings):
        smallest = "undecided"
    return [
        Readout("Accepted", "{count} of {step}", role="accepted"),
        Readout(
            "Acceptance",
            "{rate}",
            percent(acceptance),
            "estimate",
            "The share of the envelope's area that lies under the target.",
        ),
        Readout(
            "Mean tries",
            "{tries}",
            number(1 / acceptance if acceptance else math.inf, 3),
            "estimate",
            "Proposals for each one accepted. It equals M only if the target integrates to 1.",
        ),
        Readout(
            "Mass of f",
            "{mass}",
            from_log(run.target.log_mass),
            "estimate",
            "The normalising constant, estimated as M times the acceptance.",
        ),
        Readout(
            "Mean of accepted",
            "{mean}",
            exact_text(moments.mean, moments.findings, pictures.digits_for(run.target) + 1),
            "accepted",
            "Beside it stands the target's own mean.",
        ),
        Readout(
            "M",
            from_log(run.log_M),
            f"sup f/g: {smallest}",
            "proposal",
            "The envelope M·g is valid if M is at least sup f/g, the highest that f/g gets.",
        ),
    ]


def _envelope_plot(run: RejectionRun, x: Floats) -> Plot:
    span = pictures.padded(*pictures.span_of(run.target, run.proposal), share=0.02)
    grid = pictures.grid_for(span, run.target, run.proposal)
    log_f, log_envelope = run.target.log_f(grid.at), run.log_M + run.proposal.logpdf(grid.at)
    log_unit, unit = pictures.unit_of(float(log_envelope.max()))
    f, envelope = pictures.exp(log_f - log_unit), pictures.exp(log_envelope - log_unit)
    proposals = run.proposals
    height, f_at = pictures.exp(proposals.log_height - log_unit), pictures.exp(proposals.log_f - log_unit)
    roof = height / proposals.u
    marks: list[Mark] = [
        *pictures.places_of(run.findings, span),
        Area(grid.x, np.minimum(f, envelope), envelope, "rejected", "wasted", opacity=0.07),
        Curve(grid.x, envelope, "proposal", "envelope M·g"),
        Curve(grid.x, f, "target", "target f", width=3),
    ]
    if run.verdict.failing:
        marks.insert(0, Area(grid.x, np.minimum(f, envelope), f, "warning", "lost", hatched=True))
    return Plot(
        "Proposals",
        "Points spread evenly under the envelope. Dots under the target are accepted; crosses above it are rejected.",
        Axis("x", *span),
        Axis(f"height{unit}", 0, pictures.ceiling_of(grid.x, f, envelope)),
        marks,
        [
            Points(x, height, VERDICTS, group=proposals.is_accepted),
            Segment(x, 0.0, x, roof, (Style("proposal"),), dash="dot", width=1.6),
            Marker(x, f_at, (Style("target", "diamond"),), size=4.5, beats=(DECIDE,)),
            Marker(x, height, (Style("ink", "ring"),), from_y=roof, beats=(PROPOSE,)),
            Marker(x, height, VERDICTS, group=proposals.is_accepted, size=8.0, beats=(DECIDE,)),
        ],
        note=pictures.outside_note(proposals.x, span, "proposals"),
    )


def _histogram_plot(run: RejectionRun) -> Plot:
    target, proposals = run.target, run.proposals
    span = target.view()
    grid = pictures.grid_for(span, target, run.proposal)
    curves = [Curve(grid.x, pictures.exp(target.logpdf(grid.at)), "target", "target", width=3)]
    if run.verdict.log_accepted_mass < target.log_mass - 1e-4:
        log_kept = np.minimum(target.log_f(grid.at), run.log_M + run.proposal.logpdf(grid.at))
        wrong = pictures.exp(log_kept - max(run.verdict.log_accepted_mass, -1e300))
        curves.append(Curve(grid.x, wrong, "warning", "what you get", dash="dash"))
    edges = pictures.edges_for(span, run.verdict.acceptance * len(proposals.x), target.is_discrete)
    return Plot(
        "Accepted draws",
        "The histogram of the accepted draws, growing towards the target's density.",
        Axis("x", *span),
        Axis(
            "probability" if target.is_discrete else "density",
            0,
            pictures.ceiling_of(grid.x, *(curve.y for curve in curves), headroom=1.3),
        ),
        curves,
        [
            Histogram(proposals.x, edges, "accepted", keep=proposals.is_accepted),
            Marker(
                proposals.x,
                0.0,
                (Style("accepted", opacity=1),),
                group=~proposals.is_accepted,
                size=5.0,
                from_y=math.inf,
                beats=(DECIDE,),
            ),
        ],
        note=pictures.outside_note(proposals.x[proposals.is_accepted], span),
    )


def _rate_plot(run: RejectionRun, rate: Floats) -> Plot:
    exact, steps = run.verdict.acceptance, len(rate)
    at = pictures.checkpoints(steps)
    reach = 1.96 * np.sqrt(exact * (1 - exact) / at)
    top = min(1.04, max(2.5 * exact, 1.5 * float(rate[-1]), 1e-12))
    return Plot(
        "Acceptance so far",
        "The share of proposals accepted so far, settling on the exact rate.",
        pictures.steps_axis(steps, "proposals", log=True),
        Axis("share", 0, top),
        [Rule("exact", y=exact, label="exact")],
        [
            Band(None, exact - reach, exact + reach, "exact", "± 1.96 se", opacity=0.08, at=at),
            Path(None, rate, "estimate"),
        ],
    )
