"""The Basins tab: where each start ends up, and the run from the current one."""

from typing import Any, NamedTuple

import numpy as np
from dash import html

from hantadash.analysis import needs
from hantadash.analysis.cost import basin_grids, detail_for
from hantadash.analysis.long_run.basins import Basins, basins, find_basins, settling_map, usual_span
from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.progress import Progress
from hantadash.arrays import Floats
from hantadash.figures.long_run.basins import basins_figure
from hantadash.figures.long_run.regions import coded, regions_film
from hantadash.inputs import Choice
from hantadash.scenario import OWN, Scenario, model_of, reduced, start_names
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import Content, Film, Marks, Panel, Tab, Table, span_hint
from hantadash.web.panels.shared.mapping import Plane
from hantadash.web.panels.shared.series import draw_run, film_run, runs_recipe
from hantadash.web.view.settings import Offered, Span, labelled
from hantadash.web.view.view import View
from hantadash.web.widgets import button
from hantadash.words.regions import ATTRACTORS, basin_notes, basin_shares

_FILM_CELLS = 50
_BISTABLE = "preset=basins"


class Picture(NamedTuple):
    found: Basins
    months: Floats | None


def _plane(view: View) -> Plane:
    x, y = view["basin_x"], view["basin_y"]
    usual = usual_span(view.scenario)
    return Plane(x, view.span(x, "basin_x_range", usual), y, view.span(y, "basin_y_range", usual))


def _grids(view: View) -> list[int]:
    return basin_grids(view.lasting, _plane(view).ranges)


def _is_quick(view: View) -> bool:
    """Timing takes a run from every start."""
    return view["basin_colour"] != "time" and detail_for(view.lasting, _plane(view).ranges).quick


def _usual_axes(scenario: Scenario) -> tuple[str, str]:
    model = model_of(scenario)
    first, *others = [name for name in model.states if name in model.inputs] or model.states
    return first, next((n for n in others if n in model.infected), [*others, first][0])


def _compute(
    scenario: Scenario, plane: Plane, timed: bool, cells: int, progress: Progress
) -> Picture:
    found = find_basins(scenario, *plane.axes(cells), progress)
    return Picture(found, settling_map(found, progress) if timed else None)


def _question(view: View) -> tuple[Scenario, Plane, bool]:
    plane = _plane(view)
    scenario = reduced(view.lasting, "start", drop=(plane.x, plane.y))
    return scenario, plane, view["basin_colour"] == "time"


def _tasks(view: View) -> list[Task]:
    return [
        Task(_compute, (*_question(view), cells), quick=not later and _is_quick(view))
        for later, cells in enumerate(_grids(view))
    ]


def _draw(view: View, picture: Picture) -> Content:
    (found, months), plane = picture, _plane(view)
    body = [html.P(basin_notes(found, months is not None), className="quiet")]
    if found.attractors in ATTRACTORS:
        offer = [" ", button("Open a case with two fates", data_open=_BISTABLE)]
        body.append(html.P([ATTRACTORS[found.attractors], *(offer if found.attractors else [])]))
    return Content(
        basin_shares(found),
        basins_figure(*picture),
        body,
        tip="Click a start to see its run.",
        hints={"basin_x_range": span_hint(plane.x_span), "basin_y_range": span_hint(plane.y_span)},
    )


def _film(view: View, sweep: Sweep) -> dict[str, Any] | None:
    if not _is_quick(view):
        return None
    found = [basins(scenario, *_plane(view).axes(_FILM_CELLS)) for scenario in sweep.lasting]
    codes, labels = coded(np.stack([one.labels for one in found]))
    figure = regions_film(found[0].x, found[0].y, codes, labels, view.scenario)
    return {"figure": figure, "reading": ""}


def _table(_: View, picture: Picture) -> Table:
    found, months = picture
    x, y = np.meshgrid(found.x.values, found.y.values)
    results = {"outcome": found.labels.ravel()}
    if months is not None:
        results["months_to_settle"] = months.ravel()
    # A state may itself be called "outcome".
    across, up = (OWN + a.name if a.name in results else a.name for a in (found.x, found.y))
    return {across: x.ravel(), up: y.ravel(), **results}


_MAP = Panel(
    recipe=lambda view: _plane(view).recipe("basins", view.lasting, _grids(view)[-1]),
    table=_table,
    name="basins",
    unforced=True,
    lacks=needs.BASINS,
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
            offers=labelled(start_names),
            usual=lambda s: _usual_axes(s)[0],
        ),
        "basin_x_range": Span(label="range", help="The range of x"),
        "basin_y": Offered(
            label="y",
            offers=labelled(start_names),
            usual=lambda s: _usual_axes(s)[1],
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
