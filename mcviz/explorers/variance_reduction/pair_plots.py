"""The pairs of an antithetic estimator."""

import math

import numpy as np

from mcviz.arrays import Floats
from mcviz.explorers.variance_reduction.entrants import Lap
from mcviz.explorers.variance_reduction.lanes import EVALUATE, Lane
from mcviz.explorers.variance_reduction.point_plots import U_GRID, term_curve
from mcviz.scene import Axis, Curve, Marker, Plot, Points, Rule, Segment, Style

_MOST_PAIRS = 10_000


def pair_plots(lane: Lane, lap: Lap) -> dict[str, Plot]:
    """The antithetic pairs on the curve, and the two terms of each against each other."""
    (curve, span), u, terms = term_curve(lane.record.entrant.term, False), lane.u[0], lap.terms
    note = f"Only the first {_MOST_PAIRS:,} pairs are shown" if len(u) > 2 * _MOST_PAIRS else ""
    if note:
        # A blank pair at the end takes the current one out of the picture.
        u, terms = (np.append(each[: 2 * _MOST_PAIRS], [np.nan, np.nan]) for each in (u, terms))
    ends = np.arange(2, len(u) + 1, 2)
    one, other = terms[:-1:2], terms[1::2]
    # The first draw of a pair stands alone.
    before = np.arange(len(u)) // 2 * 2
    start = u[before], terms[before]
    middle = np.where(np.arange(len(u)) % 2, (terms + start[1]) / 2, np.nan)
    mirror = Plot(
        "U and its mirror image 1 − U",
        "The two draws of the current pair on the curve of the term, joined by a line whose middle is their average.",
        Axis("uniform U", -0.01, 1.01),
        Axis("term", *span),
        [
            Rule("muted", x=0.5, dash="dot", width=1),
            Curve(U_GRID, curve, "function", "term"),
        ],
        [
            Points(
                np.full(len(ends), 0.5),
                (one + other) / 2,
                (Style(lane.role, label="pair averages", opacity=0.4),),
                at=ends,
            ),
            Segment(*start, u, terms, (Style("ink"),), width=1.5),
            Marker(*start, (Style("ink", "ring"),)),
            Marker(u, terms, (Style("ink", "ring"),)),
            Marker(0.5, middle, (Style(lane.role, "diamond", opacity=1),), size=8.0, beats=(EVALUATE,)),
        ],
        note=note,
    )
    scatter = Plot(
        "Correlation within pairs: {correlation}",
        "The second term of each pair against the first. A falling cloud helps; a rising one hurts.",
        Axis("term at U", *span),
        Axis("term at 1 − U", *span),
        (),
        [
            Points(one, other, (Style(lane.role, opacity=0.6),), at=ends),
            Marker(one, other, (Style("ink", "ring"),), at=ends),
        ],
    )
    return {"mirror": mirror, "scatter": scatter}


def pair_correlation(terms: Floats) -> Floats:
    """Between the two terms of the pairs completed so far, at every step."""
    pairs = len(terms) // 2
    one, other = terms[:-1:2] - terms[0], terms[1::2] - terms[0]
    a, b, aa, bb, ab = np.cumsum([one, other, one * one, other * other, one * other], axis=1) / np.arange(1, pairs + 1)
    correlation = np.clip((ab - a * b) / np.sqrt((aa - a * a) * (bb - b * b)), -1, 1)
    correlation[:2] = math.nan
    return np.append(math.nan, correlation)[np.arange(1, len(terms) + 1) // 2]
