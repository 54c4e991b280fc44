"""Stability maps."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hantadash.analysis.axes import Axis
from hantadash.analysis.borders import threshold_curves
from hantadash.analysis.maps import StabilityMap, at_rest, long_run_by_stop, stability_map
from hantadash.arrays import Floats
from hantadash.figures import regions, style
from hantadash.figures.reels import Reel, each
from hantadash.figures.style import Figure, Trace
from hantadash.figures.words import POPULATIONS, number, outcome
from hantadash.models.long_run import CODE_LABELS
from hantadash.scenario import Scenario, model_of


def _hover(found: StabilityMap, cells: int, populations: bool) -> Trace:
    x, y = (Axis(a.name, np.linspace(a.values[0], a.values[-1], cells)) for a in (found.x, found.y))
    scenario = found.scenario
    coarse = stability_map(scenario, x, y)
    names = {label: f"<b>{outcome(label, scenario)}</b>" for label in set(coarse.labels.flat)}
    text = [[names[label] for label in row] for row in coarse.labels]
    if populations:
        states = at_rest(coarse).states
        for (row, column), label in np.ndenumerate(coarse.labels):
            if coarse.codes[row, column]:
                values = zip(model_of(scenario).states, states[row, column].tolist(), strict=False)
                lead = "<br>If the mice win:" if "+" in label else ""
                text[row][column] += lead + "".join(
                    f"<br>{POPULATIONS[n]} {number(v)}" for n, v in values
                )
    return regions.hover_layer(x, y, text, scenario)


def _shades(found: StabilityMap, colour: str) -> Floats:
    rest = at_rest(found)
    return 100 * rest.prevalence if colour == "prevalence" else rest.r0


def _top(values: Floats, colour: str) -> float:
    return 100 if colour == "prevalence" else max(2.0, float(np.nanmax(values, initial=0)))


def _shaded(x: Axis, y: Axis, values: style.Numbers, colour: str, top: Any) -> Trace:
    title = "Prevalence at rest, %" if colour == "prevalence" else "R0 among the mice at rest"
    return regions.shaded_image(x, y, values, title, zmin=0, zmax=top)


def _fill(found: StabilityMap, colour: str) -> Trace:
    if colour == "outcome":
        return regions.outcome_image(found.x, found.y, found.labels)
    values = _shades(found, colour)
    return _shaded(found.x, found.y, values, colour, _top(values, colour))


def stability_figure(
    found: StabilityMap, colour: str = "outcome", *, large: bool = False
) -> Figure:
    """`colour` is "outcome", "prevalence" or "r0". A large map also tells populations on hover."""
    traces = [_fill(found, colour), _hover(found, 60 if large else 40, populations=large)]
    for name, curve in threshold_curves(found).items():
        pen = style.line(curve[:, 0], curve[:, 1], style.MAP_INK, name, width=1.3)
        traces.append(pen | {"hoverinfo": "name"})
    names = regions.region_names(found.x, found.y, found.labels, found.scenario)
    return regions.region_figure(found.x, found.y, traces, names, found.scenario)


def stability_film(scenarios: Sequence[Scenario], x: Axis, y: Axis, colour: str) -> Figure:
    """A map for each scenario, without the curves and the hover texts."""
    if colour != "outcome":
        maps = [stability_map(scenario, x, y) for scenario in scenarios]
        values = np.array([_shades(found, colour) for found in maps])
        fill = _shaded(x, y, Reel(values), colour, each([_top(one, colour) for one in values]))
        return regions.region_figure(x, y, [fill], [], scenarios[0])
    codes = np.empty((len(scenarios), len(y.values), len(x.values)), dtype=np.uint8)
    grid = {x.name: x.values[np.newaxis, :], y.name: y.values[:, np.newaxis]}
    codes[:] = long_run_by_stop(scenarios, **grid).stable_code()
    return regions.regions_film(x, y, codes, CODE_LABELS.tolist(), scenarios[0])
