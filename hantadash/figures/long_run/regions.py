"""Pictures of named regions: the parts that stability maps and basins share."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.axes import Axis
from hantadash.arrays import Floats
from hantadash.figures.shared import style
from hantadash.figures.shared.film_encoding import EachArray, each
from hantadash.figures.shared.style import Figure, Trace
from hantadash.outcomes import Labels, Outcome
from hantadash.scenario import Scenario, model_of
from hantadash.words.names import parameter
from hantadash.words.outcomes import name_of, named

# The size of one letter and one line, as fractions of a small plot.
_LETTER, _LINE, _ASPECT = 0.013, 0.075, 2.2
_COARSE = 50

# Pale to strong, and never so dark that the regions' names are lost.
SHADES = [[0, "#fffbe6"], [0.35, "#fde08b"], [0.7, "#f6a55f"], [1, "#e2705f"]]


def image(x: Axis, y: Axis, z: Any, **details: Any) -> Trace:
    grid = {"x0": x.values[0], "dx": x.values[1] - x.values[0]}
    grid |= {"y0": y.values[0], "dy": y.values[1] - y.values[0]}
    return {"type": "heatmap", "z": z, **grid, "hoverinfo": "skip", "showscale": False, **details}


def _coloured(
    x: Axis, y: Axis, index: style.Numbers, present: Sequence[Outcome], scenario: Scenario
) -> Trace:
    """`index` picks each cell's label from those `present`."""
    scale = [
        [(at + end) / len(present), style.outcome_colour(label, model_of(scenario))]
        for at, label in enumerate(present)
        for end in (0, 1)
    ]
    # "fast" lets the browser scale one image, where the default paints each cell.
    smoothing = "fast" if len(x.values) > 100 else False
    limits = {"zmin": -0.5, "zmax": len(present) - 0.5}
    return image(x, y, style.packed(index, "u1"), colorscale=scale, zsmooth=smoothing, **limits)


def outcome_image(x: Axis, y: Axis, labels: Labels, scenario: Scenario) -> Trace:
    return _coloured(x, y, *coded(labels), scenario)


def coded(labels: Labels) -> tuple[NDArray[np.intp], list[Outcome]]:
    """A number for each cell, and the outcomes that they pick from."""
    # Comparing words is slow, so only the first of each stretch of equal ones is looked up.
    flat = labels.ravel()
    firsts = np.append(0, 1 + np.nonzero(flat[1:] != flat[:-1])[0])
    places = {label: at for at, label in enumerate(sorted({*flat[firsts]}))}
    codes = [places[label] for label in flat[firsts]]
    return np.repeat(codes, np.diff(firsts, append=len(flat))).reshape(labels.shape), [*places]


def hover_names(labels: Labels, scenario: Scenario) -> list[list[str]]:
    model = model_of(scenario)
    names = {label: f"<b>{style.plain(named(label, model))}</b>" for label in {*labels.flat}}
    return [[names[label] for label in row] for row in labels]


def _names_by_stop(
    x: Axis, y: Axis, index: NDArray[Any], present: Sequence[Outcome], scenario: Scenario
) -> Any:
    """Each region's name where its middle is. Finding the best place would take too long."""
    coarse = index[:, :: max(1, index.shape[1] // 16), :: max(1, index.shape[2] // 32)]
    stops, rows, columns = coarse.shape
    notes: list[list[dict[str, Any]]] = [[] for _ in range(stops)]
    for code, label in enumerate(present):
        inside, wordings = coarse == code, _wordings(label, scenario)
        by_row, by_column = inside.sum(axis=2), inside.sum(axis=1)
        cells = by_row.sum(axis=1)
        v = by_row @ (np.arange(rows) + 0.5) / np.maximum(cells, 1)
        u = by_column @ (np.arange(columns) + 0.5) / np.maximum(cells, 1)
        long = wordings[0][0]
        needed = max(map(len, long.split("\n"))) * _LETTER * columns
        for stop in np.nonzero(cells > 3)[0].tolist():
            row, column = int(v[stop]), int(u[stop])
            roomy = by_row[stop, row] > needed and by_column[stop, column] > 2 * _LINE * rows
            if inside[stop, row, column] and (text := long if roomy else wordings[-1][0]):
                at = [
                    float(f"{a.values[0] + part * (a.values[-1] - a.values[0]):.3g}")
                    for a, part in ((x, u[stop] / columns), (y, v[stop] / rows))
                ]
                notes[stop].append(_note(at, text))
    return each(notes)


def regions_film(
    x: Axis, y: Axis, codes: NDArray[Any], labels: Sequence[Outcome], scenario: Scenario
) -> Figure:
    """`codes[stop, y, x]` picks each cell's outcome from `labels`."""
    used = np.bincount(codes.ravel()) > 0
    index, present = (
        (np.cumsum(used) - 1).astype(np.uint8)[codes],
        [labels[c] for c in np.nonzero(used)[0].tolist()],
    )
    notes = _names_by_stop(x, y, index, present, scenario)
    return region_figure(
        x, y, [_coloured(x, y, EachArray(index), present, scenario)], notes, scenario
    )


def shaded_image(x: Axis, y: Axis, values: style.Numbers, title: str, **details: Any) -> Trace:
    bar = {"title": {"text": title, "side": "right"}, "thickness": 12, "outlinewidth": 0}
    bar |= details.pop("colorbar", {})
    return image(
        x,
        y,
        style.packed(values),
        colorscale=SHADES,
        zsmooth="fast",
        showscale=True,
        colorbar=bar,
        **details,
    )


def hover_layer(x: Axis, y: Axis, text: list[list[str]], scenario: Scenario) -> Trace:
    """An unseen, coarser grid whose cells tell their own place and outcome."""
    across, up = (style.plain(parameter(axis.name, scenario)) for axis in (x, y))
    place = f"{across} = %{{x:.4g}}<br>{up} = %{{y:.4g}}"
    layer = image(
        x, y, style.packed(np.zeros((len(y.values), len(x.values))), "u1"), zsmooth="fast"
    )
    return layer | {
        "opacity": 0,
        "text": text,
        "hoverinfo": "all",
        "hovertemplate": f"%{{text}}<br>{place}<extra></extra>",
    }


def _best_place(inside: Floats, width: float, height: float) -> tuple[float, float, float]:
    """Where a box lies deepest inside, in fractions of the plot, and how much of it is inside."""
    rows, columns = inside.shape
    h, w = min(rows, max(1, round(height * rows))), min(columns, max(1, round(width * columns)))
    sums = np.pad(inside.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    cover = (sums[h:, w:] - sums[:-h, w:] - sums[h:, :-w] + sums[:-h, :-w]) / (h * w)
    best = np.argwhere(cover >= cover.max() - 1e-9)
    # A little above the middle, where the marker of a typical scenario is not.
    aim = best.mean(axis=0) + np.array([0.25 * np.ptp(best[:, 0]), 0])
    row, column = best[((best - aim) ** 2).sum(axis=1).argmin()]
    return (column + w / 2) / columns, (row + h / 2) / rows, float(cover.max())


def _wordings(label: Outcome, scenario: Scenario) -> list[tuple[str, int]]:
    """Ways to write a name, best first, each with its angle."""
    name = name_of(label, model_of(scenario))
    aside = wrap(f"({name.aside})" if name.aside else "", 24, break_long_words=False)
    stacked, brief = (
        "\n".join([*name.lines, *aside]),
        " ".join([name.brief, *aside[: bool(name.code)]]),
    )
    if name.code and name.lines[1:]:
        stacked = "\n".join(name.lines) + f" ({name.aside})"
    flat = [(stacked, 0), (str(name), 0), *([] if name.code else [(brief, 0)])]
    return [*flat, (stacked, -90), (brief, -90), (name.code, 0)]


def _note(at: Sequence[float], text: str, **details: Any) -> dict[str, Any]:
    return style.note(
        at[0], at[1], style.plain(text).replace("\n", "<br>"), style.MAP_INK, **details
    )


def region_names(x: Axis, y: Axis, labels: Labels, scenario: Scenario) -> list[dict[str, Any]]:
    """Each region's name, wrapped to fit it."""
    coarse = labels[:: max(1, len(labels) // _COARSE), :: max(1, labels.shape[1] // _COARSE)]
    notes = []
    for label in sorted(set(coarse.flat)):
        inside = (coarse == label).astype(float)
        for text, angle in _wordings(label, scenario):
            lines = text.split("\n")
            length, height = max(map(len, lines)) * _LETTER, len(lines) * _LINE
            box = (height / _ASPECT, length * _ASPECT) if angle else (length, height)
            u, v, cover = _best_place(inside, *box)
            if cover > (0.8 if angle and len(lines) == 1 else 0.93):
                break
        if text:
            at = [axis.values[0] + part * np.ptp(axis.values) for axis, part in ((x, u), (y, v))]
            notes.append(_note(at, text, textangle=angle))
    return notes


def region_figure(x: Axis, y: Axis, traces: list[Trace], notes: Any, scenario: Scenario) -> Figure:
    axes = {
        key: style.axis(
            style.plain(parameter(axis.name, scenario)),
            range=[axis.values[0], axis.values[-1]],
            showgrid=False,
            ticks="outside",
            ticklen=3,
        )
        for key, axis in (("xaxis", x), ("yaxis", y))
    }
    view = f"{x.name} {y.name} {axes['xaxis']['range']} {axes['yaxis']['range']}"
    # The page places its marker by these margins, so a colour bar must not move them.
    margin = {
        "l": 54,
        "r": 78 if traces[0]["showscale"] else 14,
        "t": 10,
        "b": 40,
        "autoexpand": False,
    }
    meta = ({} if traces[0]["showscale"] else style.sketched()) | {"notes": "regions"}
    return style.figure(
        traces, meta=meta, view=view, annotations=notes, margin=margin, showlegend=False, **axes
    )
