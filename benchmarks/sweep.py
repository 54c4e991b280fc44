"""`auto` over 2,000 seeded scenarios from the sliders' full ranges. CI runs the first 300."""

import time
from collections.abc import Iterator

from benchmarks.measure import Row, duration
from hantadash import simulate
from tests.helpers.samples import random_scenario, relative_error

COUNT = 2000


def random_scenarios() -> Iterator[Row]:
    worst, slowest, failed = 0.0, 0.0, 0
    simulate(random_scenario(0))
    for seed in range(COUNT):
        scenario = random_scenario(seed, edges=0.2, tolerance=10.0 ** -(3 + seed % 7))
        began = time.perf_counter()
        run = simulate(scenario)
        slowest = max(slowest, time.perf_counter() - began)
        truth = simulate(scenario.replace(tolerance=1e-10))
        if run.status == truth.status == "ok":
            worst = max(worst, relative_error(run.states, truth.states) / scenario.tolerance)
        else:
            failed += 1
    what = f"`auto` on {COUNT:,} random scenarios, against itself at 1e-10"
    measured = (
        f'worst error {worst:.2f}× the tolerance; {failed} not "ok"; slowest {duration(slowest)}'
    )
    yield Row(what, measured, "≤ 10×", worst <= 10)
