"""The populations and R0 at the stable equilibrium of each cell of a map."""

from typing import NamedTuple

import numpy as np

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.axes import Axis
from hantadash.analysis.progress import Progress, unwatched
from hantadash.analysis.stability.map_search import margins_at, searched
from hantadash.analysis.stability.maps import long_run_over
from hantadash.analysis.stability.reproduction import thresholds
from hantadash.arrays import Floats
from hantadash.language.structure import structure_of
from hantadash.published.long_run import MICE_GONE
from hantadash.scenario import Scenario, derived, model_of
from hantadash.solvers.run import hosts


def _cells(x: Axis, y: Axis) -> dict[str, Floats]:
    return {x.name: np.tile(x.values, len(y.values)), y.name: np.repeat(y.values, len(x.values))}


def stable_states(scenario: Scenario, x: Axis, y: Axis, progress: Progress = unwatched) -> Floats:
    """[y, x, state]: of several, the one with the most hosts. NaN where none is stable."""
    states = np.full((len(y.values), len(x.values), model_of(scenario).size), np.nan)
    if exact := closed_form(scenario, (x, y)):
        long_run = long_run_over(exact, x, y)
        for label, stable in sorted(long_run.stable().items(), key=lambda e: e[0] not in MICE_GONE):
            for index, value in enumerate(long_run.state(label)[: states.shape[2]]):
                np.copyto(states[..., index], value, where=stable)
        return states
    parts = []
    for points, rests in searched(scenario, _cells(x, y), progress):
        stable = margins_at(scenario, points, rests) > 0
        best = np.where(stable, abs(hosts(scenario, rests.states)), -1).argmax(axis=1)
        chosen = rests.states[np.arange(len(best)), best]
        parts.append(np.where(stable.any(axis=1, keepdims=True), chosen, np.nan))
    tallies = structure_of(model_of(scenario)).tallies
    return np.where(tallies, np.nan, np.concatenate(parts)).reshape(states.shape)


class R0Map(NamedTuple):
    values: Floats  # [y, x]
    # Whether it is among the hosts of the stable equilibrium, as against where it is largest.
    at_rest: bool


def r0_map(scenario: Scenario, x: Axis, y: Axis, progress: Progress = unwatched) -> R0Map:
    if exact := closed_form(scenario, (x, y)):
        mice = hosts(exact, stable_states(exact, x, y))
        return R0Map(long_run_over(exact, x, y).r0_per_mouse * mice, True)
    found = np.full((len(y.values), len(x.values)), np.nan)
    for row, column in np.ndindex(found.shape):  # each cell takes a whole search
        progress(row / len(found))
        cell = {x.name: float(x.values[column]), y.name: float(y.values[row])}
        found[row, column] = next(iter(thresholds(derived(scenario, **cell)).values()), np.nan)
    return R0Map(np.where(np.isfinite(found), found, np.nan), False)
