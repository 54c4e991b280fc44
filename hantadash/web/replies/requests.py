"""Reading what the page's scripts ask. Nothing in a request is trusted."""

import base64
import binascii
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from hantadash.analysis.axes import read_name
from hantadash.inputs import InputError
from hantadash.scenario import input_name, numbers_for
from hantadash.web.panels.registry import PANELS
from hantadash.web.panels.shared.base import Panel
from hantadash.web.state.links import read_view
from hantadash.web.view import uploads
from hantadash.web.view.view import View

Kind = TypeVar("Kind")
Request = dict[str, Any]


def malformed(message: str) -> InputError:
    return InputError("request", message)


def deeper_than(value: Request, levels: int) -> bool:
    """Whether its lists and objects nest further than that."""
    layer: list[Any] = [value]
    for _ in range(levels):
        members = (held.values() if isinstance(held, dict) else held for held in layer)
        layer = [item for held in members for item in held if isinstance(item, dict | list)]
        if not layer:
            return False
    return True


def part(request: Request, name: str, kind: type[Kind]) -> Kind:
    """A member of the request, or an empty one of its kind."""
    value = request.get(name)
    if value is not None and not isinstance(value, kind):
        raise malformed(f"The request's {name} must be a {kind.__name__}.")
    return kind() if value is None else value


def panel_named(name: object) -> Panel:
    if not isinstance(name, str) or name not in PANELS:
        raise malformed(f"panel must be one of {', '.join(PANELS)}.")
    return PANELS[name]


def panels_named(names: Iterable[object]) -> list[Panel]:
    return list({panel.name: panel for panel in map(panel_named, names)}.values())


def _is_number(value: object, low: float, high: float) -> bool:
    return isinstance(value, int | float) and low < value < high


def view_of(request: Request) -> View:
    view, packed = read_view(part(request, "state", dict)), part(request, "data", dict)
    held = part(request, "held", list)
    if held and (len(held) != 2 or not all(_is_number(end, 1e-300, 1e15) for end in held)):
        held = []
    return replace(view, data=uploads.unpack(packed) if packed else None, held=tuple(held))


def slider_of(request: Request, view: View) -> str:
    model = view.scenario.model
    sliders = {input_name(model, name): name for name in numbers_for(model)}
    return sliders[read_name("slider", request.get("slider"), sliders)]


def after_click(view: View, click: Request) -> View:
    panel, point = panel_named(click.get("panel")), (click.get("x"), click.get("y"))
    if not panel.click or not all(_is_number(value, -1e15, 1e15) for value in point):
        raise malformed("A click needs a panel that takes one, and two numbers.")
    panel.check(view.scenario)
    return read_view(view.state | panel.click(view, float(click["x"]), float(click["y"])))


def file_of(request: Request) -> bytes:
    try:
        return base64.b64decode(part(request, "file", str), validate=True)
    except (binascii.Error, ValueError):
        raise malformed("The request's file must be in base 64.") from None
