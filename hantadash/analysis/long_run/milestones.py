"""What happens on the way to the long run, in whole animals."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.long_run.closed_form import horizons, times_until
from hantadash.analysis.long_run.result import Outlook, months_to_rest
from hantadash.analysis.species import Species, counts_individuals, rivals
from hantadash.arrays import Floats
from hantadash.environment import ENVIRONMENT, YEAR, has_seasons, last_change
from hantadash.language.structure import structure_of
from hantadash.outcomes import CYCLING
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.adaptive.auto import solve_auto
from hantadash.solvers.problem import Problem, problem_of

# A number of animals that rounds to none.
NO_ANIMAL = 0.5
# The time by which a single case, at the start, has become less than one.
AT_ONCE = 1e-300
_TOLERANCE, _MOST_STEPS = 1e-5, 20_000


class Milestones(NamedTuple):
    # The month from which there is less than one infected host for good. It is 0 if there never
    # is one, and infinite if the run ends, at `followed`, before that.
    below_one: float
    followed: float
    # The month by which a lasting infection has come to rest; else NaN.
    settled: float
    # The lowest size of each group that falls to a fraction of an animal, from which only the
    # smooth model returns. It is 0 where that is too small for floating point.
    dips: dict[Species, float]
    # Whether any host is ever infected.
    ever: bool = True


def below_one(t: Floats, infected: Floats, margin: float) -> Floats:
    """For each run. It must have stayed below for `margin` months, to outlast the seasons."""
    above = ~(infected < 1)
    last = len(t) - 1 - above[:, ::-1].argmax(axis=1)
    months = np.where(above.any(axis=1), math.inf, 0.0)
    (rows,) = np.nonzero(above.any(axis=1) & (t[last] < t[-1] - margin))
    at = last[rows]
    before, after = infected[rows, at], np.maximum(infected[rows, at + 1], 1e-300)
    share = np.log(before) / np.log(before / after)
    months[rows] = np.maximum(t[at] + share * (t[at + 1] - t[at]), AT_ONCE)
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
    scenario: Scenario, problem: Problem, t: Floats, states: Floats, found: Sequence[Outlook]
) -> list[Milestones]:
    model, dips = model_of(scenario), [dict[Species, float]() for _ in found]
    sick = model.infected_hosts or model.infected
    # The times are too sparse for a cycle.
    whole = sick and counts_individuals(scenario.model) and found[0].label != CYCLING
    for group in filter(None, dict.fromkeys([model.hosts, sick, *rivals(model)])) if whole else ():
        values = model.sum_of(group, states)
        lasts = np.array([not one.label.states.isdisjoint(group) for one in found])
        for run, at in _deepest(values, lasts).items():
            around = np.linspace(t[max(at - 1, 0)], t[min(at + 1, len(t) - 1)], 201)
            closer = solve_auto(
                problem[run : run + 1], around, _TOLERANCE, confirm=False, most_steps=_MOST_STEPS
            )
            lowest = np.nanmin(model.sum_of(group, closer.states), initial=values[run, at])
            dips[run][group] = max(float(lowest), 0.0)
    ends = np.array([one.ends.get(one.label, (math.nan,) * model.size) for one in found])
    own = ~structure_of(model).tallies
    ends, moving = ends[:, own], states if own.all() else states[..., own]
    scale = np.where(ends.any(axis=1), abs(ends).max(axis=1), abs(moving[:, 0]).max(axis=1))
    settled, infected = months_to_rest(t, moving, ends, scale).tolist(), model.sum_of(sick, states)
    below = below_one(t, infected, YEAR * has_seasons(scenario)).tolist()
    reached = t[np.maximum(np.isfinite(infected).sum(axis=1) - 1, 0)].tolist()
    ever = [bool(row.any()) for row in infected]
    return [Milestones(*parts) for parts in zip(below, reached, settled, dips, ever, strict=True)]


def _is_told(found: Outlook, way: Milestones) -> bool:
    if found.infection is False:
        return way.below_one < math.inf
    return found.label not in found.ends or way.settled >= 0


def _by_new_runs(
    scenario: Scenario, problem: Problem, found: Sequence[Outlook]
) -> list[Milestones]:
    """For runs without seasons that share the scenario's order and the months of its changes."""
    ways: dict[int, Milestones] = {}
    open_ = list(range(len(found)))
    for horizon in horizons(scenario.order):
        if open_ and horizon > last_change(scenario):
            t, part = np.append(0.0, times_until(scenario, horizon)), problem[open_]
            states = solve_auto(part, t, _TOLERANCE, confirm=False).states
            read = _read(scenario, part, t, states, [found[run] for run in open_])
            ways |= zip(open_, read, strict=True)
            open_ = [run for run in open_ if not _is_told(found[run], ways[run])]
    return [ways[run] for run in range(len(found))]


def milestones(scenario: Scenario, found: Outlook) -> Milestones:
    exact, run = closed_form(scenario), found.followed
    if exact and not has_seasons(exact):
        return _by_new_runs(exact, problem_of(exact), [found])[0]
    if not run or len(run.t) < 2:
        return Milestones(math.inf, 0.0, math.nan, {})
    return _read(scenario, problem_of(scenario), run.t, run.states[np.newaxis], [found])[0]


def milestones_along(
    name: str, scenarios: Sequence[Scenario], found: Sequence[Outlook]
) -> list[Milestones]:
    """For scenarios that differ in one input. Where they can, their runs go side by side."""
    values = np.array([scenario[name] for scenario in scenarios])
    exact = closed_form(scenarios[-1], [(name, values)])
    if not exact or name in (*ENVIRONMENT, "order") or has_seasons(exact):
        return list(map(milestones, scenarios, found))
    return _by_new_runs(exact, problem_of(exact, {name: values}), found)
