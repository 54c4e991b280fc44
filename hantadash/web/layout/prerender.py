"""Sending the fixed parts of the layout as HTML.

Dash looks at every component whenever anything changes, dozens of times for each callback, and
the page has 2,500. assets/js/baked.js puts the HTML in place.
"""

from copy import copy
from html import escape
from itertools import groupby
from typing import Any

from dash import html
from dash.development.base_component import Component

_RENAMED = {"className": "class", "htmlFor": "for"}
_EMPTY_TAGS = ("br", "hr", "img")


def _children(node: Component) -> list[Any]:
    found = getattr(node, "children", None)
    listed = found if isinstance(found, list | tuple) else [found]
    return [child for child in listed if child is not None]


def _is_fixed(node: Any) -> bool:
    """Whether it is plain HTML, with no panel's body in it. Dash fills those."""
    if not isinstance(node, Component):
        return True
    plain = type(node).__module__.startswith("dash.html.") and not hasattr(node, "style")
    body = str(getattr(node, "id", "")).startswith("body-")
    return plain and not body and all(map(_is_fixed, _children(node)))


def _markup(node: Any) -> str:
    if not isinstance(node, Component):
        return escape(str(node))
    tag, given = type(node).__name__.lower(), node.to_plotly_json()["props"]
    written = "".join(
        f' {_RENAMED.get(name, name)}="{"" if value is True else escape(str(value))}"'
        for name, value in given.items()
        if name != "children" and value is not None and value is not False
    )
    inside = "" if tag in _EMPTY_TAGS else f"{''.join(map(_markup, _children(node)))}</{tag}>"
    return f"<{tag}{written}>{inside}"


def prerendered(node: Any) -> Any:
    """The same page, with each run of fixed children as one placeholder."""
    children: list[Any] = []
    for fixed, grouped in groupby(_children(node), _is_fixed):
        run = list(grouped)
        markup: dict[str, Any] = {"data-baked": "".join(map(_markup, run))} if fixed else {}
        children += [html.Span(**markup)] if fixed else map(prerendered, run)
    if type(node).__module__.startswith("dash.html.") and children:
        node = copy(node)
        node.children = children
    return node
