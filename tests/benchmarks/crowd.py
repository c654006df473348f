"""A class opens one link within ten seconds, and then each student makes five changes."""

import asyncio
import random

import numpy as np

from tests.benchmarks.changes import PROBLEMS, SEED
from tests.benchmarks.common import Figure, server
from tests.benchmarks.protocol import visitor

VISITORS, ARRIVAL_SECONDS, CHANGES = 100, 10, 5
# A student looks at each picture for this long before the next change.
LOOKING_SECONDS = (1, 5)


def own_seed(number, change):
    """No cache can answer, and only the picture is sent."""
    return SEED[0], str(1001 + 2 * (number * CHANGES + change))


def set_problem(page):
    """All type the same five problems from a sheet."""
    label, template = PROBLEMS[page]
    return lambda _number, change: (label, template.format(501 + 2 * change))


def own_problem(page):
    """Each types five problems of their own, and each of those needs its own exact analysis."""
    label, template = PROBLEMS[page]
    return lambda number, change: (label, template.format(999 - CHANGES * number - change))


async def student(address, link, typed, number):
    rng = random.Random(number)
    await asyncio.sleep(rng.uniform(0, ARRIVAL_SECONDS))
    async with visitor(address, link) as guest:
        waits = [await guest.run()]
        for change in range(CHANGES):
            await asyncio.sleep(rng.uniform(*LOOKING_SECONDS))
            waits.append(await guest.run(*typed(number, change)))
    return waits, guest.faults


async def lesson(address, link, typed):
    """The 95th-percentile wait, and the faults. The teacher has opened the link before."""
    async with visitor(address, link) as teacher:
        await teacher.run()
    await asyncio.sleep(5)
    outcomes = await asyncio.gather(*(student(address, link, typed, number) for number in range(VISITORS)))
    return np.percentile([waits for waits, _ in outcomes], 95), [fault for _, faults in outcomes for fault in faults]


def figures(pages):
    with server(bare=True) as bare:
        bare_wait, bare_faults = asyncio.run(lesson(bare.address, "", own_seed))
    assert not bare_faults, bare_faults[0]
    for page in pages:
        faults = []
        with server() as app:
            lessons = {"own seeds": own_seed, "set problems": set_problem(page), "own problems": own_problem(page)}
            for what, typed in lessons.items():
                wait, new_faults = asyncio.run(lesson(app.address, page, typed))
                faults += new_faults
                detail = f"{1e3 * wait:.0f} ms against {1e3 * bare_wait:.0f} ms"
                yield Figure(f"wait, {what}: {page}", wait / bare_wait, detail, 3)
            peak = app.megabytes("VmHWM")
        yield Figure(f"errors: {page}", len(faults), "".join(faults[:1]), 0)
        yield Figure(f"server's peak in GB: {page}", peak / 1024, "", 1.5)
