"""Writes docs/links.md, the reference of every link setting, from the settings' declarations."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from mcviz.api.simulation import Simulation
from mcviz.explorers import CATALOGUE, explorer_for
from mcviz.settings import Link, Setting
from mcviz.settings.link import PLAYER_SETTINGS

FILE = Path(__file__).parent.parent / "docs" / "links.md"

_OPENING = """# Links

<!-- Written by `make reference`. Edit the settings' declarations, not this file. -->

A link is `PAGE?name=value&...`, and it determines the run. These names and defaults are kept in later releases.

- `example` names a worked example, whose settings the other names override. Left out, it is the page's first.
- With no `example`, a link that gives its own problem (a setting marked †) starts from the defaults below.
- Numbers may be [formulas](formulas.md), such as `2^31-1` or `2pi`.
- In a link, write `+` as `%2B` and `&` as `%26`. The address bar and Copy link do that for you.
- An unknown name or a bad value gets a message that names it.
"""


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines)


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _row(name: str, field: Setting) -> list[str]:
    only = "".join(f" For `{other}` {', '.join(values)}." for other, values in field.only.items())
    default = f"`{field.default}`" if field.default else "empty"
    return [f"`{name}`{' †' * field.own_problem}", default, field.kind.describe(), field.help + only]


def _page(page: str) -> str:
    explorer = explorer_for(page)
    runs = [Simulation(Link(page, {"example": example.name})) for example in explorer.examples]
    examples = (
        [f"`{example.name}`", example.title + " ⚠" * example.fails, _codes(view.name for view in run._scene.views)]
        for example, run in zip(explorer.examples, runs, strict=True)
    )
    return (
        f"\n## `{page}`: {CATALOGUE[page].title}\n\n"
        + _table(["setting", "default", "takes", "meaning"], (_row(*item) for item in explorer.fields.items()))
        + f"\n{_table(['example', 'shows', 'tabs'], examples)}"
        + f"\nResults: {_codes(dict.fromkeys(name for run in runs for name in run.results))}.\n"
    )


def reference() -> str:
    rows = ([f"`{name}`", kind.describe(), help] for name, (kind, help) in PLAYER_SETTINGS.items())
    player = "\n## The player, on every page\n\nThese leave the run alone, and also work on an exported file.\n\n"
    failing = "\nAn example marked ⚠ fails on purpose, and has a [finding](findings.md).\n"
    return _OPENING + failing + player + _table(["setting", "takes", "meaning"], rows) + "".join(map(_page, CATALOGUE))


if __name__ == "__main__":
    FILE.write_text(reference(), "utf-8", newline="\n")
