"""The gallery of explorers, in the order of a course."""

from mcviz.ui.gallery import show_gallery

show_gallery(
    headline="Watch Monte Carlo methods work, and fail",
    lead="Step through every draw with the exact answer beside it. Type your own problem, "
    "and be told when a method cannot be trusted. Start anywhere, or follow the numbers.",
)
