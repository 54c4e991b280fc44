"""Stability maps."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hantadash.analysis.axes import Axis
from hantadash.analysis.borders import threshold_curves
from hantadash.analysis.maps import (
    StabilityMap,
    at_rest,
    codes_by_stop,
    searched_r0,
    searched_states,
    stability_map,
)
from hantadash.analysis.progress import Progress, unwatched
from hantadash.arrays import Floats
from hantadash.figures import regions, style
from hantadash.figures.reels import Reel, each
from hantadash.figures.series import title
from hantadash.figures.style import Figure, Trace
from hantadash.figures.words import number, outcome
from hantadash.scenario import Scenario, is_typed, model_of
from hantadash.solvers.run import prevalence

# Cells along each side of a typed model's shading, where each one takes a search.
_SEARCHED_CELLS = {"prevalence": 80, "r0": 25}
_MOST_TOLD = 6


def _coarser(found: StabilityMap, cells: int) -> tuple[Axis, Axis]:
    x, y = (
        Axis(a.name, np.linspace(a.values[0], a.values[-1], min(cells, len(a.values))))
        for a in (found.x, found.y)
    )
    return x, y


def _hover(found: StabilityMap, cells: int, populations: bool, progress: Progress) -> Trace:
    (x, y), scenario = _coarser(found, cells), found.scenario
    states, lead = None, "<br>In one of them:"
    if is_typed(scenario):
        nearest = (
            np.linspace(0, len(fine.values) - 1, len(own.values)).round().astype(int)
            for fine, own in ((found.y, y), (found.x, x))
        )
        labels = found.labels[np.ix_(*nearest)]
        if populations and model_of(scenario).size <= _MOST_TOLD:
            states = searched_states(scenario, x, y, progress)
    else:
        coarse, lead = stability_map(scenario, x, y), "<br>If the mice win:"
        labels, states = coarse.labels, at_rest(coarse).states if populations else None
    names = {label: f"<b>{outcome(label, scenario)}</b>" for label in set(labels.flat)}
    text = [[names[label] for label in row] for row in labels]
    if states is not None:
        titles = [title(scenario, name) for name in model_of(scenario).states]
        for row, column in np.argwhere(np.isfinite(states[..., 0])).tolist():
            values = zip(titles, states[row, column].tolist(), strict=False)
            text[row][column] += lead if "+" in labels[row, column] else ""
            text[row][column] += "".join(f"<br>{name} {number(v)}" for name, v in values)
    return regions.hover_layer(x, y, text, scenario)


def _shades(scenario: Scenario, x: Axis, y: Axis, colour: str, progress: Progress) -> Floats:
    if not is_typed(scenario):
        rest = at_rest(stability_map(scenario, x, y))
        return 100 * rest.prevalence if colour == "prevalence" else rest.r0
    if colour == "prevalence":
        return 100 * prevalence(scenario, searched_states(scenario, x, y, progress))
    return searched_r0(scenario, x, y, progress)


def _top(values: Floats, colour: str) -> float:
    return 100 if colour == "prevalence" else max(2.0, float(np.nanmax(values, initial=0)))


def _shaded(
    scenario: Scenario, x: Axis, y: Axis, values: style.Numbers, colour: str, top: Any
) -> Trace:
    r0 = "R0" if is_typed(scenario) else "R0 among the mice at rest"
    words = "Prevalence at rest, %" if colour == "prevalence" else r0
    return regions.shaded_image(x, y, values, words, zmin=0, zmax=top)


def _fill(found: StabilityMap, colour: str, progress: Progress) -> Trace:
    scenario = found.scenario
    if colour == "outcome":
        return regions.outcome_image(found.x, found.y, found.labels, scenario)
    x, y = _coarser(found, _SEARCHED_CELLS[colour]) if is_typed(scenario) else (found.x, found.y)
    values = _shades(scenario, x, y, colour, progress)
    return _shaded(scenario, x, y, values, colour, _top(values, colour))


def stability_figure(
    found: StabilityMap,
    colour: str = "outcome",
    *,
    large: bool = False,
    progress: Progress = unwatched,
) -> Figure:
    """`colour` is "outcome", "prevalence" or "r0". A large map also tells populations on hover."""
    traces = [_fill(found, colour, progress), _hover(found, 60 if large else 40, large, progress)]
    for name, curve in ({} if is_typed(found.scenario) else threshold_curves(found)).items():
        pen = style.line(curve[:, 0], curve[:, 1], style.MAP_INK, name, width=1.3)
        traces.append(pen | {"hoverinfo": "name"})
    names = regions.region_names(found.x, found.y, found.labels, found.scenario)
    return regions.region_figure(found.x, found.y, traces, names, found.scenario)


def stability_film(scenarios: Sequence[Scenario], x: Axis, y: Axis, colour: str) -> Figure:
    """A map for each scenario, without the curves and the hover texts."""
    if colour == "outcome":
        return regions.regions_film(x, y, *codes_by_stop(scenarios, y, x), scenarios[0])
    values = np.array([_shades(scenario, x, y, colour, unwatched) for scenario in scenarios])
    tops = each([_top(one, colour) for one in values])
    fill = _shaded(scenarios[0], x, y, Reel(values), colour, tops)
    return regions.region_figure(x, y, [fill], [], scenarios[0])
