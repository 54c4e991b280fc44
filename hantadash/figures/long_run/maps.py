"""Stability maps."""

import math
from collections.abc import Sequence

import numpy as np

from hantadash.analysis.axes import Axis
from hantadash.analysis.cost import detail_for
from hantadash.analysis.progress import Progress, unwatched
from hantadash.analysis.stability.borders import threshold_curves
from hantadash.analysis.stability.map_values import r0_map, stable_states
from hantadash.analysis.stability.maps import StabilityMap, codes_by_stop
from hantadash.arrays import Floats
from hantadash.figures.long_run import regions
from hantadash.figures.series.populations import title
from hantadash.figures.shared import style
from hantadash.figures.shared.film_encoding import EachArray, each
from hantadash.figures.shared.style import Figure, Trace
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import prevalence
from hantadash.words.amounts import number


def _hover(found: StabilityMap, cells: int, populations: bool, progress: Progress) -> Trace:
    scenario, model = found.scenario, model_of(found.scenario)
    across, up = (slice(None, None, max(1, len(a.values) // cells)) for a in (found.x, found.y))
    x, y = Axis(found.x.name, found.x.values[across]), Axis(found.y.name, found.y.values[up])
    text = regions.hover_names(labels := found.labels[up, across], scenario)
    if populations:
        states = stable_states(scenario, x, y, progress)
        titles = [title(scenario, name) for name in model.states]
        lead = style.plain(f"With the most {model.word}:" if model.hosts else "In one of them:")
        for row, column in np.argwhere(np.isfinite(states).any(axis=-1)).tolist():
            values = zip(titles, states[row, column].tolist(), strict=True)
            text[row][column] += f"<br>{lead}" if labels[row, column].rests[1:] else ""
            text[row][column] += "".join(
                f"<br>{name} {number(v)}" for name, v in values if not math.isnan(v)
            )
    return regions.hover_layer(x, y, text, scenario)


def _shades(
    scenario: Scenario, x: Axis, y: Axis, colour: str, progress: Progress = unwatched
) -> tuple[Floats, str]:
    """The values, and what they are."""
    if colour == "prevalence":
        states = stable_states(scenario, x, y, progress)
        return 100 * prevalence(scenario, states), "Prevalence at rest, %"
    values, at_rest = r0_map(scenario, x, y, progress)
    return values, style.plain(
        f"R0 among the {model_of(scenario).word} at rest"
    ) if at_rest else "R0"


def _top(values: Floats, colour: str) -> float:
    return 100 if colour == "prevalence" else max(2.0, float(np.nanmax(values, initial=0)))


def _fill(found: StabilityMap, colour: str, cells: int, progress: Progress) -> Trace:
    if colour == "outcome":
        return regions.outcome_image(found.x, found.y, found.labels, found.scenario)
    x, y = (
        Axis(a.name, np.linspace(a.values[0], a.values[-1], min(cells, len(a.values))))
        for a in (found.x, found.y)
    )
    values, words = _shades(found.scenario, x, y, colour, progress)
    return regions.shaded_image(x, y, values, words, zmin=0, zmax=_top(values, colour))


def stability_figure(
    found: StabilityMap,
    colour: str = "outcome",
    *,
    large: bool = False,
    progress: Progress = unwatched,
) -> Figure:
    """`colour` is "outcome", "prevalence" or "r0". A large map also tells populations on hover."""
    detail = detail_for(found.scenario, (found.x, found.y))
    traces = [
        _fill(found, colour, detail.cells[colour], progress),
        _hover(found, 60 if large else 40, large and detail.populations, progress),
    ]
    for name, curve in threshold_curves(found).items():
        pen = style.line(curve[:, 0], curve[:, 1], style.MAP_INK, name, width=1.3)
        traces.append(pen | {"hoverinfo": "name"})
    names = regions.region_names(found.x, found.y, found.labels, found.scenario)
    return regions.region_figure(found.x, found.y, traces, names, found.scenario)


def stability_film(scenarios: Sequence[Scenario], x: Axis, y: Axis, colour: str) -> Figure:
    """A map for each scenario, without the curves and the hover texts."""
    if colour == "outcome":
        return regions.regions_film(x, y, *codes_by_stop(scenarios, y, x), scenarios[0])
    values, words = zip(*(_shades(scenario, x, y, colour) for scenario in scenarios), strict=True)
    tops = each([_top(one, colour) for one in values])
    fill = regions.shaded_image(x, y, EachArray(np.array(values)), words[0], zmin=0, zmax=tops)
    return regions.region_figure(x, y, [fill], [], scenarios[0])
