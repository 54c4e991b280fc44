"""What every stability map on the page shares."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hantadash.analysis import needs
from hantadash.analysis.axes import GivenAxis, read_axes
from hantadash.analysis.cost import Detail, detail_for
from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.progress import Progress, part_of
from hantadash.analysis.stability.maps import (
    at_rest_along,
    axis_names,
    stability_map,
    telling_span,
    usual_planes,
)
from hantadash.figures.long_run.maps import stability_figure, stability_film
from hantadash.figures.shared.film_encoding import each
from hantadash.inputs import InputError
from hantadash.outcomes import Equilibrium
from hantadash.scenario import Scenario, inputs_for, model_of
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import Chart, Content, Film, Marks, Recipe, clicked
from hantadash.web.recipes import tables
from hantadash.web.view.view import State, View
from hantadash.words.grammar import mid_sentence
from hantadash.words.regions import here, map_reading

SEARCH_SECONDS = 30


class Plane(NamedTuple):
    """Two inputs, and the range of each."""

    x: str
    x_span: tuple[float, float]
    y: str
    y_span: tuple[float, float]

    @property
    def names(self) -> tuple[str, str]:
        return self.x, self.y

    @property
    def ranges(self) -> tuple[GivenAxis, GivenAxis]:
        return (self.x, self.x_span), (self.y, self.y_span)

    def axes(self, cells: int) -> tuple[GivenAxis, GivenAxis]:
        return (self.x, np.linspace(*self.x_span, cells)), (
            self.y,
            np.linspace(*self.y_span, cells),
        )

    def click(self, scenario: Scenario, x: float, y: float) -> State:
        return clicked(scenario, self.x, x, self.x_span) | clicked(scenario, self.y, y, self.y_span)

    def recipe(self, kind: str, scenario: Scenario, cells: int) -> Recipe:
        return Recipe(
            tables.regions,
            (kind, scenario, *self, cells),
            Chart("regions", self.x, (self.y,), "outcome"),
        )

    def marker(self, scenario: Scenario) -> dict[str, Any] | None:
        x, y = scenario[self.x], scenario[self.y]
        inside = self.x_span[0] <= x <= self.x_span[1] and self.y_span[0] <= y <= self.y_span[1]
        return {"x": x, "y": y} if inside else None


def plane_over(view: View, x: str, y: str, settings: tuple[str, str] = ("", "")) -> Plane:
    """`settings` hold the ranges that a user may have chosen."""
    across, up = (
        view.span(name, setting, telling_span(view.scenario, name, other))
        for name, other, setting in zip((x, y), (y, x), settings, strict=True)
    )
    return Plane(x, across, y, up)


def _a_parameter(scenario: Scenario) -> str:
    advice = "A map needs a parameter in the rates. Name one in the model, as in a = 0.1."
    return "" if usual_planes(scenario) else advice


MAP_NEEDS = needs.Needs(needs.EQUILIBRIA, _a_parameter)


def within_budget(progress: Progress) -> Progress:
    deadline = time.monotonic() + SEARCH_SECONDS

    def watched(fraction: float) -> None:
        if time.monotonic() > deadline:
            raise InputError(
                "model",
                f"The search for this model's rest points took over {SEARCH_SECONDS} seconds. "
                "Try fewer states, or run it in Python, where there is no limit.",
            )
        progress(fraction)

    return watched


def _picture(
    scenario: Scenario, plane: Plane, colour: str, large: bool, progress: Progress
) -> Content:
    progress, cells = within_budget(progress), detail_for(scenario, plane.ranges).cells["outcome"]
    found = stability_map(scenario, *plane.axes(cells), progress=part_of(progress, 0, 0.7))
    figure = stability_figure(found, colour, large=large, progress=part_of(progress, 0.7, 1))
    return Content(map_reading(found, colour), figure)


def map_parts(plane_of: Callable[[View], Plane], *, colour: str = "") -> dict[str, Any]:
    """The members of a Panel that make it a map. `colour` names the setting that colours it."""

    def detail(view: View) -> Detail:
        return detail_for(view.lasting, plane_of(view).ranges)

    def question(view: View) -> tuple[Scenario, Plane, str, bool]:
        plane = plane_of(view)
        scenario = at_rest_along(view.lasting, *plane.ranges)
        return scenario, plane, view[colour] if colour else "outcome", bool(colour)

    def marks(view: View, scenario: Scenario, points: list[Equilibrium]) -> Marks:
        marker = (plane := plane_of(view)).marker(scenario)
        where = "You are at ◉" if marker else "You are off this map"
        # A drag may pass the end of the axis. The marker waits there until the map widens.
        dragged = [name for name in plane.names if scenario[name] != view.lasting[name]]
        if dragged and not marker and (marker := plane_of(view.at(scenario)).marker(scenario)):
            label = inputs_for(scenario.model)[dragged[0]].label
            marker, where = marker | {"waits": True}, f"At this {mid_sentence(label)}"
        return Marks(marker, f"{where}: {here(model_of(scenario), points)}.")

    def film(view: View, sweep: Sweep) -> dict[str, Any] | None:
        shade, affordable = question(view)[2], detail(view)
        # Slow maps would hold up the Overview's curves.
        if not (cells := affordable.film_cells.get(shade)) or not (affordable.quick or colour):
            return None
        # Each stop has the ranges that it will settle on, cut from a map that holds them all.
        planes = [plane_of(view.at(stop)) for stop in sweep.scenarios]
        plane = max(planes, key=lambda one: (one.x_span[1], one.y_span[1]))
        x, y = read_axes(
            view.scenario,
            plane.axes(cells[0])[0],
            plane.axes(cells[1])[1],
            axis_names(view.scenario),
        )
        stops, shared = sweep.lasting, math.ceil(len(sweep) / affordable.film_maps)
        middles = (min(at - at % shared + shared // 2, len(stops) - 1) for at in range(len(stops)))
        figure = stability_film([stops[at] for at in middles], x, y, shade)
        figure["layout"]["xaxis"]["range"] = each([list(one.x_span) for one in planes])
        figure["layout"]["yaxis"]["range"] = each([list(one.y_span) for one in planes])
        return {"figure": figure}

    return {
        "unforced": True,
        "recipe": lambda view: plane_of(view).recipe(
            "stability_map", view.lasting, detail(view).cells["outcome"]
        ),
        "inputs": question,
        "tasks": lambda view: [Task(_picture, question(view), quick=detail(view).quick)],
        "marks": marks,
        "film": Film(film, every=4, seconds=2e-4, axes=lambda view: plane_of(view).names),
        "click": lambda view, x, y: view.made_lasting(plane_of(view).click(view.scenario, x, y)),
    }
