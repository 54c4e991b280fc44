"""The Model tab: the model's text, and what follows from it."""

from dataclasses import replace
from typing import Any

from dash import html

from hantadash.language.expressions import FUNCTIONS
from hantadash.scenario import model_of
from hantadash.web.panels.model import flows
from hantadash.web.panels.model.equations import equations_panel
from hantadash.web.panels.shared import series
from hantadash.web.panels.shared.base import Content, Panel, Tab
from hantadash.web.view.view import View
from hantadash.web.widgets import attributes, button
from hantadash.words.amounts import counted
from hantadash.words.grammar import listed, sentences
from hantadash.words.names import guesses

_EQUATIONS_WIDTH = 44
_LINES = {
    'a = 0.1 in [0, 1] "Contact"': "A parameter, with a slider. Range and label are optional.",
    "S(0) = 8": "A state and its start, with the same options.",
    "N = S + I": "A derived quantity, which can be plotted.",
    "S -> I: a * S * I": "A flow, at its whole rate. A side may be empty, or a sum such as 2 P.",
    "G' = I - G": "A state given by its equation, in place of flows.",
    "infected: E, I": "The states that carry infection, for R0 and the verdict.",
    'hosts: S, E, I "mice"': "One population, and the word for its members.",
    "stays: G": "The states that do not move on a landscape.",
    "order = 1": "The model's own default for the order. So is months = 365 for the horizon.",
    "S(0) = N0 - seeds": "A start that follows from parameters.",
    "holling(x, half) = x / (half + x)": "A function.",
    "time: days": "The unit of time, if it is not months.",
    "# A title": "A comment. One in the first line names the model.",
}


def _editor() -> list[Any]:
    """assets/js/model/editor.js gives it life. No reply of the server draws over it."""
    box = html.Textarea(
        id="model-text",
        readOnly="readOnly",
        wrap="off",
        spellCheck="false",
        **attributes(aria_label="The model's text", aria_describedby="model-said"),
    )
    numbers = html.Div(id="model-lines", **attributes(aria_hidden="true"))
    buttons = [
        button("Edit a copy", kind="primary", id="model-copy"),
        button("New model", id="model-new"),
        button("Bring back my text", id="model-back", hidden=True),
        button("Go to the line", id="model-fault", hidden=True),
    ]
    return [
        html.Div([numbers, box], id="editor"),
        html.Div([html.Div(id="model-said", role="status"), *buttons], id="model-bar"),
    ]


def _draw_size(view: View) -> Content:
    model = model_of(view.scenario)
    sizes = {"state": model.size, "parameter": len(model.parameters), "flow": len(model.flows)}
    parts = [counted(size, name, f"{name}s") for name, size in sizes.items() if size]
    words = sentences(f"The running model has {listed(parts)}.", guesses(model))
    return Content(body=html.P(words, className="quiet"))


def _draw_help(_: View) -> Content:
    lines = [
        part
        for line, words in _LINES.items()
        for part in (html.Dt(html.Code(line)), html.Dd(words))
    ]
    notes = (
        f"Expressions have + − * / ^, brackets, t, order, pi and the functions "
        f"{listed(FUNCTIONS)}. pulse(start, length) is 1 during that span, and else 0.",
        "Seasons and the wet spell act on a parameter named capacity, and the campaign on one "
        "named harvest.",
        "A slider keeps its value through an edit, unless you edit that value in the text.",
    )
    return Content("Lines come in any order.", body=[html.Dl(lines), *map(html.P, notes)])


TAB = Tab(
    name="model",
    title="Model",
    panels=(
        Panel(
            name="editor",
            title="Text",
            shape="text",
            live=True,
            draw=_draw_size,
            inputs=lambda view: model_of(view.scenario),
            fixture=_editor,
        ),
        replace(series.PANEL, name="model_series", settings={}),
        flows.PANEL,
        # Fetched after the frame, so that typesetting does not hold up the plot of an edit.
        replace(equations_panel("model_equations", _EQUATIONS_WIDTH), live=False),
        Panel(
            name="language",
            title="How to write a model",
            shape="text",
            live=True,
            draw=_draw_help,
            inputs=lambda _: (),
        ),
    ),
)
