"""The Stability tab, with its map over any two parameters and its bifurcation diagram."""

from typing import Any

from dash import html

from hantadash.analysis.bifurcations import Bifurcations, bifurcations
from hantadash.analysis.sweeps import Sweep
from hantadash.figures.stability import bifurcation_diagram, bifurcation_film
from hantadash.figures.style import Figure
from hantadash.figures.words import POPULATIONS, mid_sentence, number, outcome, parameter
from hantadash.inputs import Choice
from hantadash.models.catalogue import PAPERS, STATES, has_competitor
from hantadash.scenario import INPUTS, Scenario, model_of, parameters_of, reduced
from hantadash.web.exports import recipes
from hantadash.web.panels import equilibria, remedies
from hantadash.web.panels.base import (
    Chart,
    Content,
    Film,
    Marks,
    Panel,
    Recipe,
    Tab,
    clicked,
    span_hint,
)
from hantadash.web.panels.mapping import Plane, map_parts
from hantadash.web.state.settings import Offered, Span, labelled
from hantadash.web.state.view import View

_PARAMETERS = labelled(parameters_of())


def _plane(view: View) -> Plane:
    x, y = view["map_x"], view["map_y"]
    return Plane(x, view.span(x, "map_x_range"), y, view.span(y, "map_y_range"))


def _draw_map(view: View, figure: Figure) -> Content:
    plane = _plane(view)
    reading = "The order does not change what is stable." if "order" in (plane.x, plane.y) else ""
    if view["map_colour"] != "outcome" and has_competitor(view.scenario):
        reading += " Where there are two fates, the colour is that of the one with mice."
    hints = {"map_x_range": span_hint(plane.x_span), "map_y_range": span_hint(plane.y_span)}
    return Content(reading, figure, hints=hints, tip="Click to move; with a mouse, drag to zoom.")


MAP = Panel(
    name="map",
    title="Stability map",
    shape="tall",
    draw=_draw_map,
    zoom=("map_x_range", "map_y_range"),
    clears={"map_x": "map_x_range", "map_y": "map_y_range"},
    settings={
        "map_colour": Choice(
            default="outcome",
            label="Colour",
            options={"outcome": "Outcome", "prevalence": "Prevalence", "r0": "R0"},
        ),
        "map_x": Offered(
            label="x", options=_PARAMETERS, usual=lambda s: PAPERS[s.model].maps[0][0]
        ),
        "map_x_range": Span(label="range", help="The range of x"),
        "map_y": Offered(
            label="y", options=_PARAMETERS, usual=lambda s: PAPERS[s.model].maps[0][1]
        ),
        "map_y_range": Span(label="range", help="The range of y"),
    },
    **map_parts(_plane, colour="map_colour"),
)


def _question(view: View) -> tuple[Scenario, str, float, float]:
    name = view["along"]
    return (
        reduced(view.lasting, drop=("order", name)),
        name,
        *view.span(name, "along_range"),
    )


def _followed(view: View) -> Bifurcations:
    return bifurcations(*_question(view))


def _shown(view: View) -> tuple[str, ...]:
    return model_of(view.scenario).states if view["branches"] == "all" else (view["branches"],)


def _draw_diagram(view: View) -> Content:
    scenario, found = view.scenario, _followed(view)
    symbol = INPUTS[found.parameter].symbol(scenario.model)
    items = [
        html.Li(
            f"{symbol} = {number(point.value, 9)}: {outcome(point.before, scenario)} → "
            f"{outcome(point.after, scenario)}. "
            f"{point.kind.capitalize()}, where {point.threshold}."
        )
        for point in found.points
    ]
    count = {0: "never changes", 1: "changes once", 2: "changes twice"}.get(
        len(items), f"changes {len(items)} times"
    )
    return Content(
        f"Along {mid_sentence(parameter(found.parameter, scenario))}, what is stable {count} "
        "in this range.",
        bifurcation_diagram(found, _shown(view)),
        html.Ul(items, className="quiet") if items else None,
        tip="Click to move it.",
        hints={"along_range": span_hint(view.span(found.parameter, "along_range"))},
    )


def _film(view: View, sweep: Sweep) -> dict[str, Any]:
    _, along, low, high = _question(view)
    return {
        "figure": bifurcation_film(sweep.lasting, along, (low, high), _shown(view)),
        "reading": "",
    }


def _current_value(view: View, scenario: Scenario, _: object) -> Marks:
    return Marks({"x": scenario[view["along"]]}, "The solid upright is the current value.")


def _recipe(view: View) -> Recipe:
    states, (_, name, low, high) = model_of(view.scenario).states, _question(view)
    return Recipe(
        recipes.branches,
        (view.lasting, name, low, high, states),
        Chart("lines", name, states, "branch"),
    )


DIAGRAM = Panel(
    recipe=_recipe,
    name="bifurcation",
    unforced=True,
    title="Bifurcations",
    shape="tall",
    draw=_draw_diagram,
    inputs=lambda view: (_question(view), view["branches"]),
    marks=_current_value,
    film=Film(_film, every=4, seconds=5e-4),
    click=lambda view, x, _: view.made_lasting(
        clicked(view.scenario, view["along"], x, view.span(view["along"], "along_range"))
    ),
    zoom=("along_range",),
    clears={"along": "along_range"},
    settings={
        "branches": Offered(
            label="Show",
            options={"all": "All populations"}
            | {name: POPULATIONS[name] for name in ("total", *STATES)},
            usual=lambda _: "all",
        ),
        "along": Offered(label="Along", options=_PARAMETERS, usual=lambda _: "harvest"),
        "along_range": Span(label="Range"),
    },
)

TAB = Tab(
    name="stability",
    title="Stability",
    panels=(
        MAP,
        DIAGRAM,
        remedies.PANEL,
        equilibria.THRESHOLDS,
        equilibria.EQUILIBRIA,
        equilibria.EIGENVALUES,
    ),
)
