"""Every limit, and every product of settings, under a cap on memory and processor time."""

import json
import subprocess
import sys

import pytest

from mcviz.explorers import CATALOGUE, explorer_for
from mcviz.settings import Integer, Link

resource = pytest.importorskip("resource", reason="Capping a process needs Unix.")

MEMORY_CAP, SECONDS_CAP = 3 * 2**30, 300
ATTEMPT = """
import json, sys
from mcviz.api.simulation import Simulation
from mcviz.errors import InputError
from mcviz.settings import Link

for link in json.load(sys.stdin):
    print(link, file=sys.stderr)
    try:
        Simulation(Link.read(link), animated=True)._scene
        print("scene")
    except InputError as error:
        print("refused:", error.message)
"""


def outcomes(links):
    """What the app would make of each link. Passing a cap ends the process, and so fails the test."""

    def cap():
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))

    command = [sys.executable, "-X", "utf8", "-c", ATTEMPT]
    done = subprocess.run(command, input=json.dumps(links), capture_output=True, encoding="utf-8", preexec_fn=cap)
    assert done.returncode == 0, done.stderr[-1500:]
    return done.stdout.splitlines()


def test_the_stated_limits_are_refused_by_name():
    limits = {
        "rejection?n=200001": "200,000",
        "mean?n=10000001": "10,000,000",
        f"mean?h={'x%2B' * 500}x": "1,000",
        f"mean?h={'(' * 51}x{')' * 51}": "50",
        "lattice?a=3&m=2^64%2B1": "2^64",
        "lattice?a=3&m=9^9^9^9": "",
        "rejection?target=Poisson(1e15)&proposal=Poisson(1e15)": "",
        f"mean?h={'1' * 19_000}": "1,000",
    }
    for outcome, limit in zip(outcomes(list(limits)), limits.values(), strict=True):
        assert outcome.startswith("refused")
        assert limit in outcome


@pytest.mark.parametrize("page", CATALOGUE)
def test_all_sizes_at_their_largest_give_a_scene_or_a_refusal(page):
    explorer, links = explorer_for(page), {}
    for example in explorer.examples:
        texts = explorer.texts(Link(page, {"example": example.name}))
        largest = {
            name: str(min(field.kind.high, 200_000))
            for name, field in explorer.fields.items()
            if isinstance(field.kind, Integer) and field.applies(texts) and name != "seed"
        }
        # One example for each set of sizes that apply together.
        links.setdefault(tuple(largest), str(Link(page, {"example": example.name, **largest})))
    assert len(outcomes(list(links.values()))) == len(links)
