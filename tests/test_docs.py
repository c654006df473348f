"""The manual is true to the code, and what was released still holds."""

import re
import runpy

import pytest

import mcviz
from mcviz.findings import HEADLINES
from scripts.reference import LINKS, RELEASED, ROOT, public_names, reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_reference_of_links_is_up_to_date():
    assert LINKS.read_text("utf-8") == reference(), "Run `make reference`."


def test_no_released_name_or_default_has_changed():
    assert set(RELEASED.read_text("utf-8").splitlines()) - public_names() == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([\w./-]+)(?:#[\w-]+)?\)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text("utf-8")


def test_the_python_example_runs_and_every_public_name_is_listed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example.py").write_text(re.search(r"```python\n(.*?)```", text_of("python.md"), re.DOTALL)[1], "utf-8")
    assert runpy.run_path("example.py")["run"].results["exact"] == pytest.approx(3.1671241833e-05)
    members = [f"Simulation.{name}" for name in dir(mcviz.Simulation) if not name.startswith("_")]
    assert all(f"| `{name}" in text_of("python.md") for name in [*mcviz.__all__, *members])


def test_every_finding_is_explained():
    assert all(f"`{code}`" in text_of("findings.md") for code in HEADLINES)
