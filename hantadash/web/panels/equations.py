"""The model's equations, typeset."""

from functools import partial
from typing import Any

from dash import dcc

from hantadash.language.typeset import typeset
from hantadash.models.catalogue import PAPERS
from hantadash.scenario import INPUTS, Scenario, is_typed, model_of, parameters_of
from hantadash.web.jobs.tasks import fingerprint
from hantadash.web.panels.base import Content, Panel
from hantadash.web.state.view import View

_SIDEBAR_WIDTH = 20
_SUBSCRIPTS = str.maketrans({"₁": "_1", "₂": "_2"})


def _symbols(scenario: Scenario) -> dict[str, str]:
    """A published model keeps its paper's own."""
    if is_typed(scenario):
        return {}
    names = parameters_of(scenario.model)
    own = {name: INPUTS[name].symbol(scenario.model).translate(_SUBSCRIPTS) for name in names}
    return own | PAPERS[scenario.model].symbols


def equations(scenario: Scenario, width: int) -> Any:
    latex = typeset(model_of(scenario), _symbols(scenario), width)
    # Markdown typesets only once, so other equations need another component.
    return dcc.Markdown(f"$$\n{latex}\n$$", mathjax=True, id=f"tex-{fingerprint(latex, width)}")


def _draw(width: int, view: View) -> Content:
    scenario = view.scenario
    source = "" if is_typed(scenario) else f" After {PAPERS[scenario.model].source}."
    return Content(f"D is the Caputo derivative.{source}", body=equations(scenario, width))


def equations_panel(name: str, width: int) -> Panel:
    return Panel(
        name=name,
        title="Equations",
        draw=partial(_draw, width),
        live=True,
        shape="text",
        inputs=lambda view: (view.scenario.model, model_of(view.scenario)),
    )


EQUATIONS = equations_panel("equations", _SIDEBAR_WIDTH)
