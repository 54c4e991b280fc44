"""The header, and the dialogs that it opens."""

from itertools import groupby
from typing import Any

from dash import html

from hantadash.teaching.presets import PRESETS
from hantadash.web.widgets import attributes, button, model_menu


def _presets() -> Any:
    groups = [
        html.Optgroup(
            [html.Option(f"{p.title} ({p.figure})", value=key) for key, p in presets], label=source
        )
        for source, presets in groupby(PRESETS.items(), lambda item: item[1].source)
    ]
    menu = html.Select([html.Option("Choose…", value=""), *groups], id="presets")
    return html.Div([html.Label("Preset", htmlFor="presets"), menu], className="setting")


def header() -> Any:
    history = [button(title, data_do=title.lower()) for title in ("Undo", "Redo", "Reset")]
    tools = [button(title, data_do=title.lower()) for title in ("Pin", "Share", "Export")]
    tools += [button("Present", data_do="present"), button("Theme", data_do="theme")]
    menu = [
        model_menu(),
        _presets(),
        html.Div(history),
        html.Div(tools),
    ]
    return html.Header(
        [
            html.H1("Hantadash"),
            button("Skip to the plots", data_do="skip", kind="skip"),
            button(
                "Menu",
                data_do="expand",
                id="menu-button",
                aria_expanded="false",
                aria_controls="menu",
            ),
            html.Div(menu, id="menu"),
        ],
        id="header",
    )


def _dialog(name: str, *parts: Any) -> Any:
    top = html.Div(
        [html.H2(name.capitalize(), id=f"{name}-title"), button("Close", data_do="close")],
        className="toolbar",
    )
    said = html.P(id=f"{name}-status", role="status")
    return html.Dialog([top, *parts, said], id=name, **attributes(aria_labelledby=f"{name}-title"))


def _copyable(name: str, title: str) -> Any:
    label = html.Label(title, htmlFor=name)
    copy = button("Copy", data_do="copy", data_from=name, aria_label=f"Copy: {title}")
    return html.Div(
        [label, html.Textarea(id=name, readOnly="readOnly", rows=2), copy], className="copyable"
    )


def dialogs() -> list[Any]:
    only_here: list[Any] = [
        "Only this computer can open this address. To serve the class, start with ",
        html.Code("hantadash --host 0.0.0.0"),
        ", open the page by this computer's name or network address, and share from there.",
    ]
    share = _dialog(
        "share",
        html.P(only_here, id="only-here"),
        html.Div(id="qr"),
        _copyable("share-link", "Link to this view, with its tab, settings and pins"),
        _copyable("share-embed", "Embed in a course page, without the controls"),
        html.P(
            [
                button("Save scenario file", data_do="save"),
                " ",
                button("Open scenario file…", data_do="load"),
            ]
        ),
    )
    whole = [
        button("Python script", data_do="script"),
        " ",
        button("HTML report", data_do="report"),
    ]
    page = [
        html.Label("A page with one working slider", htmlFor="page-slider"),
        html.Select(id="page-slider"),
        button("Save page", data_do="page"),
    ]
    return [
        share,
        _dialog(
            "export",
            html.Div(id="export-panels"),
            html.P(["This whole tab: ", *whole]),
            html.Div(page, className="setting"),
        ),
    ]
