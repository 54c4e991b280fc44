"""Where one run comes to rest: a long run, and Newton's method from its end."""

from dataclasses import replace

import numpy as np

from hantadash.arrays import Floats
from hantadash.environment import last_change, steady
from hantadash.language.structure import structure_of
from hantadash.scenario import Scenario, model_of, start_of
from hantadash.solvers.adaptive.auto import LONGEST, solve_auto
from hantadash.solvers.equilibria.search import EquilibriumTable, search
from hantadash.solvers.exit_codes import FINISHED
from hantadash.solvers.problem import constant_rows, problem_of

# In time^q, since a fractional run closes in like t^-q.
_REACH = 1e9
_TOLERANCE, _MOST_STEPS = 1e-6, 1500
# The run's end must lie within this share of each state's size from the equilibrium.
_NEAR, _CREEP = 0.02, 1e-4


def settled(scenario: Scenario, start: Floats | None = None) -> EquilibriumTable | None:
    """Of the unforced run. From another `start`, pulses are at all times as after their end."""
    problem = problem_of(steady(scenario))
    if start is not None:
        rows = constant_rows(scenario)[np.newaxis]
        problem = replace(problem, starts=np.array([start]), changes=np.zeros((1, 1)), rows=rows)
    far = min(max(_REACH ** (1 / scenario.order), 1e3 * last_change(scenario)), LONGEST / 2)
    solved = solve_auto(
        problem, far * np.array([0.01, 1]), _TOLERANCE, confirm=False, most_steps=_MOST_STEPS
    )
    if solved.endings[0] != FINISHED:
        return None
    others = ~structure_of(model_of(scenario)).tallies
    (earlier, end), first = (
        solved.states[0] * others,
        start_of(scenario) if start is None else start,
    )
    found = search(scenario, near=end, start=first)
    sizes = abs(end) + 1e-2 * abs(np.array([first * others, end])).max()
    # Any point of a line is at rest, but with memory a run may creep along it for ages.
    values = abs(found.eigenvalues[0, 0])
    flat = values.min(initial=1) <= 1e-9 * values.max(initial=0)
    creeping = flat and (abs(end - earlier) > _CREEP * sizes).any()
    return None if creeping or not (abs(found.states[0, 0] - end) <= _NEAR * sizes).all() else found
