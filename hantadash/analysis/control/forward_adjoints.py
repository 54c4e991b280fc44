"""The schedule that Yusof & Farayola computed, with adjoints that start at 0 and run forward.

The adjoints should end at 0 and run backward, so this is no optimum. It is here to be compared.
"""

import numpy as np

from hantadash.analysis.control.optimal import Plan, plan_of
from hantadash.analysis.control.problem import COSTS, WEIGHTS, ControlProblem, Goal
from hantadash.arrays import Floats
from hantadash.published.catalogue import STATES
from hantadash.published.equations import coefficients, field, initial_state
from hantadash.scenario import Scenario

PAPER_CASE = Scenario(
    model="spillover", infection_source="humans", order=1, months=5, capacity=200,
    alien_on_mice=0.2, mice_on_alien=0.1, susceptible=5, infected=5, aliens=5,
)  # fmt: skip
PAPER_GOAL = Goal({n: WEIGHTS[n] for n in STATES if n in WEIGHTS}, COSTS, dict.fromkeys(COSTS, 1.0))


def _rates(state: Floats, **controls: float) -> Floats:
    return np.array(field(coefficients(PAPER_CASE, **controls), tuple(state)))


def _efforts(state: Floats, adjoints: Floats) -> dict[str, float]:
    """The controls that minimise the Hamiltonian: the paper's equation (9)."""
    pushes = {name: adjoints @ (_rates(state, **{name: 1.0}) - _rates(state)) for name in COSTS}
    return {name: float(np.clip(-push / COSTS[name], 0, 1)) for name, push in pushes.items()}


def _forward(_: float, both: Floats) -> Floats:
    state, adjoints = both[:5], both[5:]
    efforts = _efforts(state, adjoints)
    # The field is quadratic, so a central difference is its exact derivative.
    slopes = [(_rates(state + e, **efforts) - _rates(state - e, **efforts)) / 2 for e in np.eye(5)]
    prices = np.array([WEIGHTS.get(name, 0.0) for name in STATES])
    return np.append(_rates(state, **efforts), -prices - np.array(slopes) @ adjoints)


def as_published() -> Plan:
    from scipy.integrate import solve_ivp  # slow to import

    problem = ControlProblem(PAPER_CASE, PAPER_GOAL, 800)
    start = np.append(initial_state(PAPER_CASE), np.zeros(5))
    solved = solve_ivp(
        _forward, (0, PAPER_CASE.months), start, t_eval=problem.t, rtol=1e-7, atol=1e-9
    )
    efforts = [list(_efforts(both[:5], both[5:]).values()) for both in solved.y.T]
    return plan_of(problem, np.array(efforts).T)
