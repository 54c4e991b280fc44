"""The Basins tab: where each start ends up, and the run from the current one."""

import math
from typing import Any, NamedTuple

import numpy as np
from dash import html

from hantadash.analysis.basins import Basins, basins, find_basins, months_to_settle, why_no_basins
from hantadash.analysis.cost import is_large
from hantadash.analysis.fate import Presence, attractors
from hantadash.analysis.outlook import CYCLING, SETTLED, UNDECIDED
from hantadash.analysis.progress import Progress
from hantadash.analysis.sweeps import Sweep
from hantadash.analysis.typed_basins import affordable_starts
from hantadash.arrays import Floats
from hantadash.figures.basins import basins_figure
from hantadash.figures.regions import regions_film
from hantadash.figures.words import listed, mid_sentence, outcome, percent
from hantadash.inputs import Choice
from hantadash.models.catalogue import STATES, has_competitor
from hantadash.models.equations import coefficients
from hantadash.models.long_run import LongRun
from hantadash.scenario import OWN, Scenario, is_typed, model_of, reduced
from hantadash.web.jobs.tasks import Task
from hantadash.web.layout.widgets import button
from hantadash.web.panels.base import Content, Film, Marks, Panel, Tab, Table, span_hint
from hantadash.web.panels.mapping import Plane
from hantadash.web.panels.series import draw_run, film_run, runs_recipe
from hantadash.web.state.settings import Offered, Span, labelled, typed_inputs
from hantadash.web.state.view import View

COARSE, SHARP = 25, 200
# A typed model takes a run from every start, so its grids are coarser.
_TYPED_COARSE, _TYPED_SHARP = 12, 50
_USUAL_SPAN = (0.0, 20.0)
_BISTABLE = "preset=basins"


class Picture(NamedTuple):
    found: Basins
    months: Floats | None


def _plane(view: View) -> Plane:
    x, y = view["basin_x"], view["basin_y"]
    usual = None if is_typed(view.scenario) else _USUAL_SPAN
    return Plane(x, view.span(x, "basin_x_range", usual), y, view.span(y, "basin_y_range", usual))


def _sharp(scenario: Scenario) -> int:
    if not is_typed(scenario):
        return SHARP
    fitting = 0 if is_large(scenario) else math.isqrt(affordable_starts(scenario))
    return min(max(fitting, _TYPED_COARSE), _TYPED_SHARP)


def _usual_y(scenario: Scenario) -> str:
    if not is_typed(scenario):
        return "infected"
    first, *others = model_of(scenario).states
    return next((n for n in others if n in scenario.model.infected), [*others, first][0])


def _compute(
    scenario: Scenario, plane: Plane, timed: bool, cells: int, progress: Progress
) -> Picture:
    found = find_basins(scenario, *plane.axes(cells), progress)
    return Picture(found, months_to_settle(found, progress) if timed else None)


def _question(view: View) -> tuple[Scenario, Plane, bool]:
    plane = _plane(view)
    scenario = reduced(view.lasting, "start", drop=(plane.x, plane.y))
    return scenario, plane, view["basin_colour"] == "time"


def _tasks(view: View) -> list[Task]:
    question = _question(view)
    if is_typed(view.scenario):
        grids = sorted({_TYPED_COARSE, _sharp(view.scenario)})
        return [Task(_compute, (*question, cells)) for cells in grids]
    quick = view["basin_colour"] != "time"  # timing takes a run from every start
    return [Task(_compute, (*question, COARSE), quick=quick), Task(_compute, (*question, SHARP))]


def _typed_notes(found: Basins) -> list[str]:
    notes = ["Each cell is one run, so a basin narrower than a cell can be missed."]
    if CYCLING in found.shares:
        notes.append("Different cycles are not told apart.")
    if UNDECIDED in found.shares:
        notes.append(
            "An undecided run lies on a border, keeps drifting, breaks down, or needs more "
            "steps than it was given."
        )
    return notes


def _attractor_notes(view: View) -> list[Any]:
    long_run = LongRun(coefficients(view.lasting))
    ends = attractors(long_run, Presence(True, True, has_competitor(view.scenario)))
    if not ends:
        line = "There is no single attractor: every mix of the two species is at rest."
        return [html.P(f"{line} Each start has an end of its own, which the verdict gives.")]
    if len(ends) > 1:
        return []
    single = "There is a single attractor here: only a start that lacks a group ends elsewhere. "
    return [html.P([single, button("Open a case with two fates", data_open=_BISTABLE)])]


def _draw(view: View, picture: Picture) -> Content:
    scenario, plane = view.scenario, _plane(view)
    shares = picture.found.shares.items()
    typed, notes = is_typed(scenario), []
    names = {label: mid_sentence(outcome(label, scenario)) for label, _ in shares}
    if typed:
        names[CYCLING], names[UNDECIDED] = "keep cycling", "are undecided"
    parts = [f"{percent(share)} {names[label]}" for label, share in shares]
    if on_axes := sorted(set(picture.found.shares) - set(picture.found.labels[1:, 1:].flat)):
        ways = listed([names[label] for label in on_axes] if typed else on_axes, "or")
        notes.append(f"Only starts along an edge {ways if typed else f'end in {ways}'}.")
    if picture.months is not None:
        notes.append(
            f"A run has settled once it stays within {percent(SETTLED)} of the largest "
            "population at rest."
        )
    notes += _typed_notes(picture.found) if typed else []
    body = [html.P(" ".join(notes), className="quiet"), *([] if typed else _attractor_notes(view))]
    return Content(
        f"Of these starts, {'; '.join(parts) if typed else listed(parts)}.",
        basins_figure(*picture),
        body,
        tip="Click a start to see its run.",
        hints={"basin_x_range": span_hint(plane.x_span), "basin_y_range": span_hint(plane.y_span)},
    )


def _film(view: View, sweep: Sweep) -> dict[str, Any] | None:
    if view["basin_colour"] == "time" or is_typed(view.scenario):
        return None
    found = [basins(scenario, *_plane(view).axes(2 * COARSE)) for scenario in sweep.lasting]
    labels, codes = np.unique([one.labels.astype(str) for one in found], return_inverse=True)
    cells = codes.reshape(len(found), 2 * COARSE, -1).astype(np.uint8)
    figure = regions_film(found[0].x, found[0].y, cells, labels.tolist(), view.scenario)
    return {"figure": figure, "reading": ""}


def _table(_: View, picture: Picture) -> Table:
    found, months = picture
    x, y = np.meshgrid(found.x.values, found.y.values)
    results = {"outcome": found.labels.ravel()}
    if months is not None:
        results["months_to_settle"] = months.ravel()
    # A typed model's state may itself be called "outcome".
    across, up = (OWN + a.name if a.name in results else a.name for a in (found.x, found.y))
    return {across: x.ravel(), up: y.ravel(), **results}


_MAP = Panel(
    recipe=lambda view: _plane(view).recipe("basins", view.lasting, _sharp(view.scenario)),
    table=_table,
    name="basins",
    unforced=True,
    lacks=why_no_basins,
    title="Basins of attraction",
    shape="tall",
    draw=_draw,
    tasks=_tasks,
    inputs=_question,
    marks=lambda view, scenario, _: Marks(_plane(view).marker(scenario)),
    film=Film(_film, every=8, seconds=8e-3),
    click=lambda view, x, y: _plane(view).click(view.scenario, x, y),
    zoom=("basin_x_range", "basin_y_range"),
    clears={"basin_x": "basin_x_range", "basin_y": "basin_y_range"},
    settings={
        "basin_colour": Choice(
            default="outcome",
            label="Colour",
            options={"outcome": "Outcome", "time": "Time to settle"},
        ),
        "basin_x": Offered(
            label="x",
            options=labelled(STATES),
            typed=typed_inputs("start"),
            usual=lambda scenario: model_of(scenario).states[0],
        ),
        "basin_x_range": Span(label="range", help="The range of x"),
        "basin_y": Offered(
            label="y", options=labelled(STATES), typed=typed_inputs("start"), usual=_usual_y
        ),
        "basin_y_range": Span(label="range", help="The range of y"),
    },
)
_RUN = Panel(
    name="basin_run",
    title="The run from ◉",
    shape="tall",
    live=True,
    draw=draw_run,
    film=Film(film_run),
    recipe=runs_recipe,
)

TAB = Tab(name="basins", title="Basins", panels=(_MAP, _RUN))
