"""What the tests of several explorers share."""

import contextlib
import io
import runpy

from mcviz.explorers import explorer_for
from mcviz.settings import Link


def run_of(page, data=None, **settings):
    """The explorer's own run, with all that its scene needs."""
    explorer = explorer_for(page)
    link = Link(page, {name: str(value) for name, value in settings.items()})
    return explorer.simulate(explorer.settings_of(link, data))


def codes(run):
    return {finding.code for finding in run.findings}


def snippet_variables(page, run, folder):
    """What the run's NumPy snippet leaves behind when it is run as a script."""
    script = folder / "snippet.py"
    script.write_text(explorer_for(page).snippet(run), "utf-8")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        variables = runpy.run_path(str(script))
    return variables | {"printed": printed.getvalue()}
