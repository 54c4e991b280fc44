"""The model's equations, typeset."""

from functools import partial
from typing import Any

from dash import dcc

from hantadash.language.typeset import typeset
from hantadash.scenario import Scenario, model_of
from hantadash.web.jobs.tasks import fingerprint
from hantadash.web.panels.shared.base import Content, Panel
from hantadash.web.view.view import View

_SIDEBAR_WIDTH = 20


def equations(scenario: Scenario, width: int) -> Any:
    latex = typeset(model_of(scenario), width)
    # Markdown typesets only once, so other equations need another component.
    return dcc.Markdown(f"$$\n{latex}\n$$", mathjax=True, id=f"tex-{fingerprint(latex, width)}")


def _draw(width: int, view: View) -> Content:
    source = model_of(view.scenario).source
    after = f" After {source}." if source else ""
    return Content(f"D is the Caputo derivative.{after}", body=equations(view.scenario, width))


def equations_panel(name: str, width: int) -> Panel:
    return Panel(
        name=name,
        title="Equations",
        draw=partial(_draw, width),
        live=True,
        shape="text",
        inputs=lambda view: model_of(view.scenario),
    )


EQUATIONS = equations_panel("equations", _SIDEBAR_WIDTH)
