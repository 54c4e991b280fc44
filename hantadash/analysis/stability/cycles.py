"""Whether runs keep cycling where no rest point is stable, or grow without end."""

import math
from dataclasses import replace

import numpy as np

from hantadash.analysis.stability.equilibria import found_equilibria
from hantadash.arrays import Floats
from hantadash.environment import steady
from hantadash.language.structure import structure_of
from hantadash.scenario import Scenario, model_of, start_of
from hantadash.solvers.adaptive.auto import LONGEST, solve_auto
from hantadash.solvers.equilibria.search import laws_at
from hantadash.solvers.exit_codes import FINISHED, OUT_OF_STEPS
from hantadash.solvers.problem import constant_rows, problem_of

# How long to run, in turns about the rest point. A wide cycle may take far longer than one of them.
_TURNS = (60, 2e3, 1e5, 5e6)
_TIMES, _MOST_STEPS, _TOLERANCE = 3000, 3000, 1e-4
# The run starts this share away from the rest point. Its swing may then still grow by the second.
_NUDGE, _CREEP = 0.2, 0.1


def _beside(scenario: Scenario, state: Floats) -> Floats:
    """Towards the scenario's start where a sum must be kept."""
    start, state = start_of(scenario), np.nan_to_num(state)
    sizes = np.where(state, abs(state), abs(state).max() or abs(start).max() or 1.0)
    if len(laws_at(scenario).conserved):
        way = start - state
        return np.asarray(state + way * _NUDGE / max(_NUDGE, abs(way / sizes).max()))
    return np.asarray(state + _NUDGE * sizes * np.linspace(1, 0.1, len(state)))


def _swings_steadily(states: Floats, allowed: float) -> bool:
    """Between the last two thirds of a run, no swing grows by more than the factor `allowed`."""
    _, earlier, later = np.array_split(states, 3)
    before, after = np.ptp(earlier, axis=0), np.ptp(later, axis=0)
    crossings = np.count_nonzero(np.diff(later > later.mean(axis=0), axis=0), axis=0)
    swinging = (after > 1e-3 * abs(later).max(axis=0)) & (crossings > 2)
    return bool(
        (after > before / 2)[swinging].any() and (after <= allowed * before)[swinging].all()
    )


def cycles(scenario: Scenario) -> bool:
    """Whether a run from beside the fullest repelling rest point settles into a steady swing."""
    order, tallies = scenario.order, structure_of(model_of(scenario)).tallies
    repelling = [
        (point.state, leaving)
        for point in found_equilibria(scenario)
        if len(leaving := point.eigenvalues[abs(np.angle(point.eigenvalues)) < order * math.pi / 2])
        > 1
    ]
    if not repelling:
        return False
    state, leaving = max(repelling, key=lambda one: (one[1].imag.any(), np.count_nonzero(one[0])))
    # A disturbance goes like exp(λ^(1/q) t).
    rate = complex(min(leaving, key=lambda value: (not value.imag, abs(value)))) ** (1 / order)
    problem = replace(
        problem_of(steady(scenario)),
        starts=_beside(scenario, state)[np.newaxis],
        changes=np.zeros((1, 1)),
        rows=constant_rows(scenario)[np.newaxis],
    )
    for turns in _TURNS:
        t = np.linspace(0, min(turns * 2 * math.pi / (abs(rate) + 1e-300), LONGEST / 2), _TIMES)
        solved = solve_auto(problem, t, _TOLERANCE, confirm=False, most_steps=_MOST_STEPS)
        filled, ending = int(solved.filled[0]), solved.endings[0]
        if ending not in (FINISHED, OUT_OF_STEPS) or filled < 30:
            break
        # Growth that has not slowed to half its rate at the rest point may never stop.
        allowed = math.exp(min(_CREEP, rate.real * t[filled - 1] / 6))
        if _swings_steadily(solved.states[0, :filled][:, ~tallies], allowed):
            return True
        if ending == OUT_OF_STEPS:
            break
    return False
