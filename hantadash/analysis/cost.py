"""What a run costs, known before it can hold anyone up. The times are a laptop's, and rough."""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.axes import GivenAxis
from hantadash.analysis.long_run.numerical import STEPS
from hantadash.analysis.long_run.numerical_basins import affordable_starts
from hantadash.analysis.long_run.outlook import outlook
from hantadash.environment import has_seasons
from hantadash.outcomes import CYCLING
from hantadash.scenario import Scenario, is_typed, model_of, step_count
from hantadash.solvers.adaptive.auto import seconds_a_step, solve_auto
from hantadash.solvers.exit_codes import OUT_OF_STEPS
from hantadash.solvers.problem import problem_of, work_limit

# The solving that one request may do. Any more goes to a job process.
REQUEST_SECONDS = 0.025
_FIXED_STEP_SECONDS = 1e-7
# Past this many operations times states, even differentiating a model takes too long.
_LARGEST_QUICK_MODEL = 4000
# And past this, its maps would hold up the rest of a film.
_LARGEST_FILMED = 400


def is_large(scenario: Scenario) -> bool:
    """Whether even its rest points are too costly for a request."""
    model = model_of(scenario)
    return model.operations * model.size > _LARGEST_QUICK_MODEL


@lru_cache(maxsize=64)
def _tried_seconds(scenario: Scenario) -> float:
    """Nothing but a trial tells how hard a typed model is."""
    if is_large(scenario):
        return math.inf
    with work_limit(REQUEST_SECONDS):
        solved = solve_auto(problem_of(scenario), np.array([scenario.months]), scenario.tolerance)
        try:
            outlook(scenario)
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
        return _tried_seconds(scenario) + steps * a_step
    return _FIXED_STEP_SECONDS * (steps + (100 * scenario.months if has_seasons(scenario) else 0))


def long_run_seconds(scenario: Scenario) -> float:
    """For a scenario whose `run_seconds` are finite."""
    if closed_form(scenario):
        # Under seasons it needs a run of its own, which strong memory makes long.
        return 0 if not has_seasons(scenario) else 4e-3 if scenario.order > 0.9 else 3e-2
    found = outlook(scenario)
    short = found.followed is None or found.followed.t.max(initial=0) > 100 * scenario.months
    steps = STEPS[0] * (3 if found.label == CYCLING else 0.3 if short else 10)
    return steps * seconds_a_step(model_of(scenario))


class Detail(NamedTuple):
    """How finely a page can afford to look at a model's long run."""

    # Whether a map, a diagram or a part of a film can be made within a request.
    quick: bool
    # Cells along each side of a map: for its outcomes, its prevalence and its R0.
    cells: Mapping[str, int]
    # The same, across and up, for those that can follow a slider.
    film_cells: Mapping[str, tuple[int, int]]
    # A part of a film has at most so many different maps. Neighbouring stops share one.
    film_maps: int
    # For a stop's run with its words.
    stop_seconds: float
    # Whether each cell's populations can be told on hover.
    populations: bool = True


_COLOURS = ("outcome", "prevalence", "r0")
_FINEST = Detail(
    quick=True,
    cells=dict.fromkeys(_COLOURS, 300),
    film_cells=dict.fromkeys(_COLOURS, (32, 24)) | {"outcome": (128, 56)},
    film_maps=1000,
    stop_seconds=4e-4,
)


def detail_for(scenario: Scenario, axes: Iterable[GivenAxis] = ()) -> Detail:
    if closed_form(scenario, axes):
        return _FINEST
    model = model_of(scenario)
    return Detail(
        quick=False,
        cells=dict(
            zip(_COLOURS, (48, 48, 25) if is_large(scenario) else (200, 80, 25), strict=True)
        ),
        film_cells={"outcome": (48, 24)}
        if model.operations * model.size <= _LARGEST_FILMED
        else {},
        film_maps=3,
        stop_seconds=3e-3,
        populations=model.size <= 6,
    )


def basin_grids(scenario: Scenario, axes: Iterable[GivenAxis] = ()) -> list[int]:
    """Cells along each side: for a first picture, and for a sharp one if that differs."""
    if closed_form(scenario, axes):
        return [25, 200]
    fitting = 0 if is_large(scenario) else math.isqrt(affordable_starts(scenario))
    return sorted({12, min(max(fitting, 12), 50)})
