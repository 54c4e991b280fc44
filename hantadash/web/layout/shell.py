"""The page's fixed layout: header, sidebar, verdict, tabs and the frames of the panels."""

import json
from collections.abc import Sequence
from typing import Any

from dash import html

from hantadash.analysis.spatial.habitat import Paint
from hantadash.figures.shared.style import DARK
from hantadash.language.built_in import GALLERY, NEW_MODEL
from hantadash.scenario import DEFAULTS, INPUTS, NUMBERS, SCHEMES, names_in
from hantadash.teaching.glossary import entries
from hantadash.teaching.lessons import LESSONS
from hantadash.teaching.presets import PRESETS
from hantadash.web.layout.dialogs import dialogs, header
from hantadash.web.panels.lessons.guide import GUIDE
from hantadash.web.panels.model.equations import EQUATIONS
from hantadash.web.panels.overview.welcome import WELCOME
from hantadash.web.panels.registry import PANELS, QUESTIONS, SETTINGS, TABS, acting
from hantadash.web.panels.shared.base import Panel, Tab
from hantadash.web.view.pins import SLOTS, ScenarioText
from hantadash.web.view.settings import Place, When
from hantadash.web.widgets import attributes, button, scenario_control, setting_control

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="assets/icon.svg">{%css%}</head>
<body><noscript>Hantadash needs JavaScript.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""

_TOO_LONG = "This view is too long for a link, so the address bar leaves out part of it."

_GROUPS = {
    "people": "People",
    "rates": "Rates",
    "start": "Start",
    "environment": "Changing environment",
    "solver": "Horizon and accuracy",
}

_WHEN: dict[str, When] = {
    "step": {"scheme": [name for name in SCHEMES if name != "auto"]},
    "theta": {"scheme": ["theta"]},
    "tolerance": {"scheme": ["auto"]},
}


def _controls(group: str) -> list[Any]:
    return [
        scenario_control(name, spec, _WHEN.get(name))
        for name, spec in INPUTS.items()
        if spec.group == group
    ]


def _panel_body(panel: Panel) -> list[Any]:
    return [
        html.Div(className="key"),
        html.Div(
            [
                html.Div(className="here", hidden=True),
                html.Div(className="plot", role="img"),
                html.Canvas(className="sketch", hidden=True),
            ],
            className="canvas",
            hidden="text" in panel.shape,
        ),
        html.P(
            [
                html.Span(className="badge"),
                html.Span(className="words"),
                html.Span(className="tip"),
            ],
            className="reading",
        ),
        html.Div(id=f"body-{panel.name}", className="body"),
    ]


def _rates_note() -> Any:
    words: list[Any] = [
        "Rates are per month",
        html.Sup("q"),
        ", where q is the order. Below order 1, a result therefore depends on the unit of time.",
    ]
    return html.P(words, className="help")


def _fold(group: str) -> Any:
    before = {"rates": [_rates_note()], "start": [html.Div(id="controls-start")]}
    return html.Details(
        [html.Summary(_GROUPS[group]), *before.get(group, []), *_controls(group)],
        **attributes(data_when={"acting": names_in(group)} if group != "start" else None),
    )


def _sidebar() -> Any:
    """The script puts a model's own controls in "controls-own", "-folds" and "-start"."""
    *sliders, scheme = _controls("main")
    own = html.Div([html.Div(id="controls-own"), _rates_note()], id="own")
    folds = [_fold(group) for group in _GROUPS]
    equations = html.Div(_panel_body(EQUATIONS), **attributes(data_panel=EQUATIONS.name))
    folds.append(html.Details([html.Summary(EQUATIONS.title), equations]))
    caveat = html.P(
        "Teaching models with hypothetical parameters, not forecasts.", className="caveat"
    )
    chooser = html.Details(
        [html.Summary("Sliders"), setting_control("sliders", SETTINGS["sliders"])], id="chooser"
    )
    return html.Aside(
        [*sliders, own, scheme, html.Div(id="controls-folds"), *folds, chooser, caveat],
        id="sidebar",
        **attributes(aria_label="Scenario"),
    )


def _panel_tools(panel: Panel) -> list[Any]:
    """An axis and its range stay together on one line."""
    controls = {
        name: setting_control(name, spec, panel.when.get(name), panel.clears.get(name, ""))
        for name, spec in panel.settings.items()
        if not isinstance(spec, ScenarioText)
    }
    for name, span in panel.clears.items():
        controls[name] = html.Div([controls[name], controls.pop(span)], className="pair")
    return list(controls.values())


def _panel(panel: Panel) -> Any:
    tools = _panel_tools(panel)
    tools.append(button("Reset zoom", data_do="unzoom", hidden=True))
    enlarge: dict[str, Any] = {
        "aria_label": f"Enlarge {panel.title}",
        "aria_pressed": "false",
        "title": "Enlarge",
    }
    tools.append(button(None, kind="enlarge", data_do="enlarge", **enlarge))
    heading = html.H2(panel.title, id=f"title-{panel.name}")
    status = html.Div(
        [
            html.Span(className="doing"),
            html.Progress(max="1", **attributes(aria_label=f"Progress of {panel.title}")),
            button("Cancel", data_do="cancel"),
            button("Run again", data_do="resume"),
        ],
        className="status",
    )
    return html.Section(
        [
            html.Div([heading, *tools], className="toolbar"),
            status,
            *panel.fixture(),
            *_panel_body(panel),
        ],
        className=f"panel {panel.shape}-shape",
        tabIndex="-1",
        **attributes(
            data_when=panel.shown, data_panel=panel.name, aria_labelledby=f"title-{panel.name}"
        ),
    )


def _shared_settings(tab: Tab) -> list[Any]:
    """A row for each group of settings."""
    rows: dict[str, list[Any]] = {}
    # The map's own tools set these two kinds.
    for name, spec in ((n, s) for n, s in tab.settings.items() if not isinstance(s, Paint | Place)):
        rows.setdefault(spec.group, []).append(setting_control(name, spec, tab.when.get(name)))
    for name in tab.repeats:
        rows[""].append(setting_control(name, INPUTS[name], suffix=f"-{tab.name}"))
    return [
        html.Div([html.B(group), *controls], role="group", **attributes(aria_label=group))
        if group
        else html.Div(controls)
        for group, controls in rows.items()
    ]


def _welcome() -> Any:
    """assets/js/welcome/story.js shows it, unless it was folded away."""
    moves = [
        button("Start a lesson", kind="primary", data_open=f"lesson={next(iter(LESSONS))}"),
        button("Hide the story", kind="fold"),
    ]
    return html.Section(
        [
            *_panel_body(WELCOME),
            html.Div(className="diagram", role="img", hidden=True),
            html.Div(moves, className="ways"),
        ],
        id="welcome",
        hidden=True,
        **attributes(data_panel=WELCOME.name, aria_label=WELCOME.title),
    )


def _unfold() -> Any:
    """There is one beside the tabs, and one at the foot of the Overview for a phone."""
    return button("Show the story", kind="unfold", hidden=True)


def _tab_page(tab: Tab) -> Any:
    toolbar = [html.Div(_shared_settings(tab), className="toolbar shared")] if tab.settings else []
    parts = [*toolbar, *map(_panel, tab.panels)]
    return html.Div(
        [_welcome(), *parts, _unfold()] if tab.name == "overview" else parts,
        id=f"page-{tab.name}",
        className="page",
        role="tabpanel",
        tabIndex="0",
        hidden=True,
        **attributes(data_when={"tab": [tab.name]}, aria_labelledby=f"tab-{tab.name}"),
    )


def _verdict() -> Any:
    words: list[Any] = [html.Strong(id="verdict-headline"), " ", html.Span(id="verdict-detail")]
    odds = button("See the odds", {"tab": "chance", "enlarge": ""}, id="verdict-odds", hidden=True)
    return html.Div([html.P(words), odds, html.Span(id="verdict-r0")], id="verdict", role="status")


def _panel_menu() -> Any:
    """For presenting. The script fills it with the panels of the current tab."""
    menu = [html.Label("Panel", htmlFor="panel-menu"), html.Select(id="panel-menu")]
    return html.Div(menu, className="setting", **attributes(data_when={"present": ["1"]}))


def _client_config(plotly_address: str) -> str:
    """What the scripts need to know of the declarations."""
    return json.dumps(
        {
            "defaults": {
                name: spec.write(spec.default) for name, spec in {**INPUTS, **SETTINGS}.items()
            }
            | {"acting": acting(DEFAULTS["model"])},
            "showcased": [key for key in GALLERY if key in PRESETS],
            "logarithmic": [name for name, spec in NUMBERS.items() if spec.logarithmic],
            "panels": {
                name: {
                    "live": p.live,
                    "click": bool(p.click),
                    "zoom": p.zoom,
                    "numbers": bool(p.recipe or p.table),
                }
                for name, p in PANELS.items()
            },
            "plotly": plotly_address,
            "dark": DARK,
            "glossary": entries(),
            "pins": SLOTS,
            "inputs": list(INPUTS),
            "newModel": NEW_MODEL,
        }
    )


def _tab_group(at: int, question: str, tabs: Sequence[Tab]) -> Any:
    """A list of tabs may hold nothing else, so a screen reader has the question from each tab."""
    buttons = [
        button(
            tab.title,
            {"tab": tab.name},
            id=f"tab-{tab.name}",
            role="tab",
            aria_controls=f"page-{tab.name}",
            aria_describedby=f"question-{at}",
        )
        for tab in tabs
    ]
    caption = html.Span(question, id=f"question-{at}", **attributes(aria_hidden="true"))
    return html.Div([caption, *buttons], className="tab-group", role="none")


def shell(plotly_address: str) -> Any:
    tabs = [_tab_group(at, *group) for at, group in enumerate(QUESTIONS.items())]
    main = html.Main(
        [
            html.Div(id="offline", role="alert"),
            html.Div(
                [html.Div(id="notice-text", role="alert"), button("Dismiss", data_do="dismiss")],
                id="notice",
                hidden=True,
            ),
            html.Div(
                [html.Div(_TOO_LONG, role="status"), button("Save it as a file", data_do="save")],
                id="too-long",
                hidden=True,
            ),
            html.Div(
                _panel_body(GUIDE),
                id="guide",
                **attributes(data_panel=GUIDE.name, aria_live="polite"),
            ),
            _verdict(),
            html.Div(
                [
                    html.Div(tabs, id="tabs", role="tablist", **attributes(aria_label="Views")),
                    _panel_menu(),
                    _unfold(),
                ],
                id="bar",
            ),
            *map(_tab_page, TABS),
            html.Div(id="term-note", **attributes(aria_live="polite")),
            html.A("Open in Hantadash", id="unembed", target="_blank", rel="noopener"),
        ]
    )
    return html.Div(
        [header(), _sidebar(), main, *dialogs()],
        id="shell",
        **attributes(data_config=_client_config(plotly_address)),
    )
