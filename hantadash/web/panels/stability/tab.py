"""The Stability tab, with its map over any two parameters and its bifurcation diagram."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import html

from hantadash.analysis import needs
from hantadash.analysis.cost import Detail, detail_for
from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.progress import Progress
from hantadash.analysis.stability.bifurcations import Bifurcations, bifurcations
from hantadash.analysis.stability.maps import at_rest_along, telling_parameters, usual_planes
from hantadash.analysis.stability.reproduction import has_r0
from hantadash.figures.long_run.stability import bifurcation_diagram, bifurcation_film
from hantadash.inputs import Choice, InputError
from hantadash.scenario import Scenario, model_of, parameters_of
from hantadash.solvers.run import has_prevalence, populations
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import (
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
from hantadash.web.panels.shared.mapping import (
    MAP_NEEDS,
    Plane,
    map_parts,
    plane_over,
    within_budget,
)
from hantadash.web.panels.stability import equilibria, remedies
from hantadash.web.recipes import tables
from hantadash.web.view.settings import Offered, Span, labelled
from hantadash.web.view.view import View
from hantadash.words.regions import changes_along


def _parameter(label: str, usual: Callable[[Scenario], str]) -> Offered:
    return Offered(label=label, offers=labelled(parameters_of), usual=usual)


def _usual_axis(at: int) -> Callable[[Scenario], str]:
    return lambda scenario: next((plane[at] for plane in usual_planes(scenario)), "order")


def _check_colour(view: View) -> None:
    scenario, colour = view.scenario, view["map_colour"]
    if colour == "prevalence" and not has_prevalence(scenario):
        need = "Prevalence needs"
    elif colour == "r0" and not has_r0(model_of(scenario)):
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


def _draw_map(view: View, picture: Content) -> Content:
    plane = _plane(view)
    hints = {"map_x_range": span_hint(plane.x_span), "map_y_range": span_hint(plane.y_span)}
    return replace(picture, hints=hints, tip="Click to move; with a mouse, drag to zoom.")


MAP = Panel(
    name="map",
    title="Stability map",
    shape="tall",
    draw=_draw_map,
    lacks=MAP_NEEDS,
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


def _along(view: View) -> tuple[str, tuple[float, float]]:
    return view["along"], view.span(view["along"], "along_range")


def _question(view: View) -> tuple[Scenario, str, float, float]:
    name, span = _along(view)
    return at_rest_along(view.lasting, (name, span)), name, *span


def _detail(view: View) -> Detail:
    return detail_for(view.lasting, [_along(view)])


def _followed(
    scenario: Scenario, name: str, low: float, high: float, progress: Progress
) -> Bifurcations:
    return bifurcations(scenario, name, low, high, progress=within_budget(progress))


def _usually_along(scenario: Scenario) -> str:
    names = [*telling_parameters(model_of(scenario)), "order"]
    return "harvest" if "harvest" in names else names[0]


def _branches(scenario: Scenario) -> dict[str, str]:
    """A state that is itself named "all" is shown among the others."""
    shown = {name: label for name, label in populations(scenario).items() if name != "all"}
    return {"all": "All populations"} | shown


def _shown(view: View) -> tuple[str, ...]:
    return model_of(view.scenario).states if view["branches"] == "all" else (view["branches"],)


def _draw_diagram(view: View, found: Bifurcations) -> Content:
    reading, changes = changes_along(found)
    return Content(
        reading,
        bifurcation_diagram(found, _shown(view)),
        html.Ul([*map(html.Li, changes)], className="quiet") if changes else None,
        tip="Click to move it.",
        hints={"along_range": span_hint(view.span(found.parameter, "along_range"))},
    )


def _film(view: View, sweep: Sweep) -> dict[str, Any] | None:
    if not _detail(view).film_cells:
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
        tables.branches,
        (view.lasting, name, low, high, states),
        Chart("lines", tables.heading(name), (*map(tables.heading, states),), "branch"),
    )


DIAGRAM = Panel(
    recipe=_recipe,
    name="bifurcation",
    unforced=True,
    title="Bifurcations",
    shape="tall",
    draw=_draw_diagram,
    lacks=needs.EQUILIBRIA,
    tasks=lambda view: [Task(_followed, _question(view), quick=_detail(view).quick)],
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
            offers=_branches,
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
