"""What the page's own controls need to know of a run."""

from mcviz.explorers.check.run import CheckRun


def facts(run: CheckRun) -> dict[str, object]:
    lcg = run.sample.lcg
    return {"formula": lcg.formula, "lattice": {"a": str(lcg.a), "c": str(lcg.c), "m": str(lcg.m)}} if lcg else {}
