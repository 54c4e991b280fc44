"""What happens on the way to the long run, in whole animals."""

import math
from typing import NamedTuple

import numpy as np

from hantadash.analysis.fate import Outlook, horizons, times_until
from hantadash.arrays import Floats
from hantadash.models.environment import YEAR
from hantadash.models.equations import initial_state
from hantadash.scenario import Scenario
from hantadash.solvers.auto import solve_auto
from hantadash.solvers.problem import problem_of
from hantadash.solvers.run import Run

# A number of animals that rounds to none.
NO_ANIMAL = 0.5
_TOLERANCE = 1e-6


class Milestones(NamedTuple):
    # The month from which there is less than one infected mouse for good. It is 0 if there never
    # is one, and infinite if the run ends, at `followed`, before that.
    below_one: float
    followed: float
    # The lowest size of each group that falls to a fraction of an animal, from which only the
    # smooth model returns. It is 0 where that is too small for floating point.
    dips: dict[str, float]


def _solved(scenario: Scenario, times: Floats) -> Run:
    solved = solve_auto(problem_of(scenario), times, _TOLERANCE, confirm=False)
    filled = int(solved.filled[0])
    return Run(scenario, times[:filled], solved.states[0, :filled])


def _long_run(scenario: Scenario, infection: bool | None) -> Run:
    for horizon in horizons(scenario.order):
        run = _solved(scenario, np.append(0.0, times_until(scenario, horizon)))
        if infection is not False or run["infected"][-1] < NO_ANIMAL:
            break
    return run


def _below_one(run: Run, seasonal: bool) -> float:
    t, infected = run.t, run["infected"]
    (above,) = np.nonzero(infected >= 1)
    if not above.size:
        return 0.0
    at = above[-1]
    if t[at] >= t[-1] - (YEAR if seasonal else 0):
        return math.inf
    share = np.log(infected[at]) / np.log(infected[at] / max(infected[at + 1], 1e-300))
    return float(t[at] + share * (t[at + 1] - t[at]))


def _deepest(run: Run, group: str, lasts: bool) -> int | None:
    """Where the group is lowest, of the times after it has fallen and before it is back."""
    values = run[group]
    fallen = values < np.minimum(np.maximum.accumulate(values) * 0.99, NO_ANIMAL)
    returns = np.maximum.accumulate(values[::-1])[::-1] >= 1
    if lasts:  # it is sure to return, though perhaps after this run ends
        returns = returns | (values <= values[-1] / 2) | (values[-1] < 1e-3)
    (rows,) = np.nonzero(fallen & returns)
    return int(rows[values[rows].argmin()]) if rows.size else None


def _dips(run: Run, found: Outlook) -> dict[str, float]:
    lasting = {
        "total": found.label in ("E1", "E3", "E4", "E5"),
        "infected": bool(found.infection),
        "aliens": found.label in ("E2", "E4", "E5"),
    }
    dips = {}
    for group in list(lasting)[: len(run.names)]:
        if (at := _deepest(run, group, lasting[group])) is not None:
            around = np.linspace(run.t[max(at - 1, 0)], run.t[min(at + 1, len(run.t) - 1)], 201)
            dips[group] = float(_solved(run.scenario, around)[group].min(initial=run[group][at]))
    return dips


def milestones(scenario: Scenario, found: Outlook) -> Milestones:
    run = found.seasonal.run if found.seasonal else _long_run(scenario, found.infection)
    if not len(run.t):
        return Milestones(math.inf if initial_state(scenario)[1] else 0.0, 0.0, {})
    return Milestones(_below_one(run, bool(found.seasonal)), float(run.t[-1]), _dips(run, found))
