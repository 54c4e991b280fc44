"""The Overview's two maps, over the pairs of parameters that matter for the model."""

from hantadash.figures.style import Figure
from hantadash.scenario import Scenario, inputs_for, is_typed
from hantadash.web.panels.base import Content, Panel
from hantadash.web.panels.mapping import Plane, map_parts, plane_over, usual_planes, without_map
from hantadash.web.state.view import View

_CLICK = "Click to move there."


def _map_panel(name: str, index: int, published_tip: str) -> Panel:
    def lacks(scenario: Scenario) -> str:
        one = "This model's rates have one parameter, so the other map shows all there is."
        return without_map(scenario) or ("" if index < len(usual_planes(scenario)) else one)

    def plane_of(view: View) -> Plane:
        return plane_over(view, *usual_planes(view.scenario)[index])

    def draw(view: View, figure: Figure) -> Content:
        model, axes = view.scenario.model, usual_planes(view.scenario)[index]
        symbols = ", ".join(inputs_for(model)[axis].symbol(model) or axis for axis in axes)
        tip = _CLICK if is_typed(view.scenario) else published_tip
        return Content(figure=figure, tip=tip, title=f"What is stable over ({symbols})")

    return Panel(name=name, title="Stability map", draw=draw, lacks=lacks, **map_parts(plane_of))


PANELS = (
    _map_panel("competition_map", 0, _CLICK),
    _map_panel("harvest_map", 1, "The order does not change these maps."),
)
