"""The long run of a scenario as it is set: what holds after its last change."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.outcomes import Outcome
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.adaptive.auto import seconds_a_step, solve_auto
from hantadash.solvers.diagnosis import diagnose_auto
from hantadash.solvers.exit_codes import FINISHED, OUT_OF_STEPS
from hantadash.solvers.faults import overdrawn
from hantadash.solvers.problem import MOST_SECONDS, Problem
from hantadash.solvers.run import Run

# A run has settled once every population stays this close, relative to the largest at rest.
SETTLED = 0.05
# Each change of the environment gets so many more steps.
_STEPS_A_CHANGE = 150


class Outlook(NamedTuple):
    # Who lasts from the scenario's own start, by the label of the equilibrium with those groups.
    label: Outcome
    # Whether the infection lasts, which may be known where the label is not.
    infection: bool | None
    # Everywhere that a start with the same groups can come to rest. Seasons leave no such place.
    ends: Mapping[Outcome, Sequence[float]]
    # Whether there is a whole line of rest points, so that each start has an end of its own.
    on_a_line: bool = False
    # Of that equilibrium, where it is not stable: "unstable" or "boundary".
    stability: str = ""
    # The long run, where one was judged, and its last stretch or year, finely sampled.
    followed: Run | None = None
    late: Run | None = None
    # Under seasons: whether that last year is, to two digits, what every later one will be.
    repeats: bool = False
    # Whether it keeps moving without ever repeating itself, as in chaos.
    irregular: bool = False
    # What the judgement cost, in the rough seconds of `seconds_a_step`.
    work: float = 0.0


def months_to_rest(t: Floats, states: Floats, ends: Floats, scale: Floats) -> Floats:
    """When each run of `states[run, time, state]` comes near its end for good; else NaN."""
    away = np.zeros(states.shape[:2])
    for state in range(states.shape[2]):
        np.maximum(away, abs(states[..., state] - ends[:, state, None]), out=away)
    away /= SETTLED * scale[:, None] + 1e-300
    outside = ~(away <= 1)
    months = np.where(outside.any(axis=1), np.nan, 0.0)
    last = len(t) - 1 - outside[:, ::-1].argmax(axis=1)
    # A run counts only if it then stayed inside for a good while.
    (crossed,) = np.nonzero(last < len(t) - 8)
    at = last[crossed]
    before, after = away[crossed, at], away[crossed, at + 1]
    share = np.log(before) / np.log(before / np.maximum(after, 1e-300))
    months[crossed] = t[at] + share * (t[at + 1] - t[at])
    return months


def follow(
    scenario: Scenario, problem: Problem, t: Floats, steps: int, tolerance: float = 1e-5
) -> tuple[Run, float]:
    """As far as the steps go, and the work that took. It is "ok" unless the model breaks down."""
    steps += _STEPS_A_CHANGE * int(np.count_nonzero(np.isfinite(problem.changes[0, 1:])))
    solved = solve_auto(problem, t, tolerance, confirm=False, most_steps=steps)
    cut_short = solved.endings[0] == OUT_OF_STEPS and solved.steps[0] <= steps
    if cut_short and problem.seconds < MOST_SECONDS:
        raise TimeoutError
    filled, sound = int(solved.filled[0]), solved.endings[0] in (FINISHED, OUT_OF_STEPS)
    ending = () if sound else diagnose_auto(scenario, solved)
    if sound and (fault := overdrawn(scenario, t[:filled], solved.states[0, :filled], tolerance)):
        ending = "negative", fault
    work = float(solved.steps[0]) * seconds_a_step(model_of(scenario))
    return Run(scenario, t[:filled], solved.states[0, :filled], *ending), work


def turns(states: Floats) -> Floats:
    """How often each state crosses its mean."""
    return np.asarray(np.count_nonzero(np.diff(states > states.mean(axis=0), axis=0), axis=0))


def swings(late: Run) -> Floats:
    """Each state's range as a share of its size. One that only drifts, as a counter does, has 0."""
    share = np.ptp(late.states, axis=0) / (abs(late.states).max(axis=0) + 1e-300)
    return np.where(turns(late.states) > 1, share, 0.0)
