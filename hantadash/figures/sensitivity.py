"""Sobol indices, fan charts and sweeps."""

from collections.abc import Mapping, Sequence

import numpy as np

from hantadash.analysis.outputs import output_of, outputs_of
from hantadash.analysis.sensitivity.sobol import Sensitivity, ranked
from hantadash.figures.series.populations import months_axis, population_line, visible_extent
from hantadash.figures.shared import style
from hantadash.figures.shared.style import Figure, Trace
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run
from hantadash.words.names import parameter, time_unit

# Blue to red through purple: readable on both themes, and ordered without telling red from green.
_RAMP = ("#2f8fd6", "#5a80d8", "#8270cf", "#a760b5", "#c4538f", "#d65562", "#dc6a2f")


def index_bars(found: Sensitivity, scenario: Scenario) -> Figure:
    names = ranked(found)[::-1]
    labels = [style.plain(parameter(name, scenario)) for name in names]

    def bars(
        title: str,
        values: Mapping[str, float],
        spans: Mapping[str, tuple[float, float]],
        colour: str,
        hatch: str,
    ) -> Trace:
        above = [max(0, spans[name][1] - values[name]) for name in names]
        below = [max(0, values[name] - spans[name][0]) for name in names]
        return {
            "type": "bar",
            "orientation": "h",
            "name": title,
            "y": labels,
            "x": [values[name] for name in names],
            "marker": {"color": colour, "pattern": {"shape": hatch, "fillmode": "overlay"}},
            "error_x": {"array": above, "arrayminus": below, "color": style.INK, "thickness": 1.2},
            "hovertemplate": "%{x:.3f}<extra>" + title + "</extra>",
        }

    traces = [
        bars(
            "With the others (total, hatched)", found.total, found.total_interval, style.AMBER, "/"
        ),
        bars("Alone (first order)", found.first, found.first_interval, style.BLUE, ""),
    ]
    top = max(
        1.05,
        *(high for _, high in (*found.total_interval.values(), *found.first_interval.values())),
    )
    x = style.axis("Share of the variance", range=[-0.05, top])
    return style.figure(traces, xaxis=x, yaxis={"automargin": True, "fixedrange": True})


def fan_chart(found: Sensitivity, scenario: Scenario, names: Sequence[str]) -> Figure:
    outline, bands, medians = np.append(found.t, found.t[::-1]), [], []
    for name in names:
        quantiles, colour = (
            found.bands[..., model_of(scenario).states.index(name)],
            style.population_style(scenario, name)[0],
        )
        for low, high, opacity in ((0, 4, 0.13), (1, 3, 0.25)):
            edge = style.line(
                outline, np.append(quantiles[low], quantiles[high][::-1]), colour, width=0
            )
            bands.append(
                edge
                | {"fill": "toself", "fillcolor": colour, "opacity": opacity, "legendgroup": name}
            )
        medians.append(population_line(scenario, found.t, quantiles[2], name))
    return style.figure(
        bands + medians,
        xaxis=months_axis(scenario.months, time_unit(scenario)),
        yaxis=style.axis(
            "Value" if model_of(scenario).equations else "Population", rangemode="tozero"
        ),
    )


def family(runs: Mapping[str, Run], output: str) -> Figure:
    """One curve for each value of a parameter, from low to high. Broken runs are dotted."""
    traces, every = [], list(runs.values())
    scenario = every[0].scenario
    curves = [output_of(run.scenario, output, run.t, run.states) for run in every]
    for (title, run), curve, colour in zip(runs.items(), curves, _RAMP, strict=False):
        good = run.status == "ok"
        name = title if good else f"{title} ({run.status})"
        traces.append(
            style.line(
                run.t,
                curve,
                colour,
                style.plain(name),
                dash="solid" if good else "dot",
                width=1.8,
                **style.NAMED,
            )
        )
    finite = [curve[np.isfinite(curve)] for curve in curves]
    y = style.axis(
        style.plain(outputs_of(scenario)[output]),
        range=style.padded_range(*visible_extent(every, finite)),
    )
    return style.figure(traces, xaxis=months_axis(scenario.months, time_unit(scenario)), yaxis=y)
