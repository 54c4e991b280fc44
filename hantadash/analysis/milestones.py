"""What happens on the way to the long run, in whole animals."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.fate import horizons, times_until
from hantadash.analysis.outlook import Outlook, months_to_rest
from hantadash.arrays import Floats
from hantadash.models.environment import YEAR, last_change
from hantadash.scenario import Scenario
from hantadash.solvers.auto import solve_auto
from hantadash.solvers.problem import Problem, problem_of
from hantadash.solvers.run import population

# A number of animals that rounds to none.
NO_ANIMAL = 0.5
_TOLERANCE = 1e-5
_LASTS_IN = {
    "total": ("E1", "E3", "E4", "E5"),
    "infected": ("E3", "E5"),
    "aliens": ("E2", "E4", "E5"),
}


class Milestones(NamedTuple):
    # The month from which there is less than one infected mouse for good. It is 0 if there never
    # is one, and infinite if the run ends, at `followed`, before that.
    below_one: float
    followed: float
    # The month by which a lasting infection has come to rest; else NaN.
    settled: float
    # The lowest size of each group that falls to a fraction of an animal, from which only the
    # smooth model returns. It is 0 where that is too small for floating point.
    dips: dict[str, float]


def below_one(t: Floats, infected: Floats, margin: float) -> Floats:
    """For each run. It must have stayed below for `margin` months, to outlast the seasons."""
    above = ~(infected < 1)
    last = len(t) - 1 - above[:, ::-1].argmax(axis=1)
    months = np.where(above.any(axis=1), math.inf, 0.0)
    (rows,) = np.nonzero(above.any(axis=1) & (t[last] < t[-1] - margin))
    at = last[rows]
    before, after = infected[rows, at], np.maximum(infected[rows, at + 1], 1e-300)
    months[rows] = t[at] + np.log(before) / np.log(before / after) * (t[at + 1] - t[at])
    return months


def _deepest(values: Floats, lasts: NDArray[np.bool_]) -> dict[int, int]:
    """For each run that dips: where it is lowest, after it has fallen and before it is back."""
    fallen = values < np.minimum(np.fmax.accumulate(values, axis=1) * 0.99, NO_ANIMAL)
    if not fallen.any():
        return {}
    returns = np.fmax.accumulate(values[:, ::-1], axis=1)[:, ::-1] >= 1
    # One that lasts is sure to return, though perhaps after this run ends.
    final = values[:, -1:]
    dipped = fallen & (returns | (lasts[:, None] & ((values <= final / 2) | ~(final >= 1e-3))))
    lowest = np.where(dipped, values, np.inf).argmin(axis=1)
    return {int(run): int(lowest[run]) for run in np.nonzero(dipped.any(axis=1))[0]}


def _read(
    problem: Problem, t: Floats, states: Floats, found: Sequence[Outlook]
) -> list[Milestones]:
    dips: list[dict[str, float]] = [{} for _ in found]
    for group in list(_LASTS_IN)[: problem.size]:
        values = population(states, group)
        lasts = np.array([one.label in _LASTS_IN[group] for one in found])
        for run, at in _deepest(values, lasts).items():
            around = np.linspace(t[max(at - 1, 0)], t[min(at + 1, len(t) - 1)], 201)
            closer = solve_auto(problem[run : run + 1], around, _TOLERANCE, confirm=False).states
            dips[run][group] = float(np.nanmin(population(closer, group), initial=values[run, at]))
    ends = np.array([one.ends.get(one.label, (math.nan,) * 5) for one in found])
    settled = months_to_rest(t, states, ends, ends.max(axis=1)).tolist()
    below = below_one(t, states[..., 1], YEAR if found[0].seasonal else 0).tolist()
    reached = t[np.maximum(np.isfinite(states[..., 1]).sum(axis=1) - 1, 0)].tolist()
    return [Milestones(*parts) for parts in zip(below, reached, settled, dips, strict=True)]


def _is_told(found: Outlook, way: Milestones) -> bool:
    if found.infection is False:
        return way.below_one < math.inf
    return found.label not in found.ends or way.settled >= 0


def milestones_of_each(
    scenario: Scenario, problem: Problem, found: Sequence[Outlook]
) -> list[Milestones]:
    """For runs without seasons that share the scenario's order and the months of its changes."""
    ways: dict[int, Milestones] = {}
    open_ = list(range(len(found)))
    for horizon in horizons(scenario.order):
        if open_ and horizon > last_change(scenario):
            t, part = np.append(0.0, times_until(scenario, horizon)), problem[open_]
            states = solve_auto(part, t, _TOLERANCE, confirm=False).states
            ways |= zip(open_, _read(part, t, states, [found[run] for run in open_]), strict=True)
            open_ = [run for run in open_ if not _is_told(found[run], ways[run])]
    return [ways[run] for run in range(len(found))]


def milestones(scenario: Scenario, found: Outlook) -> Milestones:
    if not found.seasonal:
        return milestones_of_each(scenario, problem_of(scenario), [found])[0]
    run = found.seasonal.run
    if not len(run.t):
        return Milestones(math.inf if scenario.infected else 0.0, 0.0, math.nan, {})
    return _read(problem_of(scenario), run.t, run.states[np.newaxis], [found])[0]
