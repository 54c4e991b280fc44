"""The map's player and its tools. `assets/js/space/` gives them life."""

from typing import Any

from dash import html

from hantadash.web.widgets import attributes, button, plain_input

# By the letter that a stroke begins with. Inspect paints nothing.
_TOOLS = {
    "i": "Inspect",
    "h": "Good habitat",
    "p": "Poor habitat",
    "t": "Trap",
    "c": "Clear traps",
    "r": "Release infected",
}
_KEY = {
    "good": "Good habitat",
    "above": "Above the critical capacity",
    "trapped": "Trapped",
    "probe": "Inspected",
}
_KEYBOARD = (
    "Arrow keys move the cursor, finely with Shift. Space or Enter uses the tool; "
    "hold it down to draw a line."
)


def _stage() -> Any:
    details = attributes(aria_label="Map", aria_describedby="land-keys")
    canvas = html.Canvas(id="land-map", role="application", tabIndex="0", **details)
    scale = html.Div(id="land-scale", role="img", **attributes(aria_label="Colour scale"))
    return html.Div([canvas, scale], id="land-stage")


def _clock() -> Any:
    return html.Div(
        [
            button("Play", id="land-play"),
            plain_input(type="range", id="land-time", max="100", **{"aria-label": "Time"}),
            html.Span(id="land-now"),
        ],
        id="land-clock",
    )


def _tools() -> Any:
    tools = [
        button(title, kind="toggle", data_tool=letter, aria_pressed=str(letter == "i").lower())
        for letter, title in _TOOLS.items()
    ]
    brush = [
        html.Label("Brush", htmlFor="land-brush"),
        plain_input(type="range", id="land-brush", min="2", max="24", value="6"),
        button("Clear painting", id="land-clear"),
    ]
    return html.Div(
        [
            html.Div(tools, className="tools", role="group", **attributes(aria_label="Tool")),
            html.Div(brush, className="setting"),
            html.P(id="land-full", className="fault", role="alert"),
        ],
        id="land-tools",
    )


def _key() -> Any:
    marks = [html.Li(words, **attributes(data_mark=mark)) for mark, words in _KEY.items()]
    return html.Div(
        [
            html.B(id="land-label"),
            html.Ul(marks),
            html.P(_KEYBOARD, id="land-keys", className="help"),
            html.P(id="land-said", role="status"),
        ],
        id="land-key",
    )


def land_fixture() -> list[Any]:
    parts = html.Div([_stage(), _clock(), _tools(), _key()])
    return [html.Div(parts, id="land")]
