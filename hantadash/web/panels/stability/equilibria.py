"""The equilibria, the thresholds that decide them, and their eigenvalues."""

import math

from dash import html

from hantadash.analysis import needs
from hantadash.analysis.long_run.quoted_r0 import quoted_r0
from hantadash.analysis.stability.conditions import cases
from hantadash.analysis.stability.maps import order_can_matter
from hantadash.analysis.stability.reproduction import thresholds
from hantadash.figures.long_run.stability import eigenvalue_plane
from hantadash.scenario import Scenario, model_of, reduced
from hantadash.web.panels.shared.base import Content, Panel, Recipe, stop_by_stop
from hantadash.web.recipes import tables
from hantadash.web.view.view import View
from hantadash.web.widgets import table
from hantadash.words import equilibria as words
from hantadash.words.amounts import number
from hantadash.words.names import short_label
from hantadash.words.outcomes import named


def _draw_equilibria(view: View) -> Content:
    model, found = model_of(view.lasting), cases(view.lasting)
    rows = [
        [
            named(case.outcome, model),
            *(
                ["–" if math.isnan(x) else number(x, 4) for x in point.state]
                if point
                else "–" * model.size
            ),
            html.Span(words.status(case), className="badge" if point and point.stable else ""),
            words.eigenvalues(point) if point else "–",
            words.reason(model, case),
        ]
        for case in found.listed
        for point in [case.point]
    ]
    states = (short_label(model, name) for name in model.states)
    headings = ["Equilibrium", *states, "Status", "Eigenvalues", "Because"]
    body = table(headings, rows, "Equilibria") if rows else None
    return Content(words.what_is_stable(view.lasting, found), body=body)


def _draw_thresholds(view: View) -> Content:
    found = thresholds(view.lasting)
    rows = words.threshold_rows(model_of(view.lasting), found, view.equilibria)
    body = table(["Threshold", "Value", "Meaning"], rows, "Thresholds") if rows else None
    quoted = quoted_r0(view.scenario, view.outlook)
    return Content(words.threshold_reading(view.scenario, found, quoted), body=body)


def _draw_eigenvalues(view: View) -> Content:
    reading = words.effect_of_order(view.lasting, view.equilibria)
    return Content(reading, eigenvalue_plane(view.lasting, view.equilibria))


def _rates(view: View) -> Scenario:
    """The start decides where on a line the run ends, and so which R0 applies."""
    return reduced(view.scenario, "start", "environment")


def _recipe(view: View) -> Recipe:
    scenario = view.lasting
    states, imaginary = model_of(scenario).states, order_can_matter(scenario)
    return Recipe(tables.equilibria, (scenario, states, imaginary))


EQUILIBRIA = Panel(
    recipe=_recipe,
    name="equilibria",
    unforced=True,
    title="Equilibria",
    shape="wide-text",
    draw=_draw_equilibria,
    lacks=needs.EQUILIBRIA,
    inputs=_rates,
)
THRESHOLDS = Panel(
    recipe=lambda view: Recipe(tables.thresholds, (view.lasting,)),
    name="thresholds",
    unforced=True,
    title="Thresholds",
    shape="text",
    draw=_draw_thresholds,
    lacks=needs.EQUILIBRIA,
    inputs=_rates,
)
EIGENVALUES = Panel(
    recipe=_recipe,
    name="eigenvalues",
    unforced=True,
    title="Eigenvalues",
    shape="wide",
    live=True,
    draw=_draw_eigenvalues,
    film=stop_by_stop(_draw_eigenvalues),
    lacks=needs.EQUILIBRIA,
    inputs=_rates,
)
