"""The text of each kind of download."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hantadash.analysis.progress import Progress
from hantadash.inputs import InputError
from hantadash.observations.data import Observations
from hantadash.scenario import (
    applies,
    carried_text,
    inputs_for,
    model_name,
    step_used,
)
from hantadash.web.exports.script import script
from hantadash.web.exports.spreadsheet import check_rows, check_runs_fit, to_csv
from hantadash.web.exports.standalone_page import standalone_page
from hantadash.web.jobs.scheduler import Jobs
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.registry import PANELS, TABS
from hantadash.web.panels.shared.base import Panel
from hantadash.web.panels.shared.series import runs_recipe
from hantadash.web.recipes import tables
from hantadash.web.replies.frames import best_so_far, tasks_of
from hantadash.web.state.links import read_view
from hantadash.web.state.scenario_file import write_file
from hantadash.web.view.view import State, View
from hantadash.words.names import time_unit


class Download(NamedTuple):
    name: str
    kind: str
    text: str


def _csv_apart(name: str, state: State, data: Observations | None, _: Progress) -> str:
    panel, view = PANELS[name], replace(read_view(state), data=data)
    if panel.table:
        return to_csv(panel.table(view, None), view.scenario.to_query())
    assert panel.recipe
    function, arguments, _chart = panel.recipe(view)
    if function is tables.runs:
        check_runs_fit([scenario for _name, scenario in arguments[0]])
    return to_csv(function(*arguments), view.scenario.to_query())


def panel_csv(panel: Panel, view: View, jobs: Jobs) -> Download | None:
    """None while it is being computed. A panel's own table comes first."""
    if panel.table and panel.tasks:
        _, result, waiting = best_so_far(tasks_of(panel, view), jobs)
        text = "" if waiting else to_csv(panel.table(view, result), view.scenario.to_query())
    elif panel.table or panel.recipe:
        _, text, waiting = best_so_far(
            [Task(_csv_apart, (panel.name, view.state, view.data))], jobs
        )
    else:
        raise InputError("panel", f"{panel.title} has no numbers to export.")
    return None if waiting else Download(f"hantadash-{panel.name}.csv", "text/csv", text)


def _monthly_apart(state: State, _: Progress) -> str:
    view = read_view(state)
    scenarios, time, derived = runs_recipe(view).arguments
    check_rows(sum(int(s.months) + 1 for _name, s in scenarios), "shorten the horizon")
    return to_csv(tables.runs(scenarios, time, derived, monthly=True), view.scenario.to_query())


def monthly_csv(view: View, jobs: Jobs) -> Download | None:
    """The time series with one row for each whole unit of time."""
    _, text, waiting = best_so_far([Task(_monthly_apart, (view.state,))], jobs)
    name = f"hantadash-series-{'monthly' if time_unit(view.scenario) == 'month' else 'even'}.csv"
    return None if waiting else Download(name, "text/csv", text)


def page(view: View, slider: str, panels: Sequence[Panel], jobs: Jobs) -> Download | None:
    task = Task(standalone_page, (view.state, slider, tuple(panel.name for panel in panels)))
    _, text, waiting = best_so_far([task], jobs)
    return None if waiting else Download(f"hantadash-{slider}.html", "text/html", text)


def inputs(view: View) -> list[tuple[str, str, str]]:
    """A name, a value and a unit for each input, and then the lines of the model's text."""
    scenario, model, rows = view.scenario, view.scenario.model, []
    for name, spec in inputs_for(model).items():
        if applies(name, model) and (spec.group != "environment" or view.forced):
            value = step_used(scenario) if name == "step" else scenario[name]
            text = model_name(scenario) if name == "model" else spec.write(value)
            unit = getattr(spec, "unit", "").replace("month", time_unit(scenario))
            rows.append((spec.title(model), text, unit))
    lines = carried_text(scenario).split("\n")
    return rows + [(f"Line {n}", line, "") for n, line in enumerate(lines, 1) if line.strip()]


def whole_view(kind: str, view: View) -> Download:
    if kind == "file":
        return Download("hantadash-scenario.json", "application/json", write_file(view))
    if kind == "script":
        tab = next(tab for tab in TABS if tab.name == view["tab"])
        text = script(view, [PANELS["series"], *tab.panels])
        return Download("hantadash_view.py", "text/x-python", text)
    raise InputError(
        "request", "kind must be one of csv, file, gif, inputs, monthly, page, png, script."
    )
