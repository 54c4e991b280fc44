"""Stability maps."""

import numpy as np

from hantadash.analysis.axes import Axis
from hantadash.analysis.borders import threshold_curves
from hantadash.analysis.maps import StabilityMap, at_rest, stability_map
from hantadash.figures import regions, style
from hantadash.figures.style import Figure, Trace
from hantadash.figures.words import POPULATIONS, number, outcome
from hantadash.models.catalogue import model_of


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


def _fill(found: StabilityMap, colour: str) -> Trace:
    if colour == "outcome":
        return regions.outcome_image(found.x, found.y, found.labels)
    rest = at_rest(found)
    if colour == "prevalence":
        return regions.shaded_image(
            found.x, found.y, 100 * rest.prevalence, "Prevalence at rest, %", zmin=0, zmax=100
        )
    top = max(2.0, float(np.nanmax(rest.r0, initial=0)))
    return regions.shaded_image(
        found.x, found.y, rest.r0, "R0 among the mice at rest", zmin=0, zmax=top
    )


def stability_figure(
    found: StabilityMap, colour: str = "outcome", *, large: bool = False
) -> Figure:
    """`colour` is "outcome", "prevalence" or "r0". A large map also tells populations on hover."""
    traces = [_fill(found, colour), _hover(found, 60 if large else 40, populations=large)]
    for name, curve in threshold_curves(found).items():
        pen = style.line(curve[:, 0], curve[:, 1], style.MAP_INK, name, width=1.3)
        traces.append(pen | {"hoverinfo": "name", "hoverlabel": {"namelength": -1}})
    names = regions.region_names(found.x, found.y, found.labels, found.scenario)
    return regions.region_figure(found.x, found.y, traces, names, found.scenario)
