"""Stability maps and basins. Nothing here is cached."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Row, best_time, duration, within
from hantadash import Scenario, basins, simulate, stability_map


def maps_and_basins() -> Iterator[Row]:
    solve = best_time(lambda: simulate(Scenario()), 200)

    def row(what: str, seconds: float, limit: float) -> Row:
        return within(what, seconds, limit, f" ({seconds / solve:.0f} default solves)")

    strengths = np.linspace(0, 2, 300)
    axes = ("alien_on_mice", strengths), ("mice_on_alien", strengths)
    yield row("A 300×300 stability map", best_time(lambda: stability_map(Scenario(), *axes)), 0.02)

    def picture(order: float, second: str = "infected") -> float:
        scenario, starts = (
            Scenario(alien_on_mice=1.3, mice_on_alien=1.3, order=order),
            np.linspace(0, 20, 200),
        )
        return best_time(lambda: basins(scenario, ("susceptible", starts), (second, starts)), 5)

    paper, slower = picture(0.98), picture(0.6)
    yield row("200×200 basins of the bistable case", paper, 0.5)
    yield Row(
        "The same at order 0.6",
        f"{slower / paper:.1f}× as long ({duration(slower)})",
        "≤ 5×",
        slower <= 5 * paper,
    )
    yield row(
        "The same with the competitor on an axis, which needs more runs",
        picture(0.98, "aliens"),
        0.5,
    )
