"""What every stability map on the page shares."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hantadash.analysis.axes import read_axes
from hantadash.analysis.cost import is_large
from hantadash.analysis.maps import axis_names, stability_map
from hantadash.analysis.progress import Progress, part_of
from hantadash.analysis.rests import at_rest
from hantadash.analysis.survey import stable_label
from hantadash.analysis.sweeps import Sweep
from hantadash.figures.maps import stability_figure, stability_film
from hantadash.figures.reels import each
from hantadash.figures.style import Figure
from hantadash.figures.words import mid_sentence, outcome
from hantadash.inputs import InputError
from hantadash.language.model import Model
from hantadash.models.catalogue import PAPERS
from hantadash.models.equilibria import Equilibrium
from hantadash.models.long_run import BOUNDARY
from hantadash.scenario import Scenario, is_typed, model_of
from hantadash.web.exports import recipes
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.base import Chart, Film, Marks, Recipe, clicked, without_rest
from hantadash.web.state.view import State, View

CELLS = 300
_FILM_CELLS, _TYPED_FILM_CELLS, _SHADED_FILM_CELLS = (128, 56), (48, 24), (32, 24)
# For a typed model, and for a large one.
_TYPED_CELLS, _FEW_CELLS = 200, 48
SEARCH_SECONDS = 30
# In operations times states. Any larger typed model would hold up the rest of a film.
_LARGEST_FILMED = 400
# A part of a film has so many different maps of a typed model. Neighbouring stops share one.
_TYPED_FILM_MAPS = 3
# Where an axis of harvest may end. They are few, so that the map seldom changes its scale.
_HARVEST_ENDS = (0.1, 0.25, 0.5, 0.75)


class Plane(NamedTuple):
    """Two inputs, and the range of each."""

    x: str
    x_span: tuple[float, float]
    y: str
    y_span: tuple[float, float]

    @property
    def names(self) -> tuple[str, str]:
        return self.x, self.y

    def axes(self, cells: int) -> tuple[tuple[str, Any], tuple[str, Any]]:
        return (self.x, np.linspace(*self.x_span, cells)), (
            self.y,
            np.linspace(*self.y_span, cells),
        )

    def click(self, scenario: Scenario, x: float, y: float) -> State:
        return clicked(scenario, self.x, x, self.x_span) | clicked(scenario, self.y, y, self.y_span)

    def recipe(self, kind: str, scenario: Scenario, cells: int) -> Recipe:
        return Recipe(
            recipes.regions,
            (kind, scenario, *self, cells),
            Chart("regions", self.x, (self.y,), "outcome"),
        )

    def marker(self, scenario: Scenario) -> dict[str, Any] | None:
        x, y = scenario[self.x], scenario[self.y]
        inside = self.x_span[0] <= x <= self.x_span[1] and self.y_span[0] <= y <= self.y_span[1]
        return {"x": x, "y": y} if inside else None


def _telling_span(scenario: Scenario, name: str, other: str) -> tuple[float, float] | None:
    """Nothing changes past the harvest that outruns the mice's growth, so a map ends soon after."""
    if is_typed(scenario) or name != "harvest" or other in ("birth", "death"):
        return None
    needed = max(1.2 * (scenario.birth - scenario.death), scenario.harvest)
    return next(((0.0, end) for end in _HARVEST_ENDS if needed <= end), None)


def plane_over(view: View, x: str, y: str, settings: tuple[str, str] = ("", "")) -> Plane:
    """`settings` hold the ranges that a user may have chosen."""
    across, up = (
        view.span(name, setting, _telling_span(view.scenario, name, other))
        for name, other, setting in zip((x, y), (y, x), settings, strict=True)
    )
    return Plane(x, across, y, up)


def telling_parameters(model: Model) -> list[str]:
    """Those that stand in the rates, unlike one that only times a pulse."""
    needed = {*model.graph.needed(model.rates)}
    return [name for name in model.parameters if model.places[name] in needed]


def usual_planes(scenario: Scenario) -> list[tuple[str, str]]:
    """The pairs of inputs most worth a map. A typed model may have fewer than two."""
    if not is_typed(scenario):
        return list(PAPERS[scenario.model].maps)
    names = telling_parameters(model_of(scenario))
    return [(names[0], other) for other in (*names[1:2], "order") if names]


def without_map(scenario: Scenario) -> str:
    """A `Panel.lacks`."""
    advice = "A map needs a parameter in the rates. Name one in the model, as in a = 0.1."
    return without_rest(scenario) or ("" if usual_planes(scenario) else advice)


def at_rest_apart_from(scenario: Scenario, *names: str) -> Scenario:
    """The order can change what is stable only in a typed model."""
    return at_rest(scenario, *names, *([] if is_typed(scenario) else ["order"]))


def is_filmed(scenario: Scenario) -> bool:
    model = model_of(scenario)
    return not is_typed(scenario) or model.operations * model.size <= _LARGEST_FILMED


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


def _cells(scenario: Scenario) -> int:
    return CELLS if not is_typed(scenario) else _FEW_CELLS if is_large(scenario) else _TYPED_CELLS


def _figure(
    scenario: Scenario, plane: Plane, colour: str, large: bool, progress: Progress
) -> Figure:
    progress = within_budget(progress)
    found = stability_map(
        scenario, *plane.axes(_cells(scenario)), progress=part_of(progress, 0, 0.7)
    )
    return stability_figure(found, colour, large=large, progress=part_of(progress, 0.7, 1))


def _here(scenario: Scenario, points: list[Equilibrium]) -> str:
    stable = [point for point in points if point.stable]
    if not is_typed(scenario):
        return outcome("+".join(point.label for point in stable) or BOUNDARY, scenario)
    if stable:
        return outcome(stable_label(model_of(scenario), [p.state for p in stable]), scenario)
    if any(point.one_of_many for point in points):
        return "The rest points form a line, so none is strictly stable"
    on_edge = any(point.stability == "boundary" for point in points)
    return outcome(BOUNDARY, scenario) if on_edge else "No stable rest point was found"


def map_parts(plane_of: Callable[[View], Plane], *, colour: str = "") -> dict[str, Any]:
    """The members of a Panel that make it a map. `colour` names the setting that colours it."""

    def question(view: View) -> tuple[Any, ...]:
        plane = plane_of(view)
        scenario = at_rest_apart_from(view.lasting, plane.x, plane.y)
        return scenario, plane, view[colour] if colour else "outcome", bool(colour)

    def marks(view: View, scenario: Scenario, points: list[Equilibrium]) -> Marks:
        marker = plane_of(view).marker(scenario)
        here = "You are at ◉" if marker else "You are off this map"
        # A drag may pass the end of the axis. The marker waits there until the map widens.
        dragged = not marker and not is_typed(scenario) and scenario.harvest > view.scenario.harvest
        if dragged and (marker := plane_of(view.at(scenario)).marker(scenario)):
            marker, here = marker | {"waits": True}, "At this harvest"
        return Marks(marker, f"{here}: {mid_sentence(_here(scenario, points))}.")

    def film(view: View, sweep: Sweep) -> dict[str, Any] | None:
        shade = question(view)[2]
        typed = is_typed(view.scenario)
        # A typed model's maps take long enough to hold up the Overview's curves.
        if not is_filmed(view.scenario) or (typed and (shade != "outcome" or not colour)):
            return None
        # Each stop has the ranges that it will settle on, cut from a map that holds them all.
        planes = [plane_of(view if typed else view.at(stop)) for stop in sweep.scenarios]
        plane = max(planes, key=lambda one: (one.x_span[1], one.y_span[1]))
        cells = (
            _TYPED_FILM_CELLS
            if typed
            else _FILM_CELLS
            if shade == "outcome"
            else _SHADED_FILM_CELLS
        )
        x, y = read_axes(
            view.scenario,
            plane.axes(cells[0])[0],
            plane.axes(cells[1])[1],
            axis_names(view.scenario),
        )
        stops, shared = sweep.lasting, math.ceil(len(sweep) / _TYPED_FILM_MAPS) if typed else 1
        middles = (min(at - at % shared + shared // 2, len(stops) - 1) for at in range(len(stops)))
        figure = stability_film([stops[at] for at in middles], x, y, shade)
        figure["layout"]["xaxis"]["range"] = each([list(one.x_span) for one in planes])
        figure["layout"]["yaxis"]["range"] = each([list(one.y_span) for one in planes])
        return {"figure": figure}

    return {
        "unforced": True,
        "recipe": lambda view: plane_of(view).recipe(
            "stability_map", view.lasting, _cells(view.scenario)
        ),
        "inputs": question,
        "tasks": lambda view: [Task(_figure, question(view), quick=not is_typed(view.scenario))],
        "marks": marks,
        "film": Film(film, every=4, seconds=2e-4, axes=lambda view: plane_of(view).names),
        "click": lambda view, x, y: view.made_lasting(plane_of(view).click(view.scenario, x, y)),
    }
