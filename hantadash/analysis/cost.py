"""What a run costs, known before it can hold anyone up. The times are a laptop's, and rough."""

import math
from functools import lru_cache

import numpy as np

from hantadash.analysis.outlook import CYCLING
from hantadash.analysis.typed_fate import STEPS, typed_outlook
from hantadash.models.environment import has_seasons
from hantadash.scenario import Scenario, is_typed, model_of, step_count
from hantadash.solvers.auto import seconds_a_step, solve_auto
from hantadash.solvers.outcome import OUT_OF_STEPS
from hantadash.solvers.problem import patience, problem_of

# The solving that one request may do. Any more goes to a job process.
REQUEST_SECONDS = 0.025
_FIXED_STEP_SECONDS = 1e-7
# Past this many operations times states, even differentiating a model takes too long.
_LARGEST_QUICK_MODEL = 4000


def is_large(scenario: Scenario) -> bool:
    """Whether even its rest points are too costly for a request."""
    model = model_of(scenario)
    return model.operations * model.size > _LARGEST_QUICK_MODEL


@lru_cache(maxsize=64)
def _typed_seconds(scenario: Scenario) -> float:
    """Nothing but a trial tells how hard a typed model is."""
    if is_large(scenario):
        return math.inf
    with patience(REQUEST_SECONDS):
        solved = solve_auto(problem_of(scenario), np.array([scenario.months]), scenario.tolerance)
        try:
            typed_outlook(scenario)
        except TimeoutError:
            return math.inf
    spent = float(solved.steps[0]) * seconds_a_step(scenario.model)
    return math.inf if solved.endings[0] == OUT_OF_STEPS else spent


def run_seconds(scenario: Scenario) -> float:
    """Beyond the least that any run takes."""
    steps = 0 if scenario.scheme == "auto" else step_count(scenario)
    if is_typed(scenario):
        model = model_of(scenario)
        a_step = _FIXED_STEP_SECONDS * (model.size + model.operations * model.size / 20)
        return _typed_seconds(scenario) + steps * a_step
    return _FIXED_STEP_SECONDS * (steps + (100 * scenario.months if has_seasons(scenario) else 0))


def long_run_seconds(scenario: Scenario) -> float:
    """For a scenario whose `run_seconds` are finite."""
    if not is_typed(scenario):
        # Under seasons it needs a run of its own, which strong memory makes long.
        return 0 if not has_seasons(scenario) else 4e-3 if scenario.order > 0.9 else 3e-2
    found = typed_outlook(scenario)
    short = found.followed is None or found.followed.t.max(initial=0) > 100 * scenario.months
    steps = STEPS[0] * (3 if found.label == CYCLING else 0.3 if short else 10)
    return steps * seconds_a_step(scenario.model)
