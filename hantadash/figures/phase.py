"""Phase portraits in two and three dimensions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hantadash.analysis.phase_plane import closed_plane, nullclines, plane_field
from hantadash.arrays import Floats
from hantadash.figures import style
from hantadash.figures.series import visible_extent
from hantadash.figures.style import Figure, Trace
from hantadash.figures.words import POPULATIONS, mid_sentence, outcome
from hantadash.models.equilibria import Equilibrium
from hantadash.scenario import Scenario
from hantadash.solvers.run import Run, population

# Each kind of rest point: its legend entry, and its marker in two and in three dimensions.
_KINDS = {
    "stable": ("Stable", "circle"),
    "boundary": ("On the boundary", "diamond-open"),
    "unstable": ("Unstable", "circle-open"),
}
# Arrows are shaped for a plot about twice as wide as it is tall.
_ASPECT = 2.0
_GRID = [part.ravel() for part in np.meshgrid((np.arange(12) + 0.5) / 12, (np.arange(6) + 0.5) / 6)]


def is_closed(scenario: Scenario, names: Sequence[str]) -> bool:
    return sorted(names) == sorted(closed_plane(scenario))


def _rest_points(
    scenario: Scenario, points: Sequence[Equilibrium], names: Sequence[str]
) -> list[Trace]:
    """One marker for all the equilibria that fall on a spot. It is filled if one is stable."""
    spots: dict[tuple[float, ...], list[Equilibrium]] = {}
    for kind in _KINDS:
        for point in points:
            if point.stability == kind:
                at = [
                    scenario.months if n == "month" else float(population(point.state, n))
                    for n in names
                ]
                spots.setdefault(tuple(float(f"{value:.9g}") for value in at), []).append(point)
    traces = []
    for kind, (title, symbol) in _KINDS.items():
        own = {at: group for at, group in spots.items() if group[0].stability == kind}
        if own:
            traces.append(
                {
                    "type": "scatter3d" if len(names) == 3 else "scatter",
                    "mode": "markers+text",
                    "name": title,
                    **dict(zip("xyz", map(list, zip(*own, strict=True)), strict=False)),
                    "marker": {
                        "symbol": symbol,
                        "size": 6 if len(names) == 3 else 11,
                        "color": style.INK,
                        "line": {"width": 2, "color": style.INK},
                    },
                    "text": [
                        group[0].label if kind == "stable" else ", ".join(p.label for p in group)
                        for group in own.values()
                    ],
                    "textposition": "top right",
                    "hoverinfo": "text",
                    "hovertext": [
                        "<br>".join(f"{outcome(p.label, scenario)}: {p.stability}" for p in group)
                        for group in own.values()
                    ],
                }
            )
    return traces


def _arrows(
    x: Floats, y: Floats, dx: Floats, dy: Floats, shaft: float, head: float
) -> tuple[Floats, Floats]:
    """Arrows with their tips at (x, y), as one broken line, in fractions of the plot."""
    direction = _ASPECT * dx + 1j * dy
    unit = direction / (abs(direction) + 1e-300)
    barb = head * (-0.88 + 0.47j)
    outline = (_ASPECT * x + 1j * y)[:, None] + unit[:, None] * [
        -shaft,
        0,
        barb,
        0,
        barb.conjugate(),
        np.nan,
    ]
    return outline.real.ravel() / _ASPECT, outline.imag.ravel()


def _heading(x: Floats, y: Floats, reach: Sequence[float], colour: str) -> Trace:
    """Arrowheads at even distances along a path."""
    dx, dy = np.diff(x) / reach[0], np.diff(y) / reach[1]
    travelled = np.cumsum(np.minimum(np.hypot(_ASPECT * dx, dy), 1))
    total = travelled[-1] if len(travelled) else 0.0
    count = min(6, round(total / 0.4 + 0.4))
    at = np.searchsorted(travelled, total * (np.arange(count) + 0.6) / max(count, 1))
    u, v = _arrows(x[at + 1] / reach[0], y[at + 1] / reach[1], dx[at], dy[at], 0.0, 0.055)
    return style.line(u * reach[0], v * reach[1], colour, width=2)


def _flow(scenario: Scenario, names: Sequence[str], reach: Sequence[float]) -> list[Trace]:
    plane = closed_plane(scenario)
    turn = 1 if tuple(names) == plane else -1
    u, v = _GRID
    dx, dy = plane_field(scenario, *(u * reach[0], v * reach[1])[::turn])[::turn]
    x, y = _arrows(u, v, dx / reach[0], dy / reach[1], 0.06, 0.025)
    traces = [style.line(x * reach[0], y * reach[1], style.MUTED, width=0.9, opacity=0.55)]
    first, second = reach[::turn]
    curves = nullclines(scenario, (first, second))
    for name, curve, dash in zip(plane, curves, ("dash", "dashdot"), strict=True):
        colour = style.POPULATION_STYLES["susceptible" if name == "total" else name][0]
        title = "Mice" if name == "total" else POPULATIONS[name].split()[0]
        x, y = curve[::turn]
        traces.append(
            style.line(x, y, colour, f"{title} nullcline", width=1.4, dash=dash, hoverinfo="skip")
        )
    return traces


def phase_portrait(
    run: Run,
    points: Sequence[Equilibrium],
    names: Sequence[str],
    *,
    others: Sequence[Run] = (),
    pinned: Sequence[tuple[str, Run]] = (),
    flow: bool = False,
    bounds: dict[str, float] | None = None,
) -> Figure:
    """The run on a plane, with runs from `others` starts, and the flow where the plane is
    closed.
    """
    scenario, bounds = run.scenario, bounds or {}
    runs = [run, *others, *(other for _, other in pinned)]
    ranges = []
    for name in names:
        low, high = visible_extent(runs, [r[name] for r in runs])
        high = max(high, bounds.get(name, 0), *(float(population(p.state, name)) for p in points))
        ranges.append(style.padded_range(low, 1.08 * high))
    reach = [high for _, high in ranges]
    traces = _flow(scenario, names, reach) if flow and is_closed(scenario, names) else []
    for index, (title, other) in enumerate(pinned):
        x, y = (other[name] for name in names)
        dash = style.DASHES[index]
        traces.append(
            style.line(
                x, y, style.MUTED, style.plain(title), width=1.5, dash=dash, showlegend=False
            )
        )
    for path, colour in [*((other, style.VIOLET) for other in others), (run, style.INK)]:
        x, y = (path[name] for name in names)
        hover: dict[str, Any] = {"customdata": style.packed(path.t), "showlegend": False}
        hover["hovertemplate"] = "(%{x:.4g}, %{y:.4g}) at month %{customdata:.4g}<extra></extra>"
        traces += [style.line(x, y, colour, "Path", **hover), _heading(x, y, reach, colour)]
    starts = [[r[name][0] for r in (run, *others) if len(r.t)] for name in names]
    label = {"mode": "markers+text", "text": ["start"], "textposition": "top center"}
    traces.append(
        style.dots(starts[0], starts[1], style.AMBER, "Start", "square", showlegend=False, **label)
    )
    traces += _rest_points(scenario, points, names)
    for index, name in enumerate(names):
        if name in bounds:
            x, y = np.array([[bounds[name]] * 2, [0, reach[1 - index]]])[:: 1 - 2 * index]
            title = f"Bound on {mid_sentence(POPULATIONS[name])}"
            traces.append(style.line(x, y, style.PINK, title, width=1.6, dash="dot"))
    return style.figure(
        traces,
        view=f"{scenario.model} {names}",
        xaxis=style.axis(POPULATIONS[names[0]], range=ranges[0]),
        yaxis=style.axis(POPULATIONS[names[1]], range=ranges[1]),
    )


def phase_space(
    run: Run,
    points: Sequence[Equilibrium],
    names: Sequence[str],
    others: Sequence[tuple[str, Run]] = (),
) -> Figure:
    """The run in three dimensions. One of the `names` may be "month"."""

    def values(path: Run, name: str) -> Floats:
        return path.t if name == "month" else path[name]

    def curve(path: Run, title: str, colour: str, width: float, part: slice = slice(None)) -> Trace:
        xyz = {
            key: style.packed(values(path, name)[part])
            for key, name in zip("xyz", names, strict=True)
        }
        pen = {"color": colour, "width": width}
        return {
            "type": "scatter3d",
            "mode": "lines",
            "name": title,
            "line": pen,
            "showlegend": False,
            **xyz,
        }

    traces = [curve(other, style.plain(title), style.VIOLET, 3) for title, other in others]
    traces.append(curve(run, "Path", style.INK, 5))
    marker = {"symbol": "square", "size": 4, "color": style.AMBER}
    traces.append(
        curve(run, "Start", style.AMBER, 1, slice(1))
        | {"mode": "markers", "marker": marker, "showlegend": True}
    )
    traces += _rest_points(run.scenario, points, names)
    runs = [run, *(other for _, other in others)]
    scene: dict[str, Any] = {
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.55, "y": -1.55, "z": 0.6}, "center": {"x": 0, "y": 0, "z": -0.2}},
    }
    for key, name in zip("xyz", names, strict=True):
        high = run.scenario.months
        low = 0.0
        if name != "month":
            low, high = visible_extent(runs, [r[name] for r in runs])
            high = max(high, *(float(population(p.state, name)) for p in points))
        scene[f"{key}axis"] = {
            "title": {"text": POPULATIONS.get(name, "Month"), "font": {"size": 11}},
            "range": style.padded_range(low, high),
            "gridcolor": style.MUTED,
            "zeroline": False,
            "tickfont": {"size": 10},
            "nticks": 4,
        }
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    legend = {"x": 0, "y": 1, "font": {"size": 11}}
    return style.figure(traces, view=f"3d {names}", scene=scene, margin=margin, legend=legend)
