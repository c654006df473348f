"""What the page's own controls need to know of a run."""

from mcviz.explorers.inversion.run import InversionRun


def facts(run: InversionRun) -> dict[str, object]:
    return {"is_discrete": run.atoms is not None}
