"""What the page's own controls need to know of a run."""

from mcviz.explorers.particle_filter.run import FilterRun


def facts(run: FilterRun) -> dict[str, object]:
    problem = run.problem
    return {"variances": {"q": problem.model.q, "r": problem.model.r}, "fitted": problem.fitted}
