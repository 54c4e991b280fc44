"""Solve one scenario with its scheme."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hantadash.arrays import Floats
from hantadash.inputs import InputError
from hantadash.scenario import Scenario
from hantadash.solvers.auto import default_times, solve_auto
from hantadash.solvers.diagnosis import diagnose_auto, diagnose_fixed
from hantadash.solvers.problem import problem_of
from hantadash.solvers.run import Run
from hantadash.solvers.schemes import solve_fixed


def read_times(scenario: Scenario, times: ArrayLike) -> Floats:
    try:
        t = np.array(times, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        t = np.zeros(0)
    if t.ndim != 1 or not t.size or not 0 <= t.min() <= t.max() <= scenario.months * (1 + 1e-12):
        raise InputError(
            "times", f"times must be one or more numbers from 0 to months ({scenario.months:g})."
        )
    return t


def _simulate_auto(scenario: Scenario, t: Floats) -> Run:
    """At sorted times."""
    solved = solve_auto(problem_of(scenario), t, scenario.tolerance)
    filled, error = int(solved.filled[0]), float(solved.errors[0])
    status, message = diagnose_auto(int(solved.endings[0]), t[:filled], error)
    return Run(scenario, t[:filled], solved.states[0, :filled], status, message, error)


def _in_order_given(scenario: Scenario, wanted: Floats) -> Run:
    rising = np.argsort(wanted, kind="stable")
    run = _simulate_auto(scenario, wanted[rising])
    back = np.argsort(rising[: len(run.t)])
    return replace(run, t=run.t[back], states=run.states[back])


def simulate(scenario: Scenario, times: ArrayLike | None = None) -> Run:
    """Solve the scenario from month 0 to `months`.

    The scheme `auto` meets its tolerance at any `times`, and by default picks about 500 that draw
    well. A fixed-step scheme returns every step, or interpolates linearly between steps.
    """
    wanted = None if times is None else read_times(scenario, times)
    if scenario.scheme == "auto":
        return (
            _simulate_auto(scenario, default_times(scenario))
            if wanted is None
            else _in_order_given(scenario, wanted)
        )
    t, states, ending = solve_fixed(scenario)
    status, message = diagnose_fixed(scenario, ending, t, states)
    if wanted is not None:
        wanted = wanted[wanted <= t[-1] * (1 + 1e-12)]
        t, states = wanted, np.column_stack([np.interp(wanted, t, column) for column in states.T])
    return Run(scenario, t, states, status, message)
