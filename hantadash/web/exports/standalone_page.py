"""One HTML file in which a slider still works, with no server and no network."""

import base64
import re
from html import escape

import orjson

from hantadash.analysis.progress import Progress, unwatched
from hantadash.figures.shared.style import Figure
from hantadash.inputs import InputError, number_text
from hantadash.scenario import applies, carried_text
from hantadash.web.asset_folder import assets_folder
from hantadash.web.panels.registry import PANELS
from hantadash.web.panels.shared.base import Content, Panel
from hantadash.web.replies.films import (
    PART_STOPS,
    film_part,
    film_stops,
    plan,
    slider_stops,
    without_slider,
)
from hantadash.web.state.links import query_of, read_view
from hantadash.web.view.view import State, View
from hantadash.words.names import parameter

_MODULES = ("takeaway", "library", "reel", "scales", "sketch")
_STYLE = """
body { max-width: 70rem; margin: 0 auto 1rem; padding: 0 1rem; font: 15px/1.4 Arial, sans-serif; }
body { background: #fff; color: #1b2430; } h1 { margin: 0; font-size: 1.25rem; }
h2 { margin: 0; font-size: 1rem; } p { margin: 0.2rem 0; color: #556070; overflow-wrap: anywhere; }
label { display: flex; align-items: center; gap: 1rem; padding: 0.6rem 0; font-weight: bold; }
label { position: sticky; top: 0; background: #fff; } canvas { display: block; }
input { flex: 1; min-width: 0; } output { min-width: 3rem; } header { min-height: 4.6rem; }
main { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); }
main { gap: 1rem; } section { min-width: 0; } section p { min-height: 2.8em; }
li { display: inline-block; margin-right: 0.8rem; font-size: 0.85rem; }
ul { margin: 0; padding: 0; } @media (max-width: 40rem) { header { min-height: 7.5rem; } }
pre { overflow-x: auto; } .warning { color: #9c3400; font-weight: bold; }
"""


def _import_map() -> str:
    """The page's own modules, each as an address that holds its text."""
    addresses = {}
    for name in _MODULES:
        text = (assets_folder() / "js" / "film" / f"{name}.js").read_text(encoding="utf-8")
        source = re.sub(r'from "\./(\w+)\.js"', r'from "\1"', text).encode()
        addresses[name] = (
            f"data:text/javascript;charset=utf-8;base64,{base64.b64encode(source).decode()}"
        )
    return orjson.dumps({"imports": addresses}).decode()


def _drawn(panel: Panel, view: View) -> Content:
    results = [
        task.function(*task.arguments, unwatched)
        for task in (panel.tasks(view) if panel.tasks else [])[-1:]
    ]
    return panel.draw(view, *results)


def _key(figure: Figure) -> str:
    """A legend. Names are already escaped, for plotly."""
    entries = []
    for trace in figure["data"] if figure["layout"].get("showlegend", True) else ():
        if trace.get("name") and "line" in trace and trace.get("showlegend", True):
            colour, stroke = (
                trace["line"]["color"],
                "━" if trace["line"]["dash"] == "solid" else "┅",
            )
            entries.append(f'<li><b style="color:{colour}">{stroke}</b> {trace["name"]}</li>')
    return f"<ul>{''.join(entries)}</ul>"


def standalone_page(state: State, slider: str, panels: tuple[str, ...], progress: Progress) -> str:
    view = read_view(state)
    drawn = {
        name: _drawn(PANELS[name], view)
        for name in panels
        if PANELS[name].film and name != "observed"
    }
    figures = {
        name: content.figure
        for name, content in drawn.items()
        if content.figure and content.figure["layout"].get("meta", {}).get("sketch")
    }
    if not figures:
        drawn = {"series": _drawn(PANELS["series"], view)}
        figures = {"series": drawn["series"].figure or {}}
    shared = without_slider(view, slider)
    stride, _ = plan(read_view(shared), slider, [PANELS[name] for name in figures])
    values = slider_stops(view.scenario, slider)
    stops = list(film_stops(view, slider, range(len(values)), stride)) if stride else []
    if len(stops) < 2 or not applies(slider, view.scenario.model):
        raise InputError(
            "slider", "This slider has no film here. Try a shorter horizon, or the scheme auto."
        )
    parts = []
    for part in range(stops[-1] // PART_STOPS + 1):
        progress(part * PART_STOPS / len(values))
        parts.append(film_part(shared, None, slider, tuple(figures), part, stride, progress))
    film = {
        "parts": parts,
        "stops": stops,
        "values": [number_text(values[n]) for n in stops],
        "figures": figures,
    }
    data = orjson.dumps(film, option=orjson.OPT_SERIALIZE_NUMPY).decode().replace("<", "\\u003c")
    now = min(range(len(stops)), key=lambda at: abs(values[stops[at]] - view.scenario[slider]))
    sections = "".join(
        f'<section id="{name}"><h2>{escape(drawn[name].title or PANELS[name].title)}</h2>'
        f'{_key(figure)}<canvas role="img"></canvas><p></p></section>'
        for name, figure in figures.items()
    )
    title = escape(parameter(slider, view.scenario))
    text = ""
    if written := escape(carried_text(view.scenario)):
        text = f"<details><summary>The model</summary><pre>{written}</pre></details>"
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Hantadash: {title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><style>{_STYLE}</style>
<script type="importmap">{_import_map()}</script></head>
<body>
<label>{title} <input type="range" max="{len(stops) - 1}" value="{now}"><output></output></label>
<header><h1 id="headline"></h1><p><span id="detail"></span> <b id="r0"></b></p></header>
<main>{sections}</main>{text}
<p>A teaching model with hypothetical parameters, not a forecast. Made by Hantadash from
{escape(query_of(view))}</p>
<script id="film" type="application/json">{data}</script>
<script type="module">import "takeaway";</script></body></html>
"""
