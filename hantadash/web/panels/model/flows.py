"""The flow diagram: the populations and the flows between them, at a chosen time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.arrays import Floats
from hantadash.figures.flows.diagram import (
    Amounts,
    amounts,
    arrow_name,
    flow_diagram,
    joined,
    written,
)
from hantadash.figures.flows.layout import MOST_ARROWS, Arrow, arrows_of, columns_of
from hantadash.figures.shared.film_encoding import each
from hantadash.inputs import number_text
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run
from hantadash.solvers.simulate import between, simulate
from hantadash.web.panels.shared.base import Content, Film, Panel, Table, columns
from hantadash.web.view.drawn import judged
from hantadash.web.view.settings import Moment
from hantadash.web.view.view import View
from hantadash.web.widgets import attributes, plain_input
from hantadash.words.amounts import number
from hantadash.words.names import time_unit

_MONTH = Moment(label="At month", help="Blank is the end of the run")


def _read_off(run: Run, t: Floats) -> Amounts:
    states = np.full((len(t), len(run.names)), np.nan)
    if (reached := t <= run.t.max(initial=-1) * (1 + 1e-12)).any():
        states[reached] = between(run, t[reached])
    return amounts(run.scenario, t, states)


def _run_through(view: View, t: Floats) -> Run:
    """The drawn line is good to a pixel, which is too little for a small population's digits."""
    return simulate(view.scenario, np.unique(t)) if view.scenario.scheme == "auto" else view.run


def _reading(scenario: Scenario) -> str:
    model, unit = model_of(scenario), time_unit(scenario)
    parts = [f"Boxes hold the states, and arrows the flows per {unit}."] if model.flows else []
    if model.equations:
        parts.append("A dashed box is given by its equation, whose value is on its arrow.")
    if scenario.order < 1:
        parts.append("With memory, a box changes by its past arrows too.")
    return " ".join(parts)


def _rows(scenario: Scenario, arrows: Sequence[Arrow], now: Amounts) -> list[tuple[str, float]]:
    model = model_of(scenario)
    rows = list(zip(map(model.labels.__getitem__, model.states), now.states[0], strict=True))
    for arrow in arrows:
        name = arrow_name(scenario, arrow)
        rows.append((name, now.along(arrow)[0]))
        if not arrow.is_even:
            rows.append((f"{name}, arriving", now.along(arrow, arriving=True)[0]))
    return rows


def in_words(scenario: Scenario, now: Amounts, arrows: Sequence[Arrow] = ()) -> str:
    """For a screen reader."""
    rows = _rows(scenario, arrows or arrows_of(model_of(scenario)), now)
    told = "; ".join(f"{name}: {written(value)}" for name, value in rows)
    return f"At {time_unit(scenario)} {number(now.t[0], 6)}. {told}."


def _draw(view: View) -> Content:
    scenario, month = view.scenario, np.array([view["flow_month"]])
    placed = columns_of(model_of(scenario))
    arrows = [route.arrow for column in placed for route in column.routes]
    evenly = np.linspace(0, scenario.months, 101 if len(arrows) <= MOST_ARROWS else 11)
    stops = np.array([min(float(f"{t:.6g}"), scenario.months) for t in evenly])
    run = _run_through(view, np.append(stops, month))
    now, whole = _read_off(run, month), _read_off(run, stops)
    diagram = {
        "nodes": flow_diagram(scenario, placed, now, lambda values: values[0]),
        "words": in_words(scenario, now, arrows),
        # The slider of time needs no request: it has the diagram at each of its stops.
        "stops": [number_text(t) for t in stops],
        "stop": int(abs(stops - month).argmin()),
        "reel": flow_diagram(scenario, placed, whole, lambda values: {"each": values}),
    }
    warning = view.judged.warning
    return Content(warning or _reading(scenario), diagram=diagram, warning=bool(warning))


def _film(view: View, sweep: Sweep) -> dict[str, Any]:
    cases = [_read_off(run, np.array([view.at(run.scenario)["flow_month"]])) for run in sweep.runs]
    nodes = flow_diagram(view.scenario, columns_of(model_of(view.scenario)), joined(cases), each)
    warnings = [judged(run).warning for run in sweep.runs]
    return {
        "diagram": {"nodes": nodes},
        "reading": each([w or _reading(s) for w, s in zip(warnings, sweep.scenarios, strict=True)]),
        "warning": each([*map(bool, warnings)]),
    }


def _table(view: View, _: object) -> Table:
    scenario, month = view.scenario, np.array([view["flow_month"]])
    now = _read_off(_run_through(view, month), month)
    rows = _rows(scenario, arrows_of(model_of(scenario)), now)
    return columns(("what", "time", "value"), ((name, month[0], value) for name, value in rows))


def _fixture() -> list[Any]:
    slider = plain_input(type="range", max="100", **{"aria-labelledby": "label-flow_month"})
    return [
        html.Div(slider, className="moment"),
        html.Div(className="diagram", role="img", **attributes(aria_label="Flows")),
    ]


PANEL = Panel(
    name="flows",
    title="Flows",
    shape="wide-text",
    live=True,
    draw=_draw,
    film=Film(_film, seconds=3e-4),
    table=_table,
    fixture=_fixture,
    settings={"flow_month": _MONTH},
)
