"""Inputs that trip people up, each with its right result, run as `mcviz run LINK --json`.

In cases.json, `equal` holds as text, `close` to five digits, and `within` as [value, tolerance].
`findings` must be among those reported, and an empty list allows none.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from mcviz.cli import main
from mcviz.settings import Link

CASES = json.loads(Path(__file__).with_name("cases.json").read_text("utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['page']}: {case['name']}")
def test_case(case, capsys):
    link = Link(case["page"], {name: str(value) for name, value in case["settings"].items()})
    status = main(["run", str(link), "--json"])
    printed = capsys.readouterr()
    if case.get("refused"):
        assert (status, printed.out) == (2, "")
        assert printed.err.startswith("mcviz: ")
        return
    assert status == 0, printed.err
    report = json.loads(printed.out)
    results = report["results"]
    for name, wanted in case.get("equal", {}).items():
        assert results[name] == wanted, name
    for name, wanted in case.get("close", {}).items():
        assert np.array(results[name], float) == pytest.approx(np.array(wanted), rel=1e-5, abs=1e-15), name
    for name, (wanted, tolerance) in case.get("within", {}).items():
        assert np.array(results[name], float) == pytest.approx(np.array(wanted), rel=0, abs=tolerance), name
    if "findings" in case:
        found = {finding["code"] for finding in report["findings"]}
        assert found >= set(case["findings"]) if case["findings"] else not found
