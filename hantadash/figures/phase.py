"""Phase portraits in two and three dimensions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hantadash.analysis.phase_plane import closed_plane, nullclines, plane_field
from hantadash.arrays import Floats
from hantadash.figures import style
from hantadash.figures.arrows import flat_arrows, heads_along
from hantadash.figures.series import visible_extent
from hantadash.figures.style import Figure, Trace
from hantadash.figures.words import POPULATIONS, mid_sentence, outcome
from hantadash.models.catalogue import STATES
from hantadash.models.environment import lasting
from hantadash.models.equilibria import Equilibrium
from hantadash.scenario import Scenario
from hantadash.solvers.run import Run

# Each kind of rest point: its legend entry, and its marker in two and in three dimensions.
_KINDS = {
    "stable": ("Stable", "circle"),
    "boundary": ("On the boundary", "diamond-open"),
    "unstable": ("Unstable", "circle-open"),
}
_OVERSHOOT = 4
_GRID = [part.ravel() for part in np.meshgrid((np.arange(12) + 0.5) / 12, (np.arange(6) + 0.5) / 6)]


def is_closed(scenario: Scenario, names: Sequence[str]) -> bool:
    return sorted(names) == sorted(closed_plane(scenario))


def _place(scenario: Scenario, point: Equilibrium, names: Sequence[str]) -> tuple[float, ...]:
    state = dict(zip(STATES, point.state.tolist(), strict=False))
    state |= {"total": round(state["susceptible"] + state["infected"], 9), "month": scenario.months}
    return tuple(round(state[name], 9) for name in names)


def _rest_points(
    scenario: Scenario, points: Sequence[Equilibrium], names: Sequence[str]
) -> list[Trace]:
    """One marker for all the equilibria that fall on a spot. It is filled if one is stable."""
    spots: dict[tuple[float, ...], list[Equilibrium]] = {}
    for kind in _KINDS:
        for point in points:
            if point.stability == kind:
                spots.setdefault(_place(scenario, point, names), []).append(point)
    traces, solid = [], len(names) == 3
    for kind, (title, symbol) in _KINDS.items():
        if own := {at: group for at, group in spots.items() if group[0].stability == kind}:
            named = [group[:1] if kind == "stable" else group for group in own.values()]
            told = [
                [f"{outcome(p.label, scenario)}: {p.stability}" for p in group]
                for group in own.values()
            ]
            marker = {"symbol": symbol, "size": 6 if solid else 11, "color": style.INK}
            trace = {
                "type": "scatter3d" if solid else "scatter",
                "mode": "markers+text",
                "name": title,
                "marker": marker | {"line": {"width": 2, "color": style.INK}},
                "text": [", ".join(point.label for point in group) for group in named],
                "textposition": "top right",
                "hoverinfo": "text",
                "hovertext": ["<br>".join(lines) for lines in told],
            }
            traces.append(trace | dict(zip("xyz", zip(*own, strict=True), strict=False)))
    return traces


def _points(run: Run, names: Sequence[str]) -> Floats:
    return np.array([_values(run, name) for name in names])


def _heading(points: Floats, reach: Sequence[float]) -> Floats:
    scale: Floats = np.array(reach)[:, None]
    return scale * heads_along(points / scale)


def _turn(scenario: Scenario, names: Sequence[str]) -> int:
    """The step of a slice that turns the closed plane's order into that of the axes, and back."""
    return 1 if tuple(names) == closed_plane(scenario) else -1


def _field_arrows(scenario: Scenario, names: Sequence[str], reach: Sequence[float]) -> Trace:
    (u, v), turn = _GRID, _turn(scenario, names)
    dx, dy = plane_field(scenario, *(u * reach[0], v * reach[1])[::turn])[::turn]
    x, y = flat_arrows(np.array([u, v]), np.array([dx / reach[0], dy / reach[1]]), 0.06, 0.025)
    return style.line(x * reach[0], y * reach[1], style.MUTED, width=0.9, opacity=0.55)


def _nullclines(scenario: Scenario, names: Sequence[str], reach: Sequence[float]) -> list[Trace]:
    traces, turn = [], _turn(scenario, names)
    # Far beyond the frame, since during a drag the page may be holding a larger one.
    first, second = (_OVERSHOOT * end for end in reach[::turn])
    for name, curve, dash in zip(
        closed_plane(scenario),
        nullclines(scenario, (first, second)),
        ("dash", "dashdot"),
        strict=True,
    ):
        colour = style.POPULATION_STYLES["susceptible" if name == "total" else name][0]
        title = "Mice" if name == "total" else POPULATIONS[name].split()[0]
        x, y = curve[::turn]
        traces.append(
            style.line(x, y, colour, f"{title} nullcline", width=1.4, dash=dash, hoverinfo="skip")
        )
    return traces


def _bound_lines(
    bounds: dict[str, float], names: Sequence[str], reach: Sequence[float]
) -> list[Trace]:
    traces = []
    for index, name in enumerate(names):
        if name in bounds:
            x, y = np.array([[bounds[name]] * 2, [0, reach[1 - index]]])[:: 1 - 2 * index]
            title = f"Bound on {mid_sentence(POPULATIONS[name])}"
            traces.append(style.line(x, y, style.PINK, title, width=1.6, dash="dot"))
    return traces


def _ranges(
    runs: Sequence[Run],
    points: Sequence[Equilibrium],
    names: Sequence[str],
    bounds: dict[str, float],
) -> list[list[float]]:
    places, ranges = [_place(runs[0].scenario, point, names) for point in points], []
    for name, rests in zip(names, zip(*places, strict=True), strict=True):
        low, high = visible_extent(runs, [_values(run, name) for run in runs])
        ranges.append(style.padded_range(low, 1.08 * max(high, bounds.get(name, 0), *rests)))
    return ranges


def _values(run: Run, name: str) -> Floats:
    return run.t if name == "month" else run[name]


def phase_portrait(
    run: Run,
    points: Sequence[Equilibrium],
    names: Sequence[str],
    *,
    others: Sequence[Run] = (),
    pinned: Sequence[tuple[str, Run]] = (),
    flow: bool = False,
    arrows: bool = True,
    bounds: dict[str, float] | None = None,
) -> Figure:
    """The run on a plane, with runs from other starts. `flow` needs a closed plane."""
    scenario, bounds = lasting(run.scenario), bounds or {}
    ranges = _ranges([run, *others, *(other for _, other in pinned)], points, names, bounds)
    reach, traces = [high for _, high in ranges], []
    if flow and is_closed(scenario, names):
        traces += [_field_arrows(scenario, names, reach)] if arrows else []
        traces += _nullclines(scenario, names, reach)
    for (title, other), dash in zip(pinned, style.DASHES, strict=False):
        x, y = (other[name] for name in names)
        traces.append(style.line(x, y, style.MUTED, style.plain(title), width=1.5, dash=dash))
    starts: list[tuple[float, float]] = []
    for path, colour in [*((other, style.VIOLET) for other in others), (run, style.INK)]:
        x, y = line = _points(path, names)
        hover: dict[str, Any] = {"customdata": style.packed(path.t), "showlegend": False}
        hover["hovertemplate"] = "(%{x:.4g}, %{y:.4g}) at month %{customdata:.4g}<extra></extra>"
        traces.append(style.line(x, y, colour, "Path", **hover))
        starts.insert(0, (x[0], y[0]))
        if arrows:
            x, y = _heading(line, reach)
            traces.append(style.line(x, y, colour, width=2))
    across, up = zip(*starts, strict=True)
    # An equilibrium nearby has its name on the right.
    side = "top left" if across[0] > 0.1 * reach[0] else "top center"
    label = {"mode": "markers+text", "text": ["start"], "textposition": side}
    traces.append(style.dots(across, up, style.AMBER, "Start", "square", showlegend=False, **label))
    traces += _rest_points(scenario, points, names) + _bound_lines(bounds, names, reach)
    return style.figure(
        traces,
        view=f"{scenario.model} {names}",
        xaxis=style.axis(POPULATIONS[names[0]], range=ranges[0]),
        yaxis=style.axis(POPULATIONS[names[1]], range=ranges[1]),
    )


def _curve(points: Floats, title: str, colour: str, width: float, **options: Any) -> Trace:
    return {
        "type": "scatter3d",
        "mode": "lines",
        "name": title,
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
    *,
    arrows: bool = True,
) -> Figure:
    """The run in three dimensions. One of the `names` may be "month"."""
    ranges = _ranges([run, *others, *(other for _, other in pinned)], points, names, {})
    reach, traces = [high for _, high in ranges], []
    for (title, other), (colour, _) in zip(pinned, style.SERIES_STYLES[2:], strict=False):
        traces.append(_curve(_points(other, names), style.plain(title), colour, 3, showlegend=True))
    for path, colour, width in [
        *((other, style.VIOLET, 3) for other in others),
        (run, style.INK, 5),
    ]:
        line = _points(path, names)
        traces.append(_curve(line, "Path", colour, width))
        if arrows:
            traces.append(_curve(_heading(line, reach), "", colour, 4, hoverinfo="skip"))
    marker = {"symbol": "square", "size": 4, "color": style.AMBER}
    start = _curve(_points(run, names)[:, :1], "Start", style.AMBER, 1, showlegend=True)
    traces.append(start | {"mode": "markers", "marker": marker})
    traces += _rest_points(run.scenario, points, names)
    scene: dict[str, Any] = {
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.55, "y": -1.55, "z": 0.6}, "center": {"x": 0, "y": 0, "z": -0.2}},
    }
    for key, name, span in zip("xyz", names, ranges, strict=True):
        scene[f"{key}axis"] = {
            "title": {"text": POPULATIONS.get(name, "Month"), "font": {"size": 11}},
            "range": span,
            "gridcolor": style.MUTED,
            "zeroline": False,
            "tickfont": {"size": 10},
            "nticks": 4,
        }
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    legend = {"x": 0, "y": 1, "font": {"size": 11}}
    return style.figure(traces, view=f"3d {names}", scene=scene, margin=margin, legend=legend)
