"""Schemes side by side, their errors, and the memory that they all carry."""

import math
from collections.abc import Callable, Mapping
from itertools import cycle
from operator import itemgetter
from typing import Any

import numpy as np

from hantadash.analysis.convergence.orders import Convergence
from hantadash.analysis.stability.phase_plane import usual_plane
from hantadash.arrays import Floats
from hantadash.figures.series.populations import months_axis, population_line, title
from hantadash.figures.shared import style
from hantadash.figures.shared.style import Figure, Trace
from hantadash.scenario import SCHEMES
from hantadash.solvers.equilibria.search import counted_states
from hantadash.solvers.run import Run
from hantadash.words.names import time_unit

_STYLES = dict(zip(SCHEMES, cycle(style.SERIES_STYLES), strict=False))


def _small_multiples(
    runs: Mapping[str, Run],
    draw: Callable[[Run], list[Trace]],
    x: dict[str, Any],
    y: dict[str, Any],
) -> Figure:
    """One plot for each scheme, all on the same axes."""
    columns = math.ceil(math.sqrt(len(runs)))
    rows = math.ceil(len(runs) / columns)
    traces, notes = [], []
    axes: dict[str, Any] = {}
    for index, (scheme, run) in enumerate(runs.items()):
        (row, column), n = divmod(index, columns), str(index + 1) if index else ""
        across = [column / columns + 0.035 * (column > 0), (column + 1) / columns - 0.035]
        up = [1 - (row + 1) / rows + 0.01, 1 - row / rows - 0.065]
        for key, axis, domain, anchor, outer in (
            ("x", x, across, "y", index + columns >= len(runs)),
            ("y", y, up, "x", column == 0),
        ):
            place = {
                "domain": domain,
                "anchor": anchor + n,
                "fixedrange": True,
                "showticklabels": outer,
            }
            axes[f"{key}axis{n}"] = axis | place | ({} if outer else {"title": {"text": ""}})
        for trace in draw(run):
            traces.append(
                trace
                | {"xaxis": f"x{n}", "yaxis": f"y{n}", "showlegend": index == 0 and "name" in trace}
            )
        broken = run.status != "ok"
        heading = f"<b>{SCHEMES[scheme]}</b>" + (f": {run.status}" if broken else "")
        at = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        notes.append(
            style.note(across[0], up[1], heading, style.VERMILION if broken else style.INK, **at)
        )
    return style.figure(traces, annotations=notes, **axes)


def _frame(truth: Run, runs: Mapping[str, Run], pick: Callable[[Run], Floats]) -> list[float]:
    """Room for every run, up to twice the truth."""
    low, top = min(pick(truth).min(), 0), max(pick(truth).max(), 0)
    values = np.concatenate([pick(run).ravel() for run in runs.values()])
    least = min(values.min(), pick(truth).min()) if low < 0 else values.min()
    most = max(values.max(), pick(truth).max())
    return style.padded_range(max(least, 2 * low - top / 2), min(most, 2 * top - low / 2))


def series_by_scheme(truth: Run, runs: Mapping[str, Run]) -> Figure:
    def draw(run: Run) -> list[Trace]:
        t = np.tile(np.append(truth.t, np.nan), len(truth.names))
        true = np.pad(truth.states, ((0, 1), (0, 0))).T.ravel()
        traces = [style.line(t, true, style.MUTED, "True (auto)", width=1, dash="dot")]
        return traces + [
            population_line(run.scenario, run.t, run[n], n, width=1.8, uid=n + run.scenario.scheme)
            for n in run.names
        ]

    scenario = truth.scenario
    what = "Population" if counted_states(scenario).all() else "Value"
    y = style.axis(what, range=_frame(truth, runs, lambda run: run.states))
    return _small_multiples(runs, draw, months_axis(scenario.months, time_unit(scenario)), y)


def phase_by_scheme(truth: Run, runs: Mapping[str, Run]) -> Figure:
    first, second = usual_plane(truth.scenario)

    def draw(run: Run) -> list[Trace]:
        return [
            style.line(
                truth[first], truth[second], style.MUTED, "True (auto)", width=1, dash="dot"
            ),
            style.line(run[first], run[second], style.INK, "Scheme", width=1.8),
            style.dots(run[first][:1], run[second][:1], style.AMBER, "Start", "square"),
        ]

    x, y = (
        style.axis(title(truth.scenario, name), range=_frame(truth, runs, itemgetter(name)))
        for name in (first, second)
    )
    return _small_multiples(runs, draw, x, y)


def _scheme_line(
    scheme: str, x: Floats, y: Floats, suffix: str = "", *, every: bool = False
) -> Trace:
    colour, symbol = _STYLES[scheme]
    told = {"symbol": symbol} if every else style.NAMED
    return style.line(x, y, colour, SCHEMES[scheme] + suffix, width=1.8, dtype="f8", **told)


_ERROR = style.axis("Relative error", type="log")


def errors_by_time(errors: Mapping[str, tuple[Floats, Floats]], months: float, unit: str) -> Figure:
    traces = [_scheme_line(s, t[1:], np.clip(e[1:], 1e-14, 1e3)) for s, (t, e) in errors.items()]
    return style.figure(traces, xaxis=months_axis(months, unit), yaxis=_ERROR)


def errors_by_step(found: Mapping[str, Convergence], unit: str) -> Figure:
    traces = [
        _scheme_line(
            scheme, c.steps, c.errors, f", order {c.order:.2f}" if c.order else "", every=True
        )
        for scheme, c in found.items()
        if scheme != "auto"
    ]
    return style.figure(
        traces, xaxis=style.axis(f"Step h, {unit}s", type="log", dtick=1), yaxis=_ERROR
    )


def errors_by_cost(found: Mapping[str, Convergence]) -> Figure:
    traces = [
        _scheme_line(scheme, 1e3 * c.seconds, c.errors, every=True) for scheme, c in found.items()
    ]
    return style.figure(
        traces, xaxis=style.axis("Computing time, ms", type="log", dtick="D2"), yaxis=_ERROR
    )


def memory_weights(order: float, months: int = 24) -> Floats:
    """The Caputo kernel summed over each past month, as a share of the latest month's."""
    return np.diff(np.arange(1.0, months + 2) ** (1 - order), prepend=0)


def memory_figure(order: float, unit: str) -> Figure:
    weights = 100 * memory_weights(order)
    bars = {
        "type": "bar", "x": list(range(len(weights))), "y": style.packed(weights),
        "marker": {"color": style.BLUE},
        "hovertemplate": f"%{{x}} {unit}s ago: %{{y:.3g}} %<extra></extra>",
    }  # fmt: skip
    x = style.axis(f"{unit.capitalize()}s ago", range=[len(weights) - 0.4, -0.6], dtick=3)
    return style.figure(
        [bars], xaxis=x, yaxis=style.axis(f"Weight, % of this {unit}'s", range=[0, 105])
    )
