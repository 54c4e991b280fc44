"""The text of each kind of download."""

from dataclasses import replace

from hantadash.analysis.progress import Progress
from hantadash.figures.words import parameter
from hantadash.inputs import InputError
from hantadash.observations.data import Observations
from hantadash.scenario import INPUTS, NUMBERS, step_used
from hantadash.web.exports.script import script
from hantadash.web.exports.spreadsheet import to_csv
from hantadash.web.jobs.scheduler import Jobs
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.base import Panel
from hantadash.web.panels.registry import PANELS, TABS
from hantadash.web.replies.frames import Reply, best_so_far, tasks_of
from hantadash.web.state.links import read_view
from hantadash.web.state.scenario_file import write_file
from hantadash.web.state.view import State, View


def _csv_apart(name: str, state: State, data: Observations | None, _: Progress) -> str:
    panel, view = PANELS[name], replace(read_view(state), data=data)
    if panel.table:
        return to_csv(panel.table(view, None), view.scenario.to_query())
    assert panel.recipe
    function, arguments, _chart = panel.recipe(view)
    return to_csv(function(*arguments), view.scenario.to_query())


def panel_csv(panel: Panel, view: View, jobs: Jobs) -> Reply:
    """The CSV, or word that it is still being computed. A panel's own table comes first."""
    scenario = view.scenario.to_query()
    if panel.table and panel.tasks:
        _, result, waiting = best_so_far(tasks_of(panel, view), jobs)
        return (
            {"waiting": True} if waiting else {"text": to_csv(panel.table(view, result), scenario)}
        )
    if not panel.table and not panel.recipe:
        raise InputError("panel", f"{panel.title} has no numbers to export.")
    _, text, waiting = best_so_far([Task(_csv_apart, (panel.name, view.state, view.data))], jobs)
    return {"waiting": True} if waiting else {"text": text}


def _inputs(view: View) -> list[tuple[str, str, str]]:
    scenario = view.scenario
    return [
        (
            parameter(name, scenario),
            spec.write(step_used(scenario) if name == "step" else getattr(scenario, name)),
            NUMBERS[name].unit if name in NUMBERS else "",
        )
        for name, spec in INPUTS.items()
        if spec.applies_to(scenario.model) and (spec.group != "environment" or view.forced)
    ]


def whole_view(kind: str, view: View) -> Reply:
    if kind == "file":
        return {"text": write_file(view)}
    if kind == "inputs":
        return {"rows": _inputs(view)}
    if kind == "script":
        tab = next(tab for tab in TABS if tab.name == view["tab"])
        return {"text": script(view, [PANELS["series"], *tab.panels])}
    raise InputError("request", "kind must be one of csv, file, inputs, script.")
