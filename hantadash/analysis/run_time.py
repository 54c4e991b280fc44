"""The work of one run of a typed model, for analyses that must budget for thousands."""

import numpy as np

from hantadash.scenario import Scenario, is_typed, step_count
from hantadash.solvers.adaptive.auto import seconds_a_step, solve_auto
from hantadash.solvers.problem import problem_of, work_limit

# What one analysis may plan to spend, as a laptop's core would take. Work is counted in steps, not
# timed, so the same question always gets the same answer.
BUDGET_SECONDS = 60.0
_TRIAL_SECONDS = 1.0
# A fixed step has one stage, and no large factorisation.
_FIXED_STEP_SHARE = 0.1


def seconds_a_run(scenario: Scenario, tolerance: float) -> float:
    """By a trial. It is 0 for a published model, whose limits are set in advance."""
    if not is_typed(scenario):
        return 0.0
    if scenario.scheme != "auto":
        return _FIXED_STEP_SHARE * step_count(scenario) * seconds_a_step(scenario.model)
    with work_limit(_TRIAL_SECONDS):
        problem = problem_of(scenario)
    solved = solve_auto(problem, np.array([scenario.months]), tolerance, confirm=False)
    return float(solved.steps[0]) * seconds_a_step(scenario.model)
