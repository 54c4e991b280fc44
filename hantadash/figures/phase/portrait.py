"""Phase portraits in two and three dimensions."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.stability.lines import line_among
from hantadash.analysis.stability.phase_plane import Frame, Slice
from hantadash.arrays import Floats
from hantadash.environment import FINALLY, lasting
from hantadash.figures.phase.arrows import flat_arrows, heads_along
from hantadash.figures.series.populations import short_title, title, visible_extent
from hantadash.figures.shared import style
from hantadash.figures.shared.film_encoding import EachArray, each
from hantadash.figures.shared.style import Figure, Numbers, Trace
from hantadash.outcomes import Equilibrium
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run, quantity
from hantadash.words.grammar import capitalised, mid_sentence
from hantadash.words.names import time_unit
from hantadash.words.outcomes import named

# Each kind of rest point: its legend entry, and its marker in two and in three dimensions.
_KINDS = {
    "stable": ("Stable", "circle"),
    "boundary": ("On the boundary", "diamond-open"),
    "unstable": ("Unstable", "circle-open"),
}
_GRID = [part.ravel() for part in np.meshgrid((np.arange(12) + 0.5) / 12, (np.arange(6) + 0.5) / 6)]


@lru_cache(maxsize=40)  # a film's figure and its words ask for each stop's
def slice_of(run: Run, names: tuple[str, ...]) -> Slice:
    """Through where the run ends."""
    return Slice(lasting(run.scenario), names, run.states[-1], run)


# For each kind of rest point, the equilibria at each of its places.
Spots = dict[str, dict[tuple[float, ...], list[Equilibrium]]]


def _spots(scenario: Scenario, points: Sequence[Equilibrium], names: Sequence[str]) -> Spots:
    """All the equilibria that fall on one place share a marker. It is filled if one is stable."""
    groups: dict[tuple[float, ...], list[Equilibrium]] = {}
    points = [point for kind in _KINDS for point in points if point.stability == kind]
    states = np.array([point.state for point in points]).reshape(-1, model_of(scenario).size)
    columns = [
        [scenario.months] * len(points)
        if name == "t"
        else quantity(scenario, name, FINALLY, states).tolist()
        for name in names
    ]
    for point, *values in zip(points, *columns, strict=True):
        if math.isfinite(sum(values)):
            groups.setdefault(tuple(float(f"{value:.7g}") for value in values), []).append(point)
    spots: Spots = {kind: {} for kind in _KINDS}
    for place, group in groups.items():
        spots[group[0].stability][place] = group
    return spots


def _label(group: list[Equilibrium]) -> str:
    """Only the papers' names are short enough, and the axes say the rest."""
    codes = (point.label.rests[0].code for point in (group[:1] if group[0].stable else group))
    return ", ".join(filter(None, codes))


def _rest_markers(kind: str, solid: bool, **details: Any) -> Trace:
    words, symbol = _KINDS[kind]
    marker = {"symbol": symbol, "size": 6 if solid else 11, "color": style.INK}
    return {
        "type": "scatter3d" if solid else "scatter",
        "mode": "markers+text",
        "name": words,
        "marker": marker | {"line": {"width": 2, "color": style.INK}},
        "textposition": "top right",
        "hoverinfo": "text",
        **details,
    }


def _rest_points(scenario: Scenario, spots: Spots, solid: bool = False) -> list[Trace]:
    model = model_of(scenario)

    def told(group: list[Equilibrium]) -> str:
        return "<br>".join(style.plain(f"{named(p.label, model)}: {p.stability}") for p in group)

    return [
        _rest_markers(
            kind,
            solid,
            text=[_label(group) for group in own.values()],
            hovertext=[*map(told, own.values())],
        )
        | dict(zip("xyz", zip(*own, strict=True), strict=False))
        for kind, own in spots.items()
        if own
    ]


def _line_of_rests(
    scenario: Scenario, points: Sequence[Equilibrium], names: Sequence[str]
) -> list[Trace]:
    if "t" in names or not (line := line_among(scenario, points)):
        return []

    def drawn(ends: Floats, name: str, **pen: Any) -> Trace:
        x, y = (quantity(scenario, one, FINALLY, ends) for one in names)
        return style.line(x, y, style.GREEN, name, hoverinfo="skip", **pen)

    stable = [drawn(piece, "Rest points that attract", width=5) for piece in line.stable]
    return [drawn(line.ends, "Rest points", width=2, dash="dot"), *stable]


def _points(run: Run, names: Sequence[str]) -> Floats:
    return np.array([_values(run, name) for name in names])


def _heading(points: Floats, reach: Sequence[float]) -> Floats:
    scale: Floats = np.array(reach)[:, None]
    return scale * heads_along(points / scale)


def _field_arrows(plane: Slice, frame: Frame) -> Trace:
    low, high = np.array(frame).T[..., None]
    rates = np.nan_to_num(plane.rates(*(low + np.array(_GRID) * (high - low))), posinf=0, neginf=0)
    arrows = flat_arrows(np.array(_GRID), rates / (high - low), 0.06, 0.025)
    x, y = low + np.array(arrows) * (high - low)
    return style.line(x, y, style.MUTED, width=0.9, opacity=0.55)


def _nullclines(plane: Slice, curves: Sequence[Any]) -> list[Trace]:
    scenario, model, traces = plane.scenario, model_of(plane.scenario), []
    for name, (x, y), dash in zip(plane.names, curves, ("dash", "dashdot"), strict=True):
        state, who = name, short_title(scenario, name)
        if name not in model.states:
            state, who = model.hosts[0], style.plain(capitalised(model.word))
        colour = style.population_style(scenario, state)[0]
        traces.append(
            style.line(x, y, colour, f"{who} nullcline", width=1.4, dash=dash, hoverinfo="skip")
        )
    return traces


def _stacked(curves: Sequence[Floats]) -> list[EachArray]:
    """One curve for each stop, as the reels of x and y."""
    padded = np.full((2, len(curves), max(curve.shape[1] for curve in curves)), np.nan)
    for stop, curve in enumerate(curves):
        padded[:, stop, : curve.shape[1]] = curve
    return [EachArray(axis) for axis in padded]


def _frame(ranges: Sequence[Sequence[float]], held: Sequence[float] = ()) -> Frame:
    """Without the margin below zero."""
    highs = held or [high for _, high in ranges]
    return [
        (low if low < -0.05 * top else 0.0, high)
        for (low, top), high in zip(ranges, highs, strict=True)
    ]


def _bound_lines(
    scenario: Scenario, bounds: Mapping[str, Any], names: Sequence[str]
) -> list[Trace]:
    traces = []
    for index, name in enumerate(names):
        if name in bounds:
            words = f"Bound on {mid_sentence(title(scenario, name))}"
            pen = style.line([], [], style.PINK, words, width=1.6, dash="dot")
            traces.append(pen | {"xy"[index]: [bounds[name]] * 2, "yx"[index]: [0, 1e7]})
    return traces


def _ranges(
    runs: Sequence[Run], spots: Spots, names: Sequence[str], bounds: Mapping[str, float]
) -> list[list[float]]:
    places, ranges = [place for own in spots.values() for place in own], []
    for axis, name in enumerate(names):
        low, high = visible_extent(runs, [_values(run, name) for run in runs])
        # A rest point may be so far off that the path would shrink to a dot.
        reach = 30 * max(high, -low) or math.inf
        rests = [place[axis] for place in places if abs(place[axis]) <= reach]
        low, high = min([low, *rests]), max(high, bounds.get(name, 0), *rests)
        ranges.append(style.padded_range(low, 1.08 * high))
    return ranges


def _values(run: Run, name: str) -> Floats:
    values = run.t if name == "t" else run[name]
    return (
        np.nan_to_num(values, posinf=0, neginf=0)
        if name in model_of(run.scenario).derived
        else values
    )


def _plane(
    scenario: Scenario, traces: list[Trace], names: Sequence[str], ranges: Sequence[Any]
) -> Figure:
    return style.figure(
        traces,
        view=f"{model_of(scenario).states} {names}",
        meta=style.sketched("xaxis", "yaxis"),
        xaxis=style.axis(title(scenario, names[0]), range=ranges[0]),
        yaxis=style.axis(title(scenario, names[1]), range=ranges[1]),
    )


def _start_markers(x: Numbers, y: Numbers, side: Any) -> Trace:
    label = {"mode": "markers+text", "text": ["start"], "textposition": side}
    return style.dots(x, y, style.AMBER, "Start", "square", showlegend=False, **label)


def _side(x: float, reach: float) -> str:
    """Of the start's name. An equilibrium nearby has its own on the right."""
    return "top left" if x > 0.1 * reach else "top center"


def phase_portrait(
    run: Run,
    points: Sequence[Equilibrium],
    names: Sequence[str],
    *,
    others: Sequence[Run] = (),
    pinned: Sequence[tuple[str, Run]] = (),
    flow: bool = False,
    bounds: Mapping[str, float],
    held: Sequence[float] = (),
) -> Figure:
    """The run on a plane, with runs from other starts. `flow` needs a closed plane.

    `held` is how far the page's axes reach, where a drag has left them longer than is needed.
    """
    scenario = lasting(run.scenario)
    spots = _spots(scenario, points, names)
    ranges = _ranges([run, *others, *(other for _, other in pinned)], spots, names, bounds)
    reach, traces = [high for _, high in ranges], []
    if held:
        # Axes that no film has moved may be far too short or too long, and the page drops them.
        reach = [
            end if 0.98 * high <= end < 4 * high else high
            for end, high in zip(held, reach, strict=False)
        ]
    if flow and (plane := slice_of(run, (*names,))).has_field:
        frame = _frame(ranges, held)
        traces += [_field_arrows(plane, frame), *_nullclines(plane, plane.nullclines(frame))]
    for index, (pin, other) in enumerate(pinned):
        x, y = _points(other, names)
        traces.append(style.line(x, y, style.MUTED, style.plain(pin), **style.pin_pen(index)))
    starts: list[tuple[float, float]] = []
    for path, colour in [*((other, style.VIOLET) for other in others), (run, style.INK)]:
        x, y = line = _points(path, names)
        hover: dict[str, Any] = {"customdata": style.packed(path.t), "showlegend": False}
        when = time_unit(scenario) + " %{customdata:.4g}"
        hover["hovertemplate"] = "(%{x:.4g}, %{y:.4g}) at " + when + "<extra></extra>"
        traces.append(style.line(x, y, colour, "Path", **hover))
        starts.insert(0, (x[0], y[0]))
        x, y = _heading(line, reach)
        traces.append(style.line(x, y, colour, width=2))
    across, up = zip(*starts, strict=True)
    traces.append(_start_markers(across, up, _side(across[0], ranges[0][1])))
    traces += _line_of_rests(scenario, points, names)
    traces += _rest_points(scenario, spots) + _bound_lines(scenario, bounds, names)
    return _plane(scenario, traces, names, ranges)


def phase_portrait_film(
    sweep: Sweep,
    names: Sequence[str],
    *,
    others: Sequence[Sweep],
    pinned: Sequence[Run],
    flow: bool,
    bounds: Sequence[Mapping[str, float]],
) -> Figure:
    """As `phase_portrait`, without its arrows."""
    scenario, traces = sweep.lasting[0], []
    spots = [
        _spots(s, points, names) for s, points in zip(sweep.lasting, sweep.equilibria, strict=True)
    ]
    ranges = [
        _ranges(
            [run, *(other.runs[stop] for other in others), *pinned],
            spots[stop],
            names,
            bounds[stop],
        )
        for stop, run in enumerate(sweep.runs)
    ]
    planes = [slice_of(run, (*names,)) for run in sweep.runs if flow]
    if any(plane.has_field for plane in planes):
        curves = [
            plane.nullclines(_frame(own)) if plane.has_field else [np.full((2, 1), np.nan)] * 2
            for plane, own in zip(planes, ranges, strict=True)
        ]
        traces += _nullclines(planes[0], [_stacked(one) for one in zip(*curves, strict=True)])
    for path, colour in [*((other, style.VIOLET) for other in others), (sweep, style.INK)]:
        traces.append(
            style.line(EachArray(path.curves[names[0]]), EachArray(path.curves[names[1]]), colour)
        )
    across, up = (
        np.column_stack([p.curves[name][:, 0] for p in (sweep, *others)]) for name in names
    )
    sides = each([_side(start, x[1]) for start, (x, _) in zip(across[:, 0], ranges, strict=True)])
    traces.append(_start_markers(EachArray(across), EachArray(up), sides))
    for kind in _KINDS:
        x, y = (each([[place[axis] for place in own[kind]] for own in spots]) for axis in (0, 1))
        labels = each([[_label(group) for group in own[kind].values()] for own in spots])
        traces.append(_rest_markers(kind, False, x=x, y=y, text=labels))
    limits = {
        name: each([own.get(name) for own in bounds])
        for name in names
        if any(name in own for own in bounds)
    }
    return _plane(
        scenario,
        traces + _bound_lines(scenario, limits, names),
        names,
        [each(r) for r in zip(*ranges, strict=True)],
    )


def _curve(points: Floats, name: str, colour: str, width: float, **options: Any) -> Trace:
    return {
        "type": "scatter3d",
        "mode": "lines",
        "name": name,
        "line": {"color": colour, "width": width},
        "showlegend": False,
        **{key: style.packed(row) for key, row in zip("xyz", points, strict=True)},
        **options,
    }


def phase_space(
    run: Run,
    points: Sequence[Equilibrium],
    names: Sequence[str],
    others: Sequence[Run] = (),
    pinned: Sequence[tuple[str, Run]] = (),
) -> Figure:
    """The run in three dimensions. One of the `names` may be "t"."""
    spots = _spots(run.scenario, points, names)
    ranges = _ranges([run, *others, *(other for _, other in pinned)], spots, names, {})
    reach, traces = [high for _, high in ranges], []
    for (pin, other), (colour, _) in zip(pinned, style.SERIES_STYLES[2:], strict=False):
        traces.append(_curve(_points(other, names), style.plain(pin), colour, 3, showlegend=True))
    for path, colour, width in [
        *((other, style.VIOLET, 3) for other in others),
        (run, style.INK, 5),
    ]:
        line = _points(path, names)
        traces.append(_curve(line, "Path", colour, width))
        traces.append(_curve(_heading(line, reach), "", colour, 4, hoverinfo="skip"))
    marker = {"symbol": "square", "size": 4, "color": style.AMBER}
    start = _curve(_points(run, names)[:, :1], "Start", style.AMBER, 1, showlegend=True)
    traces.append(start | {"mode": "markers", "marker": marker})
    traces += _rest_points(run.scenario, spots, solid=True)
    scene: dict[str, Any] = {
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.55, "y": -1.55, "z": 0.6}, "center": {"x": 0, "y": 0, "z": -0.2}},
    }
    for key, name, span in zip("xyz", names, ranges, strict=True):
        scene[f"{key}axis"] = {
            "title": {"text": title(run.scenario, name), "font": {"size": 11}},
            "range": span,
            "gridcolor": style.MUTED,
            "zeroline": False,
            "tickfont": {"size": 10},
            "nticks": 4,
        }
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    legend = {"x": 0, "y": 1, "font": {"size": 11}}
    return style.figure(traces, view=f"3d {names}", scene=scene, margin=margin, legend=legend)
