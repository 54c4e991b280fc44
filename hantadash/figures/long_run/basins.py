"""Basins of attraction."""

import math

import numpy as np

from hantadash.analysis.axes import Axis
from hantadash.analysis.long_run.basins import Basins
from hantadash.arrays import Floats
from hantadash.figures.long_run import regions
from hantadash.figures.shared import style
from hantadash.figures.shared.style import Figure, Trace
from hantadash.words.amounts import number
from hantadash.words.names import time_unit


def _settling_image(found: Basins, months: Floats) -> Trace:
    """On a log scale, since starts near the border take many times as long."""
    slow = months[months > 0]
    low, high = np.log10(np.percentile(slow, [2, 99.5])) if slow.size else (0, 1)
    high = max(high, low + 0.1)
    ticks = [float(f"{10**power:.2g}") for power in np.linspace(low, high, 7)[1:-1]]
    bar = {"tickvals": [math.log10(t) for t in ticks], "ticktext": [number(t) for t in ticks]}
    title = style.plain(f"{time_unit(found.scenario).capitalize()}s to settle")
    values = np.log10(np.maximum(months, 10**low))
    return regions.shaded_image(found.x, found.y, values, title, zmin=low, zmax=high, colorbar=bar)


def _borders(found: Basins) -> Trace:
    """A dot between each two neighbours with different fates; together they read as a line."""
    x, y, labels = found.x.values, found.y.values, found.labels
    row, column = np.nonzero(labels[:, 1:] != labels[:, :-1])
    above, beside = np.nonzero(labels[1:] != labels[:-1])
    across = np.append((x[column] + x[column + 1]) / 2, x[beside])
    up = np.append(y[row], (y[above] + y[above + 1]) / 2)
    return style.dots(across, up, style.MAP_INK, "Border", size=2.5, hoverinfo="skip")


def basins_figure(found: Basins, months: Floats | None = None) -> Figure:
    """Coloured by outcome, or by `months` to settle."""
    scenario, skip = found.scenario, max(1, len(found.x.values) // 60)
    text = regions.hover_names(found.labels[::skip, ::skip], scenario)
    fill = regions.outcome_image(found.x, found.y, found.labels, scenario)
    if months is not None:
        fill, unit = _settling_image(found, months), style.plain(time_unit(scenario))
        for (row, column), value in np.ndenumerate(months[::skip, ::skip]):
            text[row][column] += f"<br>Settles in {number(value)} {unit}s" if value >= 0 else ""
    x, y = (Axis(axis.name, axis.values[::skip]) for axis in (found.x, found.y))
    traces = [fill, regions.hover_layer(x, y, text, scenario)]
    if skip > 1 or months is not None:
        traces.append(_borders(found))
    # A start on an axis may lack a group, and its outcome then has no area to carry a name.
    notes = regions.region_names(found.x, found.y, found.labels[1:, 1:], scenario)
    return regions.region_figure(found.x, found.y, traces, notes, scenario)
