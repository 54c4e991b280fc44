"""Which equilibria are stable, over a grid of two parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.axes import Axis, GivenAxis, read_axes
from hantadash.analysis.progress import Progress, unwatched
from hantadash.analysis.reproduction import thresholds
from hantadash.analysis.survey import ROUGH, margins_at, searched, survey
from hantadash.arrays import Floats
from hantadash.models.catalogue import STATES
from hantadash.models.equations import coefficients
from hantadash.models.long_run import CODE_LABELS, LABELS, MICE_GONE, LongRun
from hantadash.scenario import Scenario, derived, is_typed, model_of, parameters_of
from hantadash.solvers.run import hosts, population, prevalence


@dataclass(frozen=True, eq=False)
class StabilityMap:
    """`labels[y, x]`: "E5", "E2+E3" where two are stable, or "boundary" where none strictly is.

    A typed model's are such as "S, I" and "S+S, I", or else "keeps cycling" or "undecided".
    """

    scenario: Scenario
    x: Axis
    y: Axis
    labels: NDArray[Any]
    # The same as numbers, with bit i set where Ei is stable. A typed model's count through
    # the labels that the map has, in sorted order.
    codes: NDArray[np.unsignedinteger[Any]]


def axis_names(scenario: Scenario) -> tuple[str, ...]:
    return parameters_of(scenario.model if is_typed(scenario) else None)


def long_run_over(scenario: Scenario, x: Axis, y: Axis) -> LongRun:
    grid = {x.name: x.values[np.newaxis, :], y.name: y.values[:, np.newaxis]}
    return LongRun(coefficients(scenario, **grid))


def stability_map(
    scenario: Scenario, x: GivenAxis, y: GivenAxis, *, progress: Progress = unwatched
) -> StabilityMap:
    """Map the stable equilibria. Each axis is (name, values), with at most 1,000 values."""
    across, up = read_axes(scenario, x, y, axis_names(scenario))
    if is_typed(scenario):
        numbers, labels = survey(scenario, (up, across), progress)
        return StabilityMap(scenario, across, up, np.array(labels, dtype=object)[numbers], numbers)
    codes = np.empty((len(up.values), len(across.values)), dtype=np.uint8)
    codes[:] = long_run_over(scenario, across, up).stable_code()
    return StabilityMap(scenario, across, up, CODE_LABELS[codes], codes)


def moved(scenarios: Sequence[Scenario]) -> set[str]:
    """The inputs in which some scenarios of one model differ."""
    return {name for name in vars(scenarios[0]) if len({s[name] for s in scenarios}) > 1}


def codes_by_stop(
    scenarios: Sequence[Scenario], *axes: Axis
) -> tuple[NDArray[np.unsignedinteger[Any]], list[str]]:
    """`codes[stop, *axes]` and their labels, for scenarios that differ in one input."""
    first, shape = scenarios[0], (len(scenarios), *(len(axis.values) for axis in axes))
    if not is_typed(first):
        grid = dict(zip((a.name for a in axes), np.ix_(*(a.values for a in axes)), strict=True))
        found = long_run_by_stop(scenarios, **grid).stable_code()
        return np.broadcast_to(found, shape).astype(np.uint8), CODE_LABELS.tolist()
    others = moved(scenarios) - {axis.name for axis in axes}
    if len(others) == 1 and (name := others.pop()) in axis_names(first):
        return survey(
            first, (Axis(name, np.array([s[name] for s in scenarios])), *axes), coarsest=ROUGH
        )
    maps = [survey(scenario, axes, coarsest=ROUGH) for scenario in scenarios]
    labels = sorted({label for _, own in maps for label in own})
    return np.array([np.searchsorted(labels, own)[c] for c, own in maps], np.uint16), labels


def long_run_by_stop(scenarios: Sequence[Scenario], **axes: Floats) -> LongRun:
    """Over a grid, for each of several scenarios of one model. They are the first axis."""
    shape = (-1, *[1] * max(axis.ndim for axis in axes.values()))
    values = {name: [s[name] for s in scenarios] for name in parameters_of()}
    varied = {name: np.reshape(own, shape) for name, own in values.items() if len({*own}) > 1}
    return LongRun(coefficients(scenarios[0], **(varied | axes)))


class AtRest(NamedTuple):
    """Each cell's stable equilibrium; of two, the one with mice. NaN on a boundary."""

    states: Floats  # [y, x, state]
    prevalence: Floats
    r0: Floats


def _cells(x: Axis, y: Axis) -> dict[str, Floats]:
    return {x.name: np.tile(x.values, len(y.values)), y.name: np.repeat(y.values, len(x.values))}


def searched_states(scenario: Scenario, x: Axis, y: Axis, progress: Progress) -> Floats:
    """A typed model's stable rest point as [y, x, state]: of several, that with the most hosts."""
    parts = []
    for points, rests in searched(scenario, _cells(x, y), progress):
        stable = margins_at(scenario, points, rests) > 0
        best = np.where(stable, abs(hosts(scenario, rests.states)), -1).argmax(axis=1)
        chosen = rests.states[np.arange(len(best)), best]
        parts.append(np.where(stable.any(axis=1, keepdims=True), chosen, np.nan))
    return np.concatenate(parts).reshape(len(y.values), len(x.values), model_of(scenario).size)


def searched_r0(scenario: Scenario, x: Axis, y: Axis, progress: Progress) -> Floats:
    """A typed model's one threshold as [y, x]. Each cell takes a whole search."""
    found = np.full((len(y.values), len(x.values)), np.nan)
    for row, column in np.ndindex(found.shape):
        progress(row / len(found))
        cell = {x.name: float(x.values[column]), y.name: float(y.values[row])}
        found[row, column] = next(iter(thresholds(derived(scenario, **cell)).values()), np.nan)
    return np.where(np.isfinite(found), found, np.nan)


def at_rest(found: StabilityMap) -> AtRest:
    if is_typed(scenario := found.scenario):
        states = searched_states(scenario, found.x, found.y, unwatched)
        r0 = searched_r0(scenario, found.x, found.y, unwatched)
        return AtRest(states, prevalence(scenario, states), r0)
    long_run = long_run_over(found.scenario, found.x, found.y)
    states = np.full((*found.codes.shape, len(STATES)), np.nan)
    for label in sorted(LABELS, key=lambda label: label not in MICE_GONE):
        stable = (found.codes >> LABELS.index(label) & 1).astype(bool)
        for index, value in enumerate(long_run.state(label)):
            np.copyto(states[..., index], value, where=stable)
    r0 = long_run.r0_per_mouse * population(states, "total")
    return AtRest(states, population(states, "prevalence"), r0)
