"""The Stability tab, with its map over any two parameters and its bifurcation diagram."""

from collections.abc import Callable
from typing import Any

from dash import html

from hantadash.analysis.bifurcations import Bifurcations, bifurcations
from hantadash.analysis.progress import Progress
from hantadash.analysis.reproduction import has_r0
from hantadash.analysis.sweeps import Sweep
from hantadash.figures.stability import bifurcation_diagram, bifurcation_film
from hantadash.figures.style import Figure
from hantadash.figures.words import POPULATIONS, mid_sentence, number, outcome, parameter
from hantadash.inputs import Choice, InputError
from hantadash.language.model import Model
from hantadash.models.catalogue import STATES, has_competitor
from hantadash.scenario import Scenario, inputs_for, is_typed, model_of, parameters_of
from hantadash.solvers.run import has_prevalence
from hantadash.web.exports import recipes
from hantadash.web.jobs.tasks import Task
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
    without_rest,
)
from hantadash.web.panels.mapping import (
    Plane,
    at_rest_apart_from,
    is_filmed,
    map_parts,
    plane_over,
    telling_parameters,
    usual_planes,
    within_budget,
    without_map,
)
from hantadash.web.state.settings import Offered, Span, labelled, typed_inputs
from hantadash.web.state.view import View

_PARAMETERS = labelled(parameters_of())


def _parameter(label: str, usual: Callable[[Scenario], str]) -> Offered:
    return Offered(label=label, options=_PARAMETERS, typed=typed_inputs("main", "own"), usual=usual)


def _usual_axis(at: int) -> Callable[[Scenario], str]:
    return lambda scenario: next((plane[at] for plane in usual_planes(scenario)), "order")


def _check_colour(view: View) -> None:
    scenario, colour = view.scenario, view["map_colour"]
    if colour == "prevalence" and not has_prevalence(scenario):
        need = "Prevalence needs"
    elif colour == "r0" and is_typed(scenario) and not has_r0(model_of(scenario)):
        need = "R0 needs"
    else:
        return
    raise InputError(
        "map_colour",
        f"{need} an “infected:” line, and a flow from an uninfected state to an infected one. "
        "Colour this map by outcome.",
    )


def _plane(view: View) -> Plane:
    _check_colour(view)
    return plane_over(view, view["map_x"], view["map_y"], ("map_x_range", "map_y_range"))


def _draw_map(view: View, figure: Figure) -> Content:
    plane = _plane(view)
    reading = "The order does not change what is stable." if "order" in (plane.x, plane.y) else ""
    if is_typed(view.scenario):
        reading = (
            "This comes from a numerical search, which can miss a rest point or a small region."
        )
        if view["map_colour"] == "prevalence":
            reading += (
                " Of several stable rest points, the one with the most hosts gives the colour."
            )
    elif view["map_colour"] != "outcome" and has_competitor(view.scenario):
        reading += " Where there are two fates, the colour is that of the one with mice."
    hints = {"map_x_range": span_hint(plane.x_span), "map_y_range": span_hint(plane.y_span)}
    return Content(reading, figure, hints=hints, tip="Click to move; with a mouse, drag to zoom.")


MAP = Panel(
    name="map",
    title="Stability map",
    shape="tall",
    draw=_draw_map,
    lacks=without_map,
    zoom=("map_x_range", "map_y_range"),
    clears={"map_x": "map_x_range", "map_y": "map_y_range"},
    settings={
        "map_colour": Choice(
            default="outcome",
            label="Colour",
            options={"outcome": "Outcome", "prevalence": "Prevalence", "r0": "R0"},
        ),
        "map_x": _parameter("x", _usual_axis(0)),
        "map_x_range": Span(label="range", help="The range of x"),
        "map_y": _parameter("y", _usual_axis(1)),
        "map_y_range": Span(label="range", help="The range of y"),
    },
    **map_parts(_plane, colour="map_colour"),
)


def _question(view: View) -> tuple[Scenario, str, float, float]:
    name = view["along"]
    return (
        at_rest_apart_from(view.lasting, name),
        name,
        *view.span(name, "along_range"),
    )


def _followed(
    scenario: Scenario, name: str, low: float, high: float, progress: Progress
) -> Bifurcations:
    return bifurcations(scenario, name, low, high, progress=within_budget(progress))


def _usually_along(scenario: Scenario) -> str:
    names = [*telling_parameters(model_of(scenario)), "order"]
    return "harvest" if "harvest" in names or not is_typed(scenario) else names[0]


def _typed_branches(model: Model) -> dict[str, str]:
    """A state that is itself named "all" is shown among the others."""
    return {"all": "All states"} | {n: model.labels[n] for n in model.states if n != "all"}


def _shown(view: View) -> tuple[str, ...]:
    return model_of(view.scenario).states if view["branches"] == "all" else (view["branches"],)


def _draw_diagram(view: View, found: Bifurcations) -> Content:
    scenario, typed = view.scenario, is_typed(view.scenario)
    symbol = inputs_for(scenario.model)[found.parameter].symbol(scenario.model) or found.parameter
    items = [
        html.Li(
            f"{symbol} = {number(point.value, 7 if typed else 9)}: "
            f"{outcome(point.before, scenario)} → "
            f"{outcome(point.after, scenario)}. "
            f"{point.kind.capitalize()}, where {point.threshold}."
        )
        for point in found.points
    ]
    count = {0: "never changes", 1: "changes once", 2: "changes twice"}.get(
        len(items), f"changes {len(items)} times"
    )
    title = parameter(found.parameter, scenario)
    # A bare name is a symbol, whose case matters.
    along = title if typed and title == found.parameter else mid_sentence(title)
    doubt = ", as far as a numerical search can tell" if typed else ""
    return Content(
        f"Along {along}, what is stable {count} in this range{doubt}.",
        bifurcation_diagram(found, _shown(view)),
        html.Ul(items, className="quiet") if items else None,
        tip="Click to move it.",
        hints={"along_range": span_hint(view.span(found.parameter, "along_range"))},
    )


def _film(view: View, sweep: Sweep) -> dict[str, Any] | None:
    if not is_filmed(view.scenario):
        return None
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
    lacks=without_rest,
    tasks=lambda view: [Task(_followed, _question(view), quick=not is_typed(view.scenario))],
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
            typed=_typed_branches,
            usual=lambda _: "all",
        ),
        "along": _parameter("Along", _usually_along),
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
