"""The Python side of the scheme `auto`."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.models.environment import jumps
from hantadash.scenario import Scenario
from hantadash.solvers.adaptive import run_adaptive
from hantadash.solvers.problem import Problem
from hantadash.solvers.radau import FADING, INTAKE

# 400 even intervals, and a geometric run-in that shows what happens far sooner than the horizon.
_EVEN = np.arange(401.0)
_RUN_IN = np.geomspace(1e-6, 0.024, 90)

_MOST_TIMES = 200_003
# The tables of modes reach this far. Only searches for a long-run outcome come near it.
LONGEST = 1e60


class Solved(NamedTuple):
    states: Floats  # [trajectory, time, state]; NaN at times that were not reached
    endings: Floats
    filled: Floats
    errors: Floats
    steps: Floats


def default_times(scenario: Scenario) -> Floats:
    """Times that draw the run well."""
    return _drawing_times(
        scenario.months, tuple(jumps(scenario)), scenario.season_amplitude > 0
    ).copy()


@lru_cache(maxsize=8)
def _drawing_times(months: float, jumps_at: tuple[float, ...], seasons: bool) -> Floats:
    parts = [_EVEN * months / _EVEN[-1], _RUN_IN * months]
    for jump in jumps_at:
        parts += [np.array([jump * (1 - 1e-9), jump]), jump + _RUN_IN[::3] * months]
    if seasons and months > 200:
        parts.append(np.linspace(0, months, min(2 * math.ceil(months) + 1, _MOST_TIMES)))
    return np.unique(np.concatenate(parts).clip(max=months))


def solve_auto(
    problem: Problem, times: Floats, tolerance: float, *, confirm: bool = True
) -> Solved:
    """Solve a batch at sorted times. Without `confirm`, only each step's error is controlled."""
    if not times[-1] <= LONGEST:
        raise ValueError(f"times must not exceed {LONGEST:g} months.")
    out = np.full((len(problem), len(times), problem.size), np.nan)
    report = np.empty((len(problem), 4))
    run_adaptive(
        problem.orders, problem.starts, problem.changes, problem.rows, times,
        tolerance, confirm, FADING, INTAKE, out, report,
    )  # fmt: skip
    return Solved(out, *report.T)
