"""What the page's own controls need to know of a run."""

from mcviz.explorers.importance.run import ImportanceRun


def facts(run: ImportanceRun) -> dict[str, object]:
    first, last = run.typed.ppf([0.25, 0.75])
    return {
        "shift": run.settings.shift,
        "width": float(last - first),
        "is_discrete": run.typed.is_discrete,
        "moved": "" if run.proposal is run.typed else run.proposal.formula.latex,
    }
