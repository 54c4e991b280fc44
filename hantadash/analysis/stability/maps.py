"""Which equilibria are stable, over a grid of two parameters."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.accelerators import closed_form, closed_forms
from hantadash.analysis.axes import Axis, GivenAxis, grid_summary, read_axes
from hantadash.analysis.progress import Progress, unwatched
from hantadash.analysis.stability.equilibria import at_rest
from hantadash.analysis.stability.map_search import ROUGH, search_map
from hantadash.arrays import Floats
from hantadash.language.model import Model
from hantadash.outcomes import Labels, Outcome, labels_of
from hantadash.published.equations import coefficients
from hantadash.published.long_run import CODE_LABELS, LongRun
from hantadash.scenario import Scenario, accepting, model_of, parameters_of

# Where an axis of harvest may end. They are few, so that the map seldom changes its scale.
_HARVEST_ENDS = (0.1, 0.25, 0.5, 0.75)


@dataclass(frozen=True, eq=False)
class StabilityMap:
    """`labels[y, x]`: "E5", "E2+E3" where two are stable, or "boundary" where none strictly is.

    A typed model's are such as "S, I" and "S+S, I", or else "keeps cycling" or "undecided".
    """

    scenario: Scenario
    x: Axis
    y: Axis
    labels: Labels
    # The same as numbers, with bit i set where Ei is stable. A typed model's count through
    # the labels that the map has, in sorted order.
    codes: NDArray[np.unsignedinteger[Any]]
    # Whether no equilibrium or region can have been missed.
    complete: bool

    def __repr__(self) -> str:
        return f"<StabilityMap {grid_summary(self.x, self.y, self.labels)}>"


def axis_names(scenario: Scenario) -> tuple[str, ...]:
    return parameters_of(accepting(scenario))


def telling_parameters(model: Model) -> list[str]:
    """Those that stand in the rates, unlike one that only times a pulse."""
    needed = {*model.graph.needed(model.rates)}
    return [name for name in model.parameters if model.places[name] in needed]


def usual_planes(scenario: Scenario) -> list[tuple[str, str]]:
    """The pairs of inputs most worth a map. There may be fewer than two."""
    if written := model_of(scenario).maps:
        return list(written)
    names = telling_parameters(model_of(scenario))
    return [(names[0], other) for other in (*names[1:2], "order") if names]


def telling_span(scenario: Scenario, name: str, other: str) -> tuple[float, float] | None:
    """Nothing changes past the harvest that outruns the mice's growth, so a map ends soon after."""
    if name != "harvest" or other in ("birth", "death") or not closed_form(scenario):
        return None
    needed = max(1.2 * (scenario.birth - scenario.death), scenario.harvest)
    return next(((0.0, end) for end in _HARVEST_ENDS if needed <= end), None)


def order_can_matter(scenario: Scenario, axes: Iterable[GivenAxis] = ()) -> bool:
    """To what is stable. It cannot where every eigenvalue is known to be real."""
    return not closed_form(scenario, axes)


def at_rest_along(scenario: Scenario, *axes: GivenAxis) -> Scenario:
    """Only what decides the equilibria along some axes."""
    idle = [] if order_can_matter(scenario, axes) else ["order"]
    return at_rest(scenario, *(name for name, _ in axes), *idle)


def long_run_over(scenario: Scenario, x: Axis, y: Axis) -> LongRun:
    grid = {x.name: x.values[np.newaxis, :], y.name: y.values[:, np.newaxis]}
    return LongRun(coefficients(scenario, **grid))


def stability_map(
    scenario: Scenario, x: GivenAxis, y: GivenAxis, *, progress: Progress = unwatched
) -> StabilityMap:
    """Map the stable equilibria. Each axis is (name, values), with at most 1,000 values."""
    across, up = read_axes(scenario, x, y, axis_names(scenario))
    if not (exact := closed_form(scenario, (across, up))):
        numbers, labels = search_map(scenario, (up, across), progress)
        return StabilityMap(scenario, across, up, labels_of(labels)[numbers], numbers, False)
    codes = np.empty((len(up.values), len(across.values)), dtype=np.uint8)
    codes[:] = long_run_over(exact, across, up).stable_code()
    return StabilityMap(scenario, across, up, CODE_LABELS[codes], codes, True)


def moved(scenarios: Sequence[Scenario]) -> set[str]:
    """The inputs in which some scenarios of one model differ."""
    return {name for name in vars(scenarios[0]) if len({s[name] for s in scenarios}) > 1}


def codes_by_stop(
    scenarios: Sequence[Scenario], *axes: Axis
) -> tuple[NDArray[np.unsignedinteger[Any]], list[Outcome]]:
    """`codes[stop, *axes]` and their labels, for scenarios that differ in one input."""
    first, shape = scenarios[0], (len(scenarios), *(len(axis.values) for axis in axes))
    if exact := closed_forms(scenarios, axes):
        grid = dict(zip((a.name for a in axes), np.ix_(*(a.values for a in axes)), strict=True))
        found = long_run_by_stop(exact, **grid).stable_code()
        return np.broadcast_to(found, shape).astype(np.uint8), CODE_LABELS.tolist()
    others = moved(scenarios) - {axis.name for axis in axes}
    if len(others) == 1 and (name := others.pop()) in axis_names(first):
        return search_map(
            first, (Axis(name, np.array([s[name] for s in scenarios])), *axes), coarsest=ROUGH
        )
    maps = [search_map(scenario, axes, coarsest=ROUGH) for scenario in scenarios]
    labels = sorted({label for _, own in maps for label in own})
    return np.array([np.searchsorted(labels, own)[c] for c, own in maps], np.uint16), labels


def long_run_by_stop(scenarios: Sequence[Scenario], **axes: Floats) -> LongRun:
    """Over a grid, for each of several scenarios of one model. They are the first axis."""
    shape = (-1, *[1] * max(axis.ndim for axis in axes.values()))
    values = {name: [s[name] for s in scenarios] for name in parameters_of()}
    varied = {name: np.reshape(own, shape) for name, own in values.items() if len({*own}) > 1}
    return LongRun(coefficients(scenarios[0], **(varied | axes)))
