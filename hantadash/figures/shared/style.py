"""Colours and the parts that every figure shares.

Figures are made in the light theme. The page swaps the colours in DARK for the dark one.
"""

import binascii
import math
import zlib
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hantadash.analysis.species import is_plain, standing
from hantadash.figures.shared.film_encoding import EachArray
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.outcomes import CYCLING, Outcome
from hantadash.scenario import Scenario, model_of

Numbers = ArrayLike | EachArray
Figure = dict[str, Any]
Trace = dict[str, Any]

INK, MUTED, GRID, PAPER = "#1b2430", "#5b6675", "#e6e9ee", "#ffffff"
# Outcomes are pale in both themes, so text on a map is always dark.
MAP_INK = "#1b2431"

# After Okabe & Ito, whose palette survives the common kinds of colour blindness.
BLUE, VERMILION, GREEN, VIOLET, PINK, AMBER, SKY = (
    "#0072b2", "#d55e00", "#009e73", "#6a51a3", "#cc79a7", "#c78500", "#3a9fd8",
)  # fmt: skip
DARK = {
    INK: "#e8ecf1", MUTED: "#a3aebd", GRID: "#2c3644", PAPER: "#19212c",
    BLUE: "#56b4e9", VERMILION: "#f5853f", GREEN: "#2cc79b", VIOLET: "#b39df0", SKY: "#4fd6e8",
}  # fmt: skip

# A colour and a marker each, so that nothing is told by colour alone.
POPULATION_STYLES = {
    "susceptible": (BLUE, "circle"),
    "infected": (VERMILION, "diamond"),
    "aliens": (GREEN, "square"),
    "susceptible_humans": (VIOLET, "triangle-up"),
    "infected_humans": (PINK, "x"),
    "total": (INK, "hexagon"),
}
_WARM, _COOL = [VERMILION, AMBER, PINK], [BLUE, GREEN, VIOLET, SKY, INK]
# For series that are neither populations nor outcomes.
SERIES_STYLES = (
    (INK, "circle"), (AMBER, "diamond"), (SKY, "square"), (PINK, "triangle-up"),
    (GREEN, "x"), (VIOLET, "star"), (VERMILION, "triangle-down"), (BLUE, "cross"),
    (MUTED, "hexagon"),
)  # fmt: skip
DASHES = (
    "6px,3px",
    "2px,2px",
    "12px,4px",
    "8px,3px,2px,3px",
    "2px,6px",
    "14px,3px,2px,3px,2px,3px",
)

# Marks the traces that a film leaves where they are.
PINNED = {"meta": "pin"}
# Marks the curves that the page names at their ends.
NAMED: dict[str, Any] = {"meta": "named"}

# By who is left: hosts, infection, rival.
_STANDING_COLOURS: dict[tuple[bool, ...], str] = {
    (False, False, False): "#d4d7dc", (True, False, False): "#a6d4f2",
    (False, False, True): "#86cdb2", (True, True, False): "#eea071",
    (True, False, True): "#f7f0a3", (True, True, True): "#f3cfe0",
}  # fmt: skip
_NOBODY, _CYCLING, _UNKNOWN = "#d4d7dc", "#d9e77c", "#f4f4f4"
# For other rest points with infection and without, and for several at once.
_WARM_OUTCOMES = ("#eea071", "#f3cfe0", "#f6c778", "#e58f9b", "#dcb79c")
_COOL_OUTCOMES = ("#a6d4f2", "#86cdb2", "#d3e6e8", "#7fb2dd", "#c1e5bd", "#6fc6d0", "#b9c6d9")
_MIXED_OUTCOMES = ("#b3a4dc", "#dccdf0", "#c79fd0", "#d3e6e8", "#e6bfe6")


def outcome_colour(outcome: Outcome, model: Model) -> str:
    """It follows from the outcome and the model's text, so every picture agrees."""
    if not outcome.rests:
        return _CYCLING if outcome == CYCLING else _UNKNOWN
    (rest, *others), kinds = outcome.rests, list(_STANDING_COLOURS)
    who = [standing(model, one.states) for one in outcome.rests]
    plain = is_plain(model) and {*who} <= {*kinds}
    if others:
        place = sum(map(kinds.index, who)) if plain else zlib.crc32(outcome.encode())
        return _MIXED_OUTCOMES[place % len(_MIXED_OUTCOMES)]
    if plain and rest.number < 2:
        return _STANDING_COLOURS[who[0]]
    if not rest.states:
        return _NOBODY
    own, sick = {*rest.states}, {*model.infected}
    faces = [{*compress(model.states, ~face)} for face in structure_of(model).faces]
    alike = [face for face in faces if face and bool(face & sick) == bool(own & sick)]
    stray = len(alike) + zlib.crc32(str(rest.states).encode()) % 3
    colours = _WARM_OUTCOMES if own & sick else _COOL_OUTCOMES
    place = (alike.index(own) if own in alike else stray) + max(rest.number - 1, 0)
    return colours[place % len(colours)]


def population_style(scenario: Scenario, name: str) -> tuple[str, str]:
    """A colour and a marker. The infected states take the warm ones."""
    model = model_of(scenario)
    if name in POPULATION_STYLES and {*model.states} <= POPULATION_STYLES.keys():
        return POPULATION_STYLES[name]
    if name in model.infected:
        ranked, colours = (*model.infected_hosts[::-1], *model.infected), _WARM
    else:
        ranked = tuple(one for one in (*model.states, *model.derived) if one not in model.infected)
        colours = _COOL if model.infected else [BLUE, AMBER, *_COOL[1:], PINK]
    if name not in ranked:
        return POPULATION_STYLES["total"]
    place = (*model.states, *model.derived).index(name)
    return colours[ranked.index(name) % len(colours)], SERIES_STYLES[place % len(SERIES_STYLES)][1]


def packed(values: Numbers, dtype: str = "f4") -> Any:
    """A plotly typed array, which is smaller than a list and needs no parsing."""
    if isinstance(values, EachArray):
        return values
    array = np.ascontiguousarray(values, dtype=dtype)
    result = {"dtype": dtype, "bdata": binascii.b2a_base64(array.data, newline=False).decode()}
    if array.ndim > 1:
        result["shape"] = ",".join(map(str, array.shape))
    return result


def plain(text: str) -> str:
    """Users' text, safe from plotly's markup, templates and TeX."""
    return "".join(f"&#{ord(c)};" if c in "<>&%$\"'" else c for c in text)


def round_up(value: float) -> float:
    """A round number just above the value."""
    if not value > 1e-300:
        return 1.0
    unit = 10.0 ** math.floor(math.log10(value))
    steps = (1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12)
    return unit * next(step for step in steps if unit * step >= 1.04 * value)


def padded_range(low: float, high: float) -> list[float]:
    """From zero, or from a negative value, to a round number, with room for markers."""
    top = round_up(max(high, -0.05 * low))
    bottom = -round_up(-low) if low < -1e-6 * top else 0.0
    return [bottom - 0.03 * (top - bottom), top]


def axis(title: str, **details: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 6},
        "gridcolor": GRID,
        "linecolor": MUTED,
        "zeroline": False,
        "showline": True,
        "exponentformat": "power",
        **details,
    }


def figure(traces: list[Trace], *, view: str = "", **layout: Any) -> Figure:
    """`view` names what the axes show. Zoom and camera survive updates until it changes."""
    usual = {
        "font": {"color": INK, "size": 12, "family": "Arial, Helvetica, sans-serif"},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 54, "r": 14, "t": 26, "b": 40},
        "legend": {
            "orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 11},
            "tracegroupgap": 0,
        },
        "hovermode": "closest",
        # plotly.js would cut a name at 15 characters, even within an entity that `plain` wrote.
        "hoverlabel": {"namelength": -1},
        "uirevision": view or "fixed",
    }  # fmt: skip
    return {"data": traces, "layout": usual | layout}


def sketched(*held: str) -> dict[str, Any]:
    """A layout's `meta`: the page may draw it on a canvas, and holds these axes still in a drag."""
    return {"sketch": True, "hold": held}


def line(
    x: Numbers, y: Numbers, colour: str, name: str = "", *,
    width: float = 2.2, dash: str = "solid", symbol: str = "", dtype: str = "f4", **details: Any,
) -> Trace:  # fmt: skip
    """A curve. Without a name it stays out of the legend; a symbol marks each point."""
    trace = {
        "type": "scatter",
        "mode": "lines+markers" if symbol else "lines",
        "x": packed(x, dtype),
        "y": packed(y, dtype),
        "line": {"color": colour, "width": width, "dash": dash},
        **({"name": name} if name else {"showlegend": False, "hoverinfo": "skip"}),
    }
    if symbol:
        trace["marker"] = {"symbol": symbol, "size": 7, "color": colour}
    return trace | details


def dots(
    x: Numbers, y: Numbers, colour: str, name: str, symbol: str = "circle", **details: Any
) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": details.pop("size", 7)}
    points = {"x": packed(x, "f8"), "y": packed(y, "f8")}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "marker": marker,
        **points,
        **details,
    }


def note(x: float, y: float, text: str, colour: str = INK, **details: Any) -> dict[str, Any]:
    font = {"size": 11, "color": colour}
    return {"x": x, "y": y, "text": text, "showarrow": False, "font": font, **details}


def upright(x: float, colour: str = INK, dash: str = "dot") -> dict[str, Any]:
    """A vertical line across the plot."""
    ends = {"x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", **ends, "line": {"color": colour, "width": 1.5, "dash": dash}}


def pin_pen(index: int) -> dict[str, Any]:
    """Wide and pale: unlike an equilibrium's line, and still seen under the live curve."""
    dashes = ("solid", "14px,5px", "5px,4px", "16px,4px,4px,4px", "28px,6px", "4px,10px")
    return {"width": 7, "opacity": 0.3, "dash": dashes[index % len(dashes)], **PINNED}


def key_entry(name: str, dash: str, group: str) -> Trace:
    """An entry in the legend for a kind of line that several curves share."""
    return line(
        [np.nan], [np.nan], MUTED, name, width=1.4, dash=dash, legendgroup=group, legendrank=2000
    )
