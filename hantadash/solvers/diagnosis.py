"""Turn the way a run ended into a status and a message."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.scenario import Scenario, is_typed, model_of, step_used
from hantadash.solvers import exit_codes
from hantadash.solvers.adaptive.auto import Solved, solve_auto
from hantadash.solvers.equilibria.search import counted_states
from hantadash.solvers.faults import fault_in_text, overdrawn
from hantadash.solvers.fixed.any_model import Stop
from hantadash.solvers.problem import problem_of, work_limit
from hantadash.solvers.run import Status

# A value this far below zero, relative to the start, is the scheme's doing and not rounding.
NEGATIVE = 1e-10
_MOST_ADVISED_STEPS = 1e6
# The true run that a doubtful one is held against. It goes further by the factor _AHEAD, because an
# implicit scheme gives up shortly before a blow-up.
_CHECK_SECONDS, _CHECK_TOLERANCE, _CHECKED_TIMES, _AHEAD = 2.0, 1e-6, 400, 1.25
# A run beyond BLOW_UP has diverged only if it is also this many times the true run's largest value.
_ASTRAY = 1e6

_AUTO_FAILURES = {
    exit_codes.OUT_OF_STEPS: "The solver used up its steps at {when}. Try fewer {unit}s or a "
    "looser tolerance.",
    exit_codes.STEP_TOO_SMALL: "The solver could not meet the tolerance after {when}. Try a looser "
    "tolerance or less extreme rates.",
    exit_codes.UNDERFLOW: "The solver stopped at {when}: a population fell below 1e-220, too small "
    "to follow, and would now return. Try fewer {unit}s, or an order just below 1.",
    exit_codes.NOT_CONFIRMED: "The solver could not confirm the tolerance: its best runs differ by "
    "{error:.1e}. The start may lie on the border between two outcomes. Try a looser tolerance or "
    "fewer {unit}s.",
}


class Diagnosis(NamedTuple):
    # How many of the run's rows come before it broke down.
    kept: int
    status: Status
    message: str


def _own_fault(scenario: Scenario, solved: Solved) -> tuple[Status, str] | None:
    """Where a typed model's text stopped the first trajectory."""
    if is_typed(scenario) and solved.endings[0] in (exit_codes.STEP_TOO_SMALL, exit_codes.DIVERGED):
        return fault_in_text(scenario, float(solved.reached[0]), solved.last[0])
    return None


def diagnose_auto(scenario: Scenario, solved: Solved) -> tuple[Status, str]:
    """Of the first trajectory."""
    ending, reached = int(solved.endings[0]), float(solved.reached[0])
    if ending == exit_codes.FINISHED:
        return "ok", ""
    if fault := _own_fault(scenario, solved):
        return fault
    reason = _AUTO_FAILURES.get(ending, _AUTO_FAILURES[exit_codes.STEP_TOO_SMALL])
    when, unit = _when(scenario, reached), model_of(scenario).time_unit
    return "failed", reason.format(when=when, unit=unit, error=solved.errors[0])


def _advice(scenario: Scenario) -> str:
    # A step acts through h^q, so at low orders it must shrink far more to have the same effect.
    shorter = step_used(scenario) / max(10, 4 ** (1 / scenario.order))
    if scenario.months / shorter <= _MOST_ADVISED_STEPS:
        return f"Try a step of {shorter:.1g}, or the scheme auto."
    return "Try the scheme auto."


def _when(scenario: Scenario, time: float) -> str:
    return f"{model_of(scenario).time_unit} {time:.4g}"


def _first_negative(states: Floats, counted: NDArray[np.bool_]) -> tuple[int, int] | None:
    """The row and the state at which a population first falls below zero."""
    if states.min() >= 0 or not counted.any():
        return None
    populations = states[:, counted]
    floor = -NEGATIVE * max(populations[0].max(), 1e-300)
    if not populations.min() < min(floor, -NEGATIVE * populations.max()):
        return None
    row, column = np.argwhere((states < floor) & counted)[0]
    return int(row), int(column)


def _blame_scheme(
    scenario: Scenario, ending: int, t: Floats, states: Floats, counted: NDArray[np.bool_]
) -> Diagnosis:
    """For a model whose true run is sound, and keeps its `counted` states from going negative."""
    name, model = scenario.scheme, model_of(scenario)
    status: Status
    if ending != exit_codes.FINISHED:
        stopped = _when(scenario, t[-1] + step_used(scenario))
        status, words = "diverged", f"The scheme {name} diverged at {stopped}"
        if ending == exit_codes.NEWTON_FAILED:
            status, words = "failed", f"Newton's method found no solution at {stopped}"
    elif below := _first_negative(states, counted):
        who, when = model.labels[model.states[below[1]]], _when(scenario, t[below[0]])
        status = "negative"
        words = f"The scheme {name} made “{who}” go negative at {when}, which the true run does not"
    else:
        return Diagnosis(len(t), "ok", "")
    return Diagnosis(len(t), status, f"{words}. {_advice(scenario)}")


def _diagnose_any_model(scenario: Scenario, stop: Stop, t: Floats, states: Floats) -> Diagnosis:
    """A typed model may itself blow up, grow for ever or go negative. Only `auto` can tell."""
    counted, ending = counted_states(scenario), stop.ending
    huge, below = (
        max(states.max(), -states.min()) >= exit_codes.BLOW_UP,
        _first_negative(states, counted),
    )
    if ending == exit_codes.FINISHED and not huge and not below:
        return Diagnosis(len(t), "ok", "")
    until = min(_AHEAD * (t[-1] + step_used(scenario)), scenario.months)
    times = np.union1d(np.linspace(0, until, _CHECKED_TIMES), t[below[0] if below else 0])
    with work_limit(_CHECK_SECONDS):
        truth = solve_auto(problem_of(scenario), times, _CHECK_TOLERANCE, confirm=False)
    reached, known = float(truth.reached[0]), truth.endings[0] == exit_codes.FINISHED
    if fault := _own_fault(scenario, truth):
        return Diagnosis(max(1, int(np.searchsorted(t, reached))), *fault)
    true = np.vstack([states[0], truth.states[0, : int(truth.filled[0])]])
    astray = abs(states).sum(axis=1) >= max(exit_codes.BLOW_UP, _ASTRAY * abs(true).max())
    if known and astray.any():
        kept = int(astray.argmax())
        return _blame_scheme(scenario, exit_codes.DIVERGED, t[:kept], states[:kept], counted)
    if stop.stumble is not None:
        fault = fault_in_text(scenario, stop.stumble[0], stop.stumble[1:])
        if fault and fault[0] == "failed":
            words = f"{fault[1]} The scheme {scenario.scheme} ran into this. {_advice(scenario)}"
            return Diagnosis(len(t), "failed", words)
    stays = true.min(axis=0) >= -_CHECK_TOLERANCE * abs(true).max(axis=0)
    checked = known or (below is not None and reached >= t[below[0]])
    found = _blame_scheme(scenario, ending, t, states, counted & stays & checked)
    own = found.status == "ok" and overdrawn(scenario, times[: len(true) - 1], true[1:], 1e-6)
    return Diagnosis(len(t), "negative", own) if own else found


def diagnose_fixed(scenario: Scenario, stop: Stop, t: Floats, states: Floats) -> Diagnosis:
    if is_typed(scenario):
        return _diagnose_any_model(scenario, stop, t, states)
    return _blame_scheme(scenario, stop.ending, t, states, np.ones(states.shape[1], bool))
