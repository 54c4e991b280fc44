"""Solve one scenario with its scheme."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hantadash.arrays import Floats
from hantadash.inputs import about
from hantadash.scenario import Scenario, is_typed, model_of
from hantadash.solvers.adaptive.auto import default_times, solve_auto
from hantadash.solvers.diagnosis import diagnose_auto, diagnose_fixed
from hantadash.solvers.faults import can_overdraw, overdrawn
from hantadash.solvers.fixed.driver import solve_fixed
from hantadash.solvers.problem import problem_of
from hantadash.solvers.run import Run

_PROBES = np.linspace(0, 1, 2001)


def read_times(scenario: Scenario, times: ArrayLike) -> Floats:
    try:
        t = np.array(times, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        t = np.zeros(0)
    if t.ndim != 1 or not t.size or not 0 <= t.min() <= t.max() <= scenario.months * (1 + 1e-12):
        raise about("times", f"must be one or more numbers from 0 to months ({scenario.months:g}).")
    return t


def _simulate_auto(scenario: Scenario, t: Floats) -> Run:
    """At sorted times."""
    solved = solve_auto(problem_of(scenario), t, scenario.tolerance)
    filled, error = int(solved.filled[0]), float(solved.errors[0])
    status, message = diagnose_auto(scenario, solved)
    run = Run(scenario, t[:filled], solved.states[0, :filled], status, message, error)
    fault = status == "ok" and is_typed(scenario) and _overdraft(run)
    return replace(run, status="negative", message=fault) if fault else run


def _overdraft(run: Run) -> str:
    """A population may dip below zero between the times that were asked for."""
    scenario = run.scenario
    if not (can_overdraw(model_of(scenario)) or run.states.min() < 0):
        return ""
    t = np.union1d(run.t, (usual := default_times(scenario))[usual < run.t[-1]])
    if len(t) == len(run.t):
        return overdrawn(scenario, t, run.states, scenario.tolerance)
    solved = solve_auto(problem_of(scenario), t, scenario.tolerance, confirm=False)
    filled = int(solved.filled[0])
    return overdrawn(scenario, t[:filled], solved.states[0, :filled], scenario.tolerance)


def _in_order_given(scenario: Scenario, wanted: Floats) -> Run:
    rising = np.argsort(wanted, kind="stable")
    run = _simulate_auto(scenario, wanted[rising])
    back = np.argsort(rising[: len(run.t)])
    return replace(run, t=run.t[back], states=run.states[back])


def probes(scenario: Scenario) -> Floats:
    """The times at which a drawn line is checked: about two for each pixel of a wide plot."""
    return _PROBES * scenario.months


def between(run: Run, times: Floats) -> Floats:
    """[time, state] on the straight lines that join the run's points."""
    return np.column_stack([np.interp(times, run.t, column) for column in run.states.T])


def errors_against_truth(run: Run, *, as_line: bool) -> tuple[Floats, Floats] | None:
    """Times, and the worst state's error at each, relative to the largest true population.

    A run that is drawn `as_line` is judged between its points too. None where `auto` itself cannot
    give the truth.
    """
    t, states = run.t, run.states
    if as_line:
        grid = probes(run.scenario)
        t = np.union1d(t, grid[grid < t[-1]])
        states = between(run, t)
    for tolerance in (1e-10, 1e-6):
        truth = simulate(run.scenario.replace(scheme="auto", tolerance=tolerance), t)
        if truth.status in ("ok", "negative"):
            return t, abs(states - truth.states).max(axis=1) / (abs(truth.states).max() or 1)
    return None


@dataclass(frozen=True, eq=False, repr=False)
class _FixedStepRun(Run):
    """A fixed-step scheme has no estimate of its own, so it is compared with `auto` on demand."""

    _as_line: bool = True

    @cached_property
    def error(self) -> float | None:
        if self.status in ("diverged", "failed"):
            return math.inf
        found = errors_against_truth(self, as_line=self._as_line)
        return None if found is None else float(found[1].max())


def simulate(scenario: Scenario, times: ArrayLike | None = None) -> Run:
    """Solve the scenario from month 0 to `months`.

    The scheme `auto` meets its tolerance at any `times`, and by default picks about 500 that draw
    well. A fixed-step scheme returns every step, or interpolates linearly between steps. Its
    `error` is that at the `times`, or else that of the line through its steps.
    """
    wanted = None if times is None else read_times(scenario, times)
    if scenario.scheme == "auto":
        return (
            _simulate_auto(scenario, default_times(scenario))
            if wanted is None
            else _in_order_given(scenario, wanted)
        )
    t, states, stop = solve_fixed(scenario)
    kept, status, message = diagnose_fixed(scenario, stop, t, states)
    run = _FixedStepRun(scenario, t[:kept], states[:kept], status, message)
    if wanted is None:
        return run
    wanted = wanted[wanted <= run.t[-1] * (1 + 1e-12)]
    return replace(run, t=wanted, states=between(run, wanted), _as_line=False)
