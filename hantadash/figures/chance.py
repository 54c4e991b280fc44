"""Runs in whole animals, and their odds."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hantadash.analysis.stochastic.chance import Share
from hantadash.analysis.stochastic.summaries import (
    HOSTS,
    INFECTION,
    Along,
    Distribution,
    EnsembleSummary,
)
from hantadash.arrays import Floats
from hantadash.figures.series.populations import months_axis, title
from hantadash.figures.shared import style
from hantadash.figures.shared.style import Figure, Trace
from hantadash.scenario import Scenario
from hantadash.words.chance import group_name
from hantadash.words.names import parameter, time_unit

_MOST_BARS = 60
_LASTING = "The smooth model keeps the virus"
_CHANCE_AXIS: dict[str, Any] = {"range": [-3, 103], "tickmode": "linear", "dtick": 25}


def _band(
    x: Floats, low: Floats, high: Floats, colour: str, opacity: float, name: str = ""
) -> Trace:
    edge = style.line(np.append(x, x[::-1]), np.append(low, high[::-1]), colour, name, width=0)
    return edge | {"fill": "toself", "fillcolor": colour, "opacity": opacity, "hoverinfo": "skip"}


def runs_figure(found: EnsembleSummary, name: str) -> Figure:
    scenario, t, spread = found.smooth.scenario, found.t, found.spreads[name]
    colour, bands = style.population_style(scenario, name)[0], spread.bands
    traces = [
        _band(t, bands[0], bands[4], colour, 0.14, "9 runs in 10"),
        _band(t, bands[1], bands[3], colour, 0.24, "Half of them"),
    ]
    for number, single in enumerate(spread.singles):
        line = style.line(t, single, style.MUTED, "Single runs", width=1, legendgroup="single")
        line["line"]["shape"] = "hv"
        traces.append(line | {"showlegend": not number, "opacity": 0.8})
    smooth = found.smooth[name]
    traces += [
        style.line(t, bands[2], colour, "Median", width=2.6),
        style.line(found.smooth.t, smooth, style.INK, "Smooth run", dash="dash", width=2),
    ]
    highest = np.nanmax([bands[4], *spread.singles], initial=1)
    top = max(highest, min(smooth.max(initial=0), 3 * highest))
    return style.figure(
        traces,
        view=f"{name} {scenario.months}",
        xaxis=months_axis(scenario.months, time_unit(scenario)),
        yaxis=style.axis(title(scenario, name), range=style.padded_range(0, top)),
    )


def _shares(scenario: Scenario, x: Floats, gone: Mapping[str, Share]) -> list[Trace]:
    traces = []
    for (group, share), dash in zip(gone.items(), ("solid", *style.DASHES), strict=False):
        usual = {INFECTION: style.VERMILION, HOSTS: style.BLUE}
        colour = usual.get(group) or style.population_style(scenario, group)[0]
        name = style.plain(group_name(scenario, group))
        hover = f"%{{y:.3g}} % at %{{x:.4g}}<extra>{name} gone</extra>"
        traces += [
            _band(x, 100 * share.low, 100 * share.high, colour, 0.2),
            style.line(x, 100 * share.value, colour, f"{name} gone", dash=dash, hovertemplate=hover)
            | style.NAMED,
        ]
    return traces


def gone_figure(found: EnsembleSummary) -> Figure:
    scenario = found.smooth.scenario
    return style.figure(
        _shares(scenario, found.t, found.gone),
        view=str(scenario.months),
        showlegend=True,
        xaxis=months_axis(scenario.months, time_unit(scenario)),
        yaxis=style.axis("Chance, %", **_CHANCE_AXIS),
    )


def along_figure(scenario: Scenario, name: str, found: Along) -> Figure:
    lasting = [
        _band(np.array(span), np.full(2, -3), np.full(2, 103), style.MUTED, 0.14, _LASTING)
        | {"showlegend": not index}
        for index, span in enumerate(found.lasting)
    ]
    span = [found.values[0], found.values[-1]]
    return style.figure(
        [*lasting, *_shares(scenario, found.values, found.gone)],
        view=f"{name} {span}",
        showlegend=True,
        shapes=[style.upright(scenario[name])],
        xaxis=style.axis(style.plain(parameter(name, scenario)), range=span),
        yaxis=style.axis("Chance, %", **_CHANCE_AXIS),
    )


def histogram(spread: Distribution, label: str, colour: str, smooth: float = math.nan) -> Figure:
    """Bars are whole numbers wide. Zero has one of its own."""
    values, top = spread.values, spread.values.max(initial=1)
    low = max(values.min(initial=top) - 1, 0)
    width = math.ceil((top - low + 1) / _MOST_BARS)
    bins, places = np.unique(np.ceil(values / width), return_inverse=True)
    shares = 100 * np.bincount(places, spread.counts) / max(spread.counts.sum(), 1)
    ends = [(max(bin_ * width - width + 1, 0), bin_ * width) for bin_ in bins.tolist()]
    bars = {
        "type": "bar",
        "x": (bins * width - (width - 1) / 2).tolist(),
        "y": shares.tolist(),
        "width": 0.9 * width,
        "marker": {"color": colour},
        "customdata": [f"{a:.0f}" if a == b else f"{a:.0f} to {b:.0f}" for a, b in ends],
        "hovertemplate": "%{customdata}: %{y:.3g} % of runs<extra></extra>",
        "showlegend": False,
    }
    mark = style.line(
        [smooth] * 2, [0, shares.max(initial=0)], style.INK, "Smooth run", dash="dash"
    )
    return style.figure(
        [bars, mark] if smooth <= 3 * top else [bars],
        view=label,
        showlegend=True,
        xaxis=style.axis(label),
        yaxis=style.axis("Share of runs, %", rangemode="tozero"),
    )


def fates_figure(shares: Mapping[str, float], colours: list[str]) -> Figure:
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [100 * share for share in shares.values()],
        "y": [style.plain(words) for words in shares],
        "marker": {"color": colours, "line": {"color": style.MUTED, "width": 1}},
        "texttemplate": "%{x:.3~g} %",
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }
    return style.figure(
        [bars],
        xaxis=style.axis("Share of runs, %", range=[0, 115], tickvals=[0, 25, 50, 75, 100]),
        yaxis={"automargin": True, "fixedrange": True, "range": [max(len(shares), 4) - 0.5, -0.5]},
    )
