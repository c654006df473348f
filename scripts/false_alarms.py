"""How often the check page fails a right sampler.

python -m scripts.false_alarms [RUNS]     RUNS for each sampler and size (default 500)
"""

import sys
from collections import Counter
from collections.abc import Callable

import numpy as np

from mcviz.arrays import Array
from mcviz.densities.density import as_target
from mcviz.densities.formula import parse
from mcviz.methods.testing.battery import run_battery

SIZES = (20, 200, 5000)
Sampler = Callable[[np.random.Generator, int], Array]


def _written(values: Array, form: str) -> Array:
    return np.char.mod(form, values).astype(float)


# The target, how the values were written, and NumPy's own sampler.
RIGHT_SAMPLERS: tuple[tuple[str, str, Sampler], ...] = (
    ("Uniform(0, 1)", "in full", lambda rng, n: rng.random(n)),
    ("Uniform(0, 1)", "2 decimals", lambda rng, n: rng.random(n).round(2)),
    ("Normal(100, 15)", "3 digits", lambda rng, n: _written(rng.normal(100, 15, n), "%.3g")),
    ("Normal(100, 1)", "single precision", lambda rng, n: rng.normal(100, 1, n).astype(np.float32)),
    ("Cauchy(0, 1)", "in full", lambda rng, n: rng.standard_cauchy(n)),
    ("Beta(0.5, 0.5)", "4 decimals", lambda rng, n: rng.beta(0.5, 0.5, n).round(4)),
    ("exp(-x) * (x>0)", "in full", lambda rng, n: rng.exponential(1, n)),
    ("Binomial(1, 0.1)", "whole", lambda rng, n: rng.binomial(1, 0.1, n)),
    ("Poisson(3)", "whole", lambda rng, n: rng.poisson(3, n)),
)


def main() -> None:
    runs, rng = int(sys.argv[1]) if sys.argv[1:] else 500, np.random.default_rng(1)
    by_test: Counter[str] = Counter()
    by_size: Counter[int] = Counter()
    certain = 0
    for text, form, sampler in RIGHT_SAMPLERS:
        target, alarms = as_target(parse(text)), Counter[int]()
        for n in SIZES * runs:
            battery = run_battery(sampler(rng, n).astype(float), target)
            alarms[n] += bool(battery.failed)
            certain += battery.is_beyond_doubt
            by_test.update(battery.failed)
        by_size.update(alarms)
        print(f"{text}, {form}: alarms in {runs} runs, by size: {dict(alarms)}", flush=True)
    total = runs * len(SIZES) * len(RIGHT_SAMPLERS)
    print(f"{by_size.total()} of {total} runs failed, {certain} beyond doubt. {dict(by_size)} {dict(by_test)}")


if __name__ == "__main__":
    main()
