"""The model's equations, typeset."""

from dash import dcc

from hantadash.models.catalogue import model_of, typeset
from hantadash.web.panels.base import Content, Panel
from hantadash.web.state.view import View


def _draw(view: View) -> Content:
    return Content(
        f"D is the Caputo derivative. After {model_of(view.scenario).source}.",
        body=dcc.Markdown(f"$$\n{typeset(view.scenario)}\n$$", mathjax=True),
    )


EQUATIONS = Panel(
    name="equations",
    title="Equations",
    draw=_draw,
    live=True,
    shape="text",
    inputs=lambda view: typeset(view.scenario),
)
