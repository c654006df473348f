"""What the page's own controls need to know of a run."""

import math

from mcviz.explorers.rejection.run import RejectionRun


def facts(run: RejectionRun) -> dict[str, object]:
    log_factor = min(max(run.log_M - run.envelope.log_working_bound, -13), 13)
    return {"M_factor": float(f"{math.exp(log_factor):.3g}"), "has_bound": run.envelope.log_bound is not None}
