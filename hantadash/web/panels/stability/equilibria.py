"""The equilibria, the thresholds that decide them, and their eigenvalues."""

from dash import html

from hantadash.analysis import needs
from hantadash.analysis.stability.conditions import cases
from hantadash.analysis.stability.equilibria import at_rest
from hantadash.analysis.stability.maps import order_can_matter
from hantadash.analysis.stability.reproduction import thresholds
from hantadash.figures.long_run.stability import eigenvalue_plane
from hantadash.scenario import Scenario, model_of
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
            *([number(value, 4) for value in point.state] if point else "–" * model.size),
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
    return Content(words.what_is_stable(model, found), body=body)


def _draw_thresholds(view: View) -> Content:
    found = thresholds(view.lasting)
    rows = words.threshold_rows(model_of(view.lasting), found, view.equilibria)
    body = table(["Threshold", "Value", "Meaning"], rows, "Thresholds") if rows else None
    return Content(words.threshold_reading(view.lasting, found), body=body)


def _draw_eigenvalues(view: View) -> Content:
    reading = words.effect_of_order(view.lasting, view.equilibria)
    return Content(reading, eigenvalue_plane(view.lasting, view.equilibria))


def _rates(view: View) -> Scenario:
    return at_rest(view.lasting)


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
