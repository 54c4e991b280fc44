"""The Python side of the scheme `auto`."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.environment import has_seasons, jumps
from hantadash.language.model import Model
from hantadash.scenario import Scenario
from hantadash.solvers.adaptive.radau import FADING, INTAKE, STAGES
from hantadash.solvers.adaptive.step_control import run_adaptive
from hantadash.solvers.adaptive.tape_step import tape_scratch
from hantadash.solvers.compile.tape import tape_of
from hantadash.solvers.problem import Problem

# 400 even intervals, and a geometric run-in that shows what happens far sooner than the horizon.
_EVEN = np.arange(401.0)
_RUN_IN = np.geomspace(1e-6, 0.024, 90)

STEP_BUDGET = 400_000
_FEWEST_TIMED_STEPS = 200
_MOST_TIMES = 200_003
# The tables of modes reach this far. Only searches for a long-run outcome come near it.
LONGEST = 1e60


class Solved(NamedTuple):
    states: Floats  # [trajectory, time, state]; NaN at times that were not reached
    endings: Floats
    filled: Floats
    errors: Floats
    steps: Floats
    # Where each run stopped: the time, and [trajectory, state].
    reached: Floats
    last: Floats


def default_times(scenario: Scenario) -> Floats:
    """Times that draw the run well."""
    return _drawing_times(scenario.months, tuple(jumps(scenario)), has_seasons(scenario)).copy()


@lru_cache(maxsize=8)
def _drawing_times(months: float, jumps_at: tuple[float, ...], seasons: bool) -> Floats:
    parts = [_EVEN * months / _EVEN[-1], _RUN_IN * months]
    for jump in jumps_at:
        parts += [np.array([jump * (1 - 1e-9), jump]), jump + _RUN_IN[::3] * months]
    if seasons and months > 200:
        parts.append(np.linspace(0, months, min(2 * math.ceil(months) + 1, _MOST_TIMES)))
    return np.unique(np.concatenate(parts).clip(max=months))


def seconds_a_step(model: Model) -> float:
    """Roughly, for a typed model: its tape a few times over, and a dense factorisation."""
    return 3e-6 + 3e-8 * len(tape_of(model).operations) + 3e-10 * (STAGES * model.size) ** 3


def _step_budget(problem: Problem) -> int:
    if problem.model is None:
        return STEP_BUDGET
    return min(3 * STEP_BUDGET, int(problem.seconds / seconds_a_step(problem.model)))


def solve_auto(
    problem: Problem, times: Floats, tolerance: float, *, confirm: bool = True, most_steps: int = 0
) -> Solved:
    """Solve a batch at sorted times. Without `confirm`, only each step's error is controlled."""
    if not times[-1] <= LONGEST:
        raise ValueError(f"times must not exceed {LONGEST:g} months.")
    out = np.empty((len(problem), len(times), problem.size))
    report = np.empty((len(problem), 5 + problem.starts.shape[1]))
    typed = None if problem.model is None else tape_scratch(tape_of(problem.model))
    # An event that depends on t could lie within one long step, and be missed.
    timed = problem.model is not None and problem.model.uses_time
    longest = max(float(times[-1]) / _FEWEST_TIMED_STEPS, 1e-100) if timed else 1e100
    budget = min(most_steps or 3 * STEP_BUDGET, _step_budget(problem))
    run_adaptive(
        typed, problem.orders, problem.starts, problem.changes, problem.rows, times,
        (tolerance, longest, budget), confirm, (FADING, INTAKE), out, report,
    )  # fmt: skip
    endings, filled, errors, steps, reached = report.T[:5]
    return Solved(out, endings, filled, errors, steps, reached, report[:, 5:])
