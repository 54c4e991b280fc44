"""Run a fixed-step scheme, by a published model's own kernel where there is one."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hantadash.arrays import Floats
from hantadash.scenario import Scenario, is_typed, model_of, scheme_weight, step_count, step_used
from hantadash.schemes.nsfd import denominator
from hantadash.solvers.fixed.adams import run_adams
from hantadash.solvers.fixed.any_model import Stop, run_any_model
from hantadash.solvers.fixed.grunwald import NIM, NSFD, THETA, run_grunwald
from hantadash.solvers.fixed.history import adams_memory, difference_memory, laid_out
from hantadash.solvers.fixed.runge_kutta import run_runge_kutta
from hantadash.solvers.problem import problem_of

# The published models' kernels always hold this many states.
_STATES = 5


def _data(scenario: Scenario) -> tuple[float, Floats, Floats, Floats]:
    problem = problem_of(scenario)
    return step_used(scenario), problem.changes[0], problem.rows[0], problem.starts[0]


def _grunwald(
    scenario: Scenario, out: Floats, *, method: int = THETA, nonstandard: bool = False
) -> tuple[int, int]:
    order, step = scenario.order, step_used(scenario)
    memory = laid_out(difference_memory(order, len(out)), _STATES)
    gain = denominator(scenario.birth - scenario.death, step, order) if nonstandard else step**order
    return run_grunwald(method, gain, scheme_weight(scenario), *_data(scenario), *memory, out)


def _pece(scenario: Scenario, out: Floats) -> tuple[int, int]:
    memory = laid_out(adams_memory(scenario.order, len(out)), _STATES + 1)
    return run_adams(step_used(scenario) ** scenario.order, *_data(scenario), *memory, out)


def _rk4(scenario: Scenario, out: Floats) -> tuple[int, int]:
    return run_runge_kutta(*_data(scenario), out)


# Each fills `out[step, state]`, and returns how it stopped and how many rows it filled. A scheme
# with a general form needs none, and keeps one only while that is at least twice as fast.
PUBLISHED_KERNELS: dict[str, Callable[[Scenario, Floats], tuple[int, int]]] = {
    "pece": _pece,
    "theta-explicit": _grunwald,
    "theta-implicit": _grunwald,
    "theta": _grunwald,
    "nsfd-explicit": partial(_grunwald, method=NSFD, nonstandard=True),
    "nsfd-implicit": partial(_grunwald, nonstandard=True),
    "nim": partial(_grunwald, method=NIM),
    "rk4": _rk4,
}


def solve_fixed(scenario: Scenario) -> tuple[Floats, Floats, Stop]:
    """The times and states of every step that was taken, and how the run stopped."""
    steps = step_count(scenario)
    out = np.empty((steps + 1, model_of(scenario).size))
    if not is_typed(scenario) and scenario.scheme in PUBLISHED_KERNELS:
        stop = Stop(*PUBLISHED_KERNELS[scenario.scheme](scenario, out))
    else:
        stop = run_any_model(scenario, out)
    return np.linspace(0, scenario.months, steps + 1)[: stop.filled], out[: stop.filled], stop
