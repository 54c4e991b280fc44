"""The Basins tab: where each start ends up, and the run from the current one."""

from typing import Any, NamedTuple

import numpy as np
from dash import html

from hantadash.analysis.basins import Basins, basins, months_to_settle
from hantadash.analysis.fate import Presence, attractors
from hantadash.analysis.outlook import SETTLED
from hantadash.analysis.progress import Progress
from hantadash.analysis.sweeps import Sweep
from hantadash.arrays import Floats
from hantadash.figures.basins import basins_figure
from hantadash.figures.regions import regions_film
from hantadash.figures.words import listed, mid_sentence, outcome, percent
from hantadash.inputs import Choice
from hantadash.models.catalogue import STATES, has_competitor
from hantadash.models.equations import coefficients
from hantadash.models.long_run import LongRun
from hantadash.scenario import Scenario, reduced
from hantadash.web.jobs.tasks import Task
from hantadash.web.layout.widgets import button
from hantadash.web.panels.base import Content, Film, Marks, Panel, Tab, Table, span_hint
from hantadash.web.panels.mapping import Plane
from hantadash.web.panels.series import draw_run, film_run, runs_recipe
from hantadash.web.state.settings import Offered, Span, labelled
from hantadash.web.state.view import View

COARSE, SHARP = 25, 200
_USUAL_SPAN = (0.0, 20.0)
_BISTABLE = "preset=basins"


class Picture(NamedTuple):
    found: Basins
    months: Floats | None


def _plane(view: View) -> Plane:
    x, y = view["basin_x"], view["basin_y"]
    return Plane(
        x, view.span(x, "basin_x_range", _USUAL_SPAN), y, view.span(y, "basin_y_range", _USUAL_SPAN)
    )


def _compute(
    scenario: Scenario, plane: Plane, timed: bool, cells: int, progress: Progress
) -> Picture:
    found = basins(scenario, *plane.axes(cells))
    return Picture(found, months_to_settle(found, progress) if timed else None)


def _question(view: View) -> tuple[Scenario, Plane, bool]:
    plane = _plane(view)
    scenario = reduced(view.lasting, "start", drop=(plane.x, plane.y))
    return scenario, plane, view["basin_colour"] == "time"


def _tasks(view: View) -> list[Task]:
    question = _question(view)
    quick = view["basin_colour"] != "time"  # timing takes a run from every start
    return [Task(_compute, (*question, COARSE), quick=quick), Task(_compute, (*question, SHARP))]


def _draw(view: View, picture: Picture) -> Content:
    scenario, plane = view.scenario, _plane(view)
    shares = picture.found.shares.items()
    parts = [
        f"{percent(share)} {mid_sentence(outcome(label, scenario))}" for label, share in shares
    ]
    notes = []
    if on_axes := set(picture.found.shares) - set(picture.found.labels[1:, 1:].flat):
        notes.append(f"Only starts along an edge end in {listed(sorted(on_axes), 'or')}.")
    if picture.months is not None:
        notes.append(
            f"A run has settled once it stays within {percent(SETTLED)} of the largest "
            "population at rest."
        )
    body = [html.P(" ".join(notes), className="quiet")]
    long_run = LongRun(coefficients(view.lasting))
    ends = attractors(long_run, Presence(True, True, has_competitor(scenario)))
    if not ends:
        line = "There is no single attractor: every mix of the two species is at rest."
        body.append(html.P(f"{line} Each start has an end of its own, which the verdict gives."))
    elif len(ends) == 1:
        single = (
            "There is a single attractor here: only a start that lacks a group ends elsewhere. "
        )
        body.append(html.P([single, button("Open a case with two fates", data_open=_BISTABLE)]))
    return Content(
        f"Of these starts, {listed(parts)}.",
        basins_figure(*picture),
        body,
        tip="Click a start to see its run.",
        hints={"basin_x_range": span_hint(plane.x_span), "basin_y_range": span_hint(plane.y_span)},
    )


def _film(view: View, sweep: Sweep) -> dict[str, Any] | None:
    if view["basin_colour"] == "time":
        return None
    found = [basins(scenario, *_plane(view).axes(2 * COARSE)) for scenario in sweep.lasting]
    labels, codes = np.unique([one.labels.astype(str) for one in found], return_inverse=True)
    cells = codes.reshape(len(found), 2 * COARSE, -1).astype(np.uint8)
    figure = regions_film(found[0].x, found[0].y, cells, labels.tolist(), view.scenario)
    return {"figure": figure, "reading": ""}


def _table(_: View, picture: Picture) -> Table:
    found, months = picture
    x, y = np.meshgrid(found.x.values, found.y.values)
    cells = {found.x.name: x.ravel(), found.y.name: y.ravel(), "outcome": found.labels.ravel()}
    return cells if months is None else cells | {"months_to_settle": months.ravel()}


_MAP = Panel(
    recipe=lambda view: _plane(view).recipe("basins", view.lasting, SHARP),
    table=_table,
    name="basins",
    unforced=True,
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
        "basin_x": Offered(label="x", options=labelled(STATES), usual=lambda _: "susceptible"),
        "basin_x_range": Span(label="range", help="The range of x"),
        "basin_y": Offered(label="y", options=labelled(STATES), usual=lambda _: "infected"),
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
