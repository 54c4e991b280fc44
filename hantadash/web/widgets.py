"""Controls, made from the inputs' declarations. `assets/js/controls.js` gives them life.

A control carries its input's name in `data-name`. `data-when` says when it shows, `data-set` what a
button changes, and `data-open` the link that a button opens. In `data-when`, "acting" stands for
`registry.acting` of the model.
"""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, cast

from dash import html

from hantadash.inputs import Choice, Input, Number, number_text
from hantadash.language.built_in import GALLERY, PUBLISHED
from hantadash.scenario import DEFAULTS, INPUTS
from hantadash.web.view.settings import (
    Menu,
    Moment,
    Offered,
    Several,
    Span,
    Starts,
    Switch,
    Text,
    When,
)
from hantadash.web.view.stops import stops_of


def attributes(**values: Any) -> dict[str, Any]:
    """HTML attributes with hyphens. Mappings become JSON, and empty values are left out."""
    return {
        name.replace("_", "-"): json.dumps(value) if isinstance(value, Mapping) else value
        for name, value in values.items()
        if value
    }


def _shown(when: When | None, acting: str = "") -> dict[str, Any]:
    return attributes(data_when={**(when or {}), **({"acting": [acting]} if acting else {})})


def button(
    text: Any, changes: Mapping[str, str] | None = None, *, kind: str = "", **details: Any
) -> Any:
    return html.Button(
        text, type="button", className=kind, **attributes(data_set=changes, **details)
    )


def _label(name: str, spec: Input) -> Any:
    letter = spec.symbol(DEFAULTS["model"])
    symbol: list[Any] = [" ", html.I(letter, className="symbol")] if letter else []
    return html.Label([spec.label, *symbol], htmlFor=f"input-{name}", id=f"label-{name}")


def plain_input(**html_attributes: str) -> Any:
    """The place for a plain <input>, which `dash.html` lacks.

    `dcc.Slider` and `dcc.Input` pass each change through Dash's store, which halves the frame rate.
    """
    return html.Span(**attributes(data_input=html_attributes))


def _is_positive(spec: Number | Moment) -> bool:
    """A phone's decimal keys have no minus."""
    return isinstance(spec, Moment) or spec.span[0] >= 0


def _box(name: str, spec: Input) -> Any:
    # A number box would read "0,7" as 7, so the text goes to the server as it was typed.
    details = {
        "aria-describedby": f"help-{name} fault-{name}" if name in INPUTS else f"fault-{name}"
    }
    keys = "decimal" if isinstance(spec, Number | Moment) and _is_positive(spec) else "text"
    return plain_input(
        id=f"input-{name}", type="text", inputmode=keys, autocomplete="off", **details
    )


def _select(name: str, spec: Choice | Offered) -> Any:
    """The description of the model fills a `Menu`."""
    fixed = spec.options if isinstance(spec, Choice) else {}
    options = [html.Option(text, value=value) for value, text in fixed.items()]
    return html.Select(options, id=f"input-{name}")


def slider_ends(spec: Number) -> dict[str, str]:
    assert spec.slider
    low, *_, high = map(math.log10, spec.span) if spec.logarithmic else stops_of(spec)
    ends = map(number_text, (low, high, spec.slider[2]))
    return dict(zip(("min", "max", "step"), ends, strict=True))


def _slider(name: str, spec: Number) -> Any:
    names = {"aria-labelledby": f"label-{name}", "aria-describedby": f"help-{name}"}
    return plain_input(id=f"slider-{name}", type="range", **slider_ends(spec), **names)


def _fault(name: str) -> Any:
    return html.P(id=f"fault-{name}", className="fault", role="alert")


def scenario_control(name: str, spec: Input, when: When | None = None) -> Any:
    """A name, a symbol, a box, a slider, a unit and a line of help."""
    if isinstance(spec, Number):
        unit = html.Span(spec.unit, className="unit")
        play = button(
            None,
            kind="play",
            data_do="play",
            aria_label=f"Sweep {spec.label}",
            aria_pressed="false",
            title="Sweep",
        )
        parts = [
            _label(name, spec),
            unit,
            _box(name, spec),
            html.Div([_slider(name, spec), play], className="track"),
        ]
    else:
        assert isinstance(spec, Choice)
        parts = [_label(name, spec), _select(name, spec)]
    parts += [html.P(spec.help, id=f"help-{name}", className="help"), _fault(name)]
    shown = _shown(when, name if name in INPUTS else "")
    return html.Div(parts, className="control", **attributes(data_name=name), **shown)


def setting_control(
    name: str, spec: Input, when: When | None = None, clears: str = "", suffix: str = ""
) -> Any:
    """A compact control for a toolbar.

    A second one for the same input needs a `suffix` for its ids.
    """
    depends = isinstance(spec, Menu) or (isinstance(spec, Switch) and spec.serves)
    shown = _shown(when, name if depends else "")
    marks = attributes(data_name=name, data_clears=clears, title=spec.help) | shown
    if isinstance(spec, Switch):
        return html.Button(
            spec.label, type="button", className="toggle", id=f"input-{name}", **marks
        )
    if isinstance(spec, Starts):
        return button(spec.label, {name: ""}, data_when={name: ["*"]})
    if isinstance(spec, Several):
        caption = html.Span(spec.label, id=f"label-{name}")
        return html.Div(
            [caption],
            className="setting several",
            role="group",
            **attributes(aria_labelledby=f"label-{name}"),
            **marks,
        )
    name += suffix
    entry = _select(name, spec) if isinstance(spec, Choice | Offered) else _box(name, spec)
    kind = {Span: "setting span", Text: "setting span text"}.get(type(spec), "setting")
    return html.Div([_label(name, spec), entry, _fault(name)], className=kind, **marks)


def model_menu() -> Any:
    """`assets/js/model/editor.js` acts on all but the published models."""
    titles = cast(Choice, INPUTS["model"]).options
    groups = [
        html.Optgroup([html.Option(titles[key], value=key) for key in keys], label=label)
        for label, keys in (("Published", PUBLISHED), ("Gallery", GALLERY))
    ]
    menu = html.Select([*groups, html.Option("Your own…", value="~")], id="input-model")
    return html.Div(
        [_label("model", INPUTS["model"]), menu, _fault("model")],
        className="setting",
        **attributes(data_name="model", title=INPUTS["model"].help),
    )


def table(
    headings: Sequence[Any], rows: Iterable[Sequence[Any]], caption: str, kind: str = ""
) -> Any:
    """The first cell of each row is its heading. It scrolls within itself on a narrow screen."""
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    body = [html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows]
    frame = attributes(role="group", aria_label=caption, tabIndex="0")
    return html.Div(
        html.Table([head, html.Tbody(body)], className=kind), className="table", **frame
    )
