"""The Overview's two maps, over the pairs of parameters that matter for the model."""

from hantadash.analysis.stability.maps import order_can_matter, usual_planes
from hantadash.scenario import Scenario, inputs_for
from hantadash.web.panels.shared.base import Content, Panel
from hantadash.web.panels.shared.mapping import MAP_NEEDS, Plane, map_parts, plane_over
from hantadash.web.view.view import View


def _map_panel(name: str, index: int) -> Panel:
    def lacks(scenario: Scenario) -> str:
        one = "This model's rates have one parameter, so the other map shows all there is."
        return MAP_NEEDS(scenario) or ("" if index < len(usual_planes(scenario)) else one)

    def plane_of(view: View) -> Plane:
        return plane_over(view, *usual_planes(view.scenario)[index])

    def draw(view: View, picture: Content) -> Content:
        model, axes = view.scenario.model, usual_planes(view.scenario)[index]
        symbols = ", ".join(inputs_for(model)[axis].symbol(model) or axis for axis in axes)
        tip = "Click to move there."
        if index and not order_can_matter(view.scenario):
            tip = "The order does not change these maps."
        return Content(figure=picture.figure, tip=tip, title=f"What is stable over ({symbols})")

    return Panel(name=name, title="Stability map", draw=draw, lacks=lacks, **map_parts(plane_of))


PANELS = (_map_panel("competition_map", 0), _map_panel("harvest_map", 1))
