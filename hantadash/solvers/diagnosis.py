"""Turn the way a run ended into a status and a message."""

import numpy as np

from hantadash.arrays import Floats
from hantadash.models.catalogue import STATES
from hantadash.scenario import INPUTS, Scenario, is_typed, model_of, step_used
from hantadash.solvers import outcome
from hantadash.solvers.auto import Solved
from hantadash.solvers.faults import typed_fault
from hantadash.solvers.run import Status

# A value this far below zero, relative to the start, is the scheme's doing and not rounding.
NEGATIVE = 1e-10

_AUTO_FAILURES = {
    outcome.OUT_OF_STEPS: "used up its steps at month {month:.4g}. Try fewer months or a looser "
    "tolerance.",
    outcome.STEP_TOO_SMALL: "could not meet the tolerance after month {month:.4g}. Try a looser "
    "tolerance or less extreme rates.",
    outcome.UNDERFLOW: "stopped at month {month:.4g}: a population fell below 1e-220, too small to "
    "follow, and would now return. Try fewer months, or an order just below 1.",
    outcome.NOT_CONFIRMED: "could not confirm the tolerance: its best runs differ by {error:.1e}. "
    "The start may lie on the border between two outcomes. Try a looser tolerance or fewer months.",
}


def diagnose_auto(scenario: Scenario, solved: Solved) -> tuple[Status, str]:
    """Of the first trajectory."""
    ending, reached = int(solved.endings[0]), float(solved.reached[0])
    if ending == outcome.FINISHED:
        return "ok", ""
    broke = is_typed(scenario) and ending in (outcome.STEP_TOO_SMALL, outcome.DIVERGED)
    if broke and (fault := typed_fault(scenario, reached, solved.last[0])):
        return fault
    reason = _AUTO_FAILURES.get(ending, _AUTO_FAILURES[outcome.STEP_TOO_SMALL])
    words = reason.format(month=reached, error=solved.errors[0])
    return "failed", f"The solver {words}".replace("month", model_of(scenario).time_unit)


def diagnose_fixed(
    scenario: Scenario, ending: int, t: Floats, states: Floats
) -> tuple[Status, str]:
    # A step acts through h^q, so at low orders it must shrink far more to have the same effect.
    shorter = step_used(scenario) / max(10, 4 ** (1 / scenario.order))
    advice = "Try the scheme auto"
    if scenario.months / shorter <= 1e6:
        advice = f"Try a step of {shorter:.1g}, or the scheme auto"
    stopped = f"month {t[-1] + step_used(scenario):.4g}"
    if ending == outcome.DIVERGED:
        return "diverged", f"The scheme {scenario.scheme} diverged at {stopped}. {advice}."
    if ending == outcome.NEWTON_FAILED:
        return "failed", f"Newton's method found no solution at {stopped}. {advice}."
    floor = -NEGATIVE * max(states[0].max(), 1e-300)
    if states.min() < floor and states.min() < -NEGATIVE * states.max():
        row, column = np.argwhere(states < floor)[0]
        who = INPUTS[STATES[column]].label.lower()
        return "negative", (
            f"The scheme {scenario.scheme} made the {who} go negative at month {t[row]:.4g}, "
            f"which the model never does. {advice}."
        )
    return "ok", ""
