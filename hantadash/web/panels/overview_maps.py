"""The Overview's two maps, over the pairs of parameters that matter for the model."""

from hantadash.figures.style import Figure
from hantadash.models.catalogue import PAPERS
from hantadash.scenario import INPUTS
from hantadash.web.panels.base import Content, Panel
from hantadash.web.panels.mapping import Plane, map_parts
from hantadash.web.state.view import View


def _map_panel(name: str, index: int, tip: str) -> Panel:
    def plane_of(view: View) -> Plane:
        x, y = PAPERS[view.scenario.model].maps[index]
        return Plane(x, view.span(x), y, view.span(y))

    def draw(view: View, figure: Figure) -> Content:
        scenario = view.scenario
        symbols = ", ".join(
            INPUTS[axis].symbol(scenario.model) for axis in PAPERS[scenario.model].maps[index]
        )
        return Content(figure=figure, tip=tip, title=f"What is stable over ({symbols})")

    return Panel(name=name, title="Stability map", draw=draw, **map_parts(plane_of))


PANELS = (
    _map_panel("competition_map", 0, "Click to move there."),
    _map_panel("harvest_map", 1, "The order does not change these maps."),
)
