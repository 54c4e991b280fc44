"""Runs event by event, against rebop."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

import hantadash as hd
from benchmarks.measure import Row, best_times, duration, not_installed, speed_up
from hantadash.language.built_in import PUBLISHED

_BASIC = hd.Scenario(model="basic", order=1)


@contextmanager
def _one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _in_rebop() -> Any:
    """With its own expressions for crowding, which it runs faster than the same in mass action."""
    import rebop

    process = rebop.Gillespie()
    for mouse in "SI":
        process.add_reaction(_BASIC.birth, [mouse], [mouse, "S"])
        process.add_reaction(_BASIC.death, [mouse], [])
        process.add_reaction(f"(S + I) * {mouse} / {_BASIC.capacity}", [mouse], [])
    process.add_reaction(_BASIC.transmission, ["S", "I"], ["I", "I"])
    return process


def _against_rebop() -> Iterator[Row]:
    what = "1,000 runs of `basic` at order 1 on one core, against rebop"
    try:
        process = _in_rebop()
    except ImportError:
        yield not_installed(what, "rebop")
        return

    def theirs() -> list[Any]:
        start = {"S": int(_BASIC.susceptible), "I": int(_BASIC.infected)}
        return [process.run(start, tmax=_BASIC.months, nb_steps=100, rng=n) for n in range(1000)]

    copy = _BASIC.replace(model=PUBLISHED["basic"])
    with _one_core():
        ours, typed, peer = best_times(
            lambda: hd.chance(_BASIC), lambda: hd.chance(copy), theirs, repeats=3
        )
    yield speed_up(what, ours, peer, 2, digits=1)
    yield speed_up("The same for its typed copy", typed, peer, 1, digits=1)
    means = hd.chance(_BASIC)["infected"][:, -1].mean(), np.mean([run.I[-1] for run in theirs()])
    yield Row(
        "Mean infected at the horizon, ours and rebop's", f"{means[0]:.1f} and {means[1]:.1f}"
    )


def whole_animals() -> Iterator[Row]:
    yield from _against_rebop()

    def alone() -> None:
        with _one_core():
            hd.chance(_BASIC)

    one, both, tenfold = best_times(
        alone, lambda: hd.chance(_BASIC), lambda: hd.chance(_BASIC, 10_000), repeats=3
    )
    yield speed_up("All cores against one", both, one, digits=1)
    measured = f"{tenfold / both:.1f}× ({duration(tenfold)} against {duration(both)})"
    yield Row("Ten times the runs", measured, "≤ 11×", tenfold <= 11 * both)
