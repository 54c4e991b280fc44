"""The fixed-step schemes: a table from name to method."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from hantadash.arrays import Floats
from hantadash.scenario import Scenario, step_count, step_used
from hantadash.solvers.adams import run_adams
from hantadash.solvers.grunwald import NIM, NSFD, THETA, run_grunwald
from hantadash.solvers.history import adams_memory, difference_memory, laid_out
from hantadash.solvers.problem import Problem, problem_of
from hantadash.solvers.runge_kutta import run_runge_kutta

# A method fills `out[step, state]`, and returns how it stopped and how many rows it filled.
Method = Callable[[Scenario, Problem, float, Floats], tuple[int, int]]


def nsfd_gain(scenario: Scenario, step: float) -> float:
    """The denominator function φ of Yakıt Ongun & Arslan 2018."""
    rate = scenario.birth - scenario.death
    # Beyond e^200 the schemes no longer depend on φ, and the cap avoids overflow.
    length = math.expm1(min(step * rate, 200)) / rate if rate else step
    return float(length**scenario.order)


def _data(problem: Problem) -> tuple[Floats, Floats, Floats]:
    return problem.changes[0], problem.rows[0], problem.starts[0]


def _grunwald(
    scenario: Scenario, p: Problem, step: float, out: Floats, *,
    method: int = THETA, theta: float | None = None, nonstandard: bool = False,
) -> tuple[int, int]:  # fmt: skip
    memory = laid_out(difference_memory(scenario.order, len(out)), 5)
    gain = nsfd_gain(scenario, step) if nonstandard else step**scenario.order
    theta = scenario.theta if theta is None else theta
    return run_grunwald(method, gain, theta, step, *_data(p), *memory, out)


def _pece(scenario: Scenario, p: Problem, step: float, out: Floats) -> tuple[int, int]:
    memory = laid_out(adams_memory(scenario.order, len(out)), 6)
    return run_adams(step**scenario.order, step, *_data(p), *memory, out)


def _rk4(scenario: Scenario, p: Problem, step: float, out: Floats) -> tuple[int, int]:
    return run_runge_kutta(step, *_data(p), out)


METHODS: dict[str, Method] = {
    "pece": _pece,
    "theta-explicit": partial(_grunwald, theta=0.0),
    "theta-implicit": partial(_grunwald, theta=1.0),
    "theta": _grunwald,
    "nsfd-explicit": partial(_grunwald, method=NSFD, nonstandard=True),
    "nsfd-implicit": partial(_grunwald, theta=1.0, nonstandard=True),
    "nim": partial(_grunwald, method=NIM),
    "rk4": _rk4,
}


def solve_fixed(scenario: Scenario) -> tuple[Floats, Floats, int]:
    """The times and states of every step that was taken, and how the run stopped."""
    problem, steps = problem_of(scenario), step_count(scenario)
    out = np.empty((steps + 1, problem.size))
    outcome, filled = METHODS[scenario.scheme](scenario, problem, step_used(scenario), out)
    return np.linspace(0, scenario.months, steps + 1)[:filled], out[:filled], outcome
