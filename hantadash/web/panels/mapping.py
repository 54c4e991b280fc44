"""What every stability map on the page shares."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hantadash.analysis.axes import read_axes
from hantadash.analysis.maps import StabilityMap, stability_map
from hantadash.analysis.progress import Progress
from hantadash.analysis.sweeps import Sweep
from hantadash.figures.maps import stability_figure, stability_film
from hantadash.figures.style import Figure
from hantadash.figures.words import mid_sentence, outcome
from hantadash.models.equilibria import Equilibrium
from hantadash.models.long_run import BOUNDARY
from hantadash.scenario import Scenario, parameters_of, reduced
from hantadash.web.exports import recipes
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.base import Chart, Film, Marks, Recipe, clicked
from hantadash.web.state.view import State, View

CELLS = 300
_FILM_CELLS = (128, 56)


class Plane(NamedTuple):
    """Two inputs, and the range of each."""

    x: str
    x_span: tuple[float, float]
    y: str
    y_span: tuple[float, float]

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


def map_over(scenario: Scenario, plane: Plane) -> StabilityMap:
    return stability_map(scenario, *plane.axes(CELLS))


def _figure(scenario: Scenario, plane: Plane, colour: str, large: bool, _: Progress) -> Figure:
    return stability_figure(map_over(scenario, plane), colour, large=large)


def map_parts(plane_of: Callable[[View], Plane], *, colour: str = "") -> dict[str, Any]:
    """The members of a Panel that make it a map. `colour` names the setting that colours it."""

    def question(view: View) -> tuple[Any, ...]:
        plane = plane_of(view)
        scenario = reduced(view.lasting, drop=("order", plane.x, plane.y))
        return scenario, plane, view[colour] if colour else "outcome", bool(colour)

    def marks(view: View, scenario: Scenario, points: list[Equilibrium]) -> Marks:
        label = "+".join(point.label for point in points if point.stable) or BOUNDARY
        marker = plane_of(view).marker(scenario)
        here = "You are at ◉" if marker else "You are off this map"
        return Marks(marker, f"{here}: {mid_sentence(outcome(label, scenario))}.")

    def film(view: View, sweep: Sweep) -> dict[str, Any]:
        _, plane, shade, _ = question(view)
        cells = _FILM_CELLS if shade == "outcome" else (32, 24)
        x, y = read_axes(
            view.scenario, plane.axes(cells[0])[0], plane.axes(cells[1])[1], parameters_of()
        )
        return {"figure": stability_film(sweep.lasting, x, y, shade)}

    return {
        "unforced": True,
        "recipe": lambda view: plane_of(view).recipe("stability_map", view.lasting, CELLS),
        "inputs": question,
        "tasks": lambda view: [Task(_figure, question(view), quick=True)],
        "marks": marks,
        "film": Film(film, every=4, seconds=2e-4),
        "click": lambda view, x, y: view.made_lasting(plane_of(view).click(view.scenario, x, y)),
    }
