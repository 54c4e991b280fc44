"""The page's figure for any result, for notebooks."""

from functools import singledispatch
from textwrap import wrap
from typing import TYPE_CHECKING

import numpy as np

from hantadash.analysis.accuracy import VISIBLE, drawn_run
from hantadash.analysis.control.optimal import Plan
from hantadash.analysis.fitting.fit import Fit
from hantadash.analysis.long_run.basins import Basins
from hantadash.analysis.sensitivity.sobol import Sensitivity
from hantadash.analysis.spatial.spread import Spread
from hantadash.analysis.stability.bifurcations import Bifurcations
from hantadash.analysis.stability.maps import StabilityMap
from hantadash.analysis.stochastic.chance import Chance
from hantadash.analysis.stochastic.summaries import summary, usual_population
from hantadash.environment import is_forced
from hantadash.figures.chance import runs_figure
from hantadash.figures.control import schedules
from hantadash.figures.long_run.basins import basins_figure
from hantadash.figures.long_run.maps import stability_figure
from hantadash.figures.long_run.stability import bifurcation_diagram
from hantadash.figures.observations import over_the_model
from hantadash.figures.sensitivity import index_bars
from hantadash.figures.series.environment import with_environment
from hantadash.figures.series.populations import Shown, time_series, title
from hantadash.figures.shared import style
from hantadash.figures.shared.style import Figure
from hantadash.scenario import model_of
from hantadash.solvers.run import Run
from hantadash.words.amounts import number, percent
from hantadash.words.names import time_unit

if TYPE_CHECKING:
    import plotly.graph_objects as go

# A figure, and why it is not to be trusted, if so.
Judged = tuple[Figure, str]


@singledispatch
def _judged(result: object) -> Judged:
    raise ValueError(
        f"plot cannot draw a {type(result).__name__}. It takes what simulate, stability_map, "
        "basins, "
        "bifurcations, optimal_control, sensitivity, fit, chance or spread returns."
    )


@_judged.register
def _(run: Run) -> Judged:
    rising, error = np.argsort(run.t), run.error or 0
    ordered = Run(run.scenario, run.t[rising], run.states[rising], run.status)
    figure = time_series(ordered, (), (), Shown(prevalence=True))
    doubt = f"The error is {percent(error)} of the largest population." if error >= VISIBLE else ""
    return with_environment(figure, ordered) if is_forced(
        run.scenario
    ) else figure, run.message or doubt


def _need_a_grid(found: StabilityMap | Basins) -> None:
    for steps in (np.diff(axis.values) for axis in (found.x, found.y)):
        if not len(steps) or steps[0] <= 0 or not np.allclose(steps, steps[0], rtol=1e-6, atol=0):
            raise ValueError("plot needs axes that rise evenly, such as numpy.linspace gives.")


@_judged.register
def _(found: StabilityMap) -> Judged:
    _need_a_grid(found)
    return stability_figure(found, large=True), ""


@_judged.register
def _(found: Basins) -> Judged:
    _need_a_grid(found)
    return basins_figure(found), ""


@_judged.register
def _(found: Bifurcations) -> Judged:
    return bifurcation_diagram(found, model_of(found.scenario).states), ""


@_judged.register
def _(plan: Plan) -> Judged:
    return schedules(plan, list(plan.controls)), "" if plan.converged else plan.message


@_judged.register
def _(found: Sensitivity) -> Judged:
    return index_bars(found, found.scenario), found.message


@_judged.register
def _(found: Fit) -> Judged:
    run = drawn_run(found.scenario.replace(months=found._matched.horizon))
    return over_the_model(found._matched, run), " ".join(found.warnings)


@_judged.register
def _(runs: Chance) -> Judged:
    return runs_figure(summary(runs), usual_population(runs.scenario)), runs.message


@_judged.register
def _(land: Spread) -> Judged:
    """A line over time, or a grid at its last time."""
    if not len(land.t):
        return style.figure([]), land.message
    scenario, name, rising = land.scenario, usual_population(land.scenario), np.argsort(land.t)
    values, unit, label = land[name][rising], time_unit(scenario), title(scenario, name)
    x, y = ((np.arange(count) + 0.5) * land._cell for count in (values.shape[-1], values.shape[1]))
    yaxis = style.axis("Distance", autorange="reversed", scaleanchor="x", constrain="domain")
    if values.ndim == 2:
        y, yaxis = land.t[rising], style.axis(unit.capitalize())
    else:
        values, label = values[-1], f"{label} at {unit} {number(land.t.max())}"
    picture = {
        "type": "heatmap", "x": x, "y": y, "z": values,
        "colorscale": [[0, style.PAPER], [1, style.population_style(scenario, name)[0]]],
        "colorbar": {"title": {"text": label, "side": "right"}, "thickness": 12},
    }  # fmt: skip
    xaxis = style.axis("Distance", constrain="domain")
    return style.figure([picture], xaxis=xaxis, yaxis=yaxis), land.message


def plot(result: object) -> "go.Figure":
    """The page's plotly figure for a result. Any reason to doubt the result is its title."""
    import plotly.graph_objects as go  # slow to import

    figure, doubt = _judged(result)
    layout = figure["layout"] | {"template": "none", "meta": None}
    if doubt:
        lines = [style.plain(line) for line in wrap(f"⚠ {doubt}", 90)]
        font = {"size": 12, "color": style.VERMILION}
        layout["title"] = {
            "text": "<br>".join(lines),
            "font": font,
            "x": 0.01,
            "y": 0.97,
            "yanchor": "top",
        }
        layout["margin"] = layout["margin"] | {"t": 50 + 16 * len(lines)}
    return go.Figure(figure["data"], layout)
