"""The text of each kind of download."""

from typing import Any

from hantadash.analysis.progress import Progress
from hantadash.figures.words import parameter
from hantadash.inputs import InputError
from hantadash.scenario import INPUTS, NUMBERS
from hantadash.web.exports import recipes
from hantadash.web.exports.script import script
from hantadash.web.exports.spreadsheet import to_csv
from hantadash.web.frames import Reply, best_so_far
from hantadash.web.jobs import Jobs
from hantadash.web.panel import Panel
from hantadash.web.registry import PANELS, TABS
from hantadash.web.scenario_file import write_file
from hantadash.web.tasks import Task
from hantadash.web.view import View


def _cook(recipe: str, arguments: tuple[Any, ...], scenario: str, _: Progress) -> str:
    return to_csv(getattr(recipes, recipe)(*arguments), scenario)


def panel_csv(panel: Panel, view: View, jobs: Jobs) -> Reply:
    """The CSV, or word that it is still being computed. A panel's own table comes first."""
    scenario = view.scenario.to_query()
    if panel.table:
        tasks = panel.tasks(view) if panel.tasks else []
    elif panel.recipe:
        recipe = panel.recipe(view)
        tasks = [Task(_cook, (recipe.function.__name__, recipe.arguments, scenario))]
    else:
        raise InputError("panel", f"{panel.title} has no numbers to export.")
    _, result, waiting = best_so_far(tasks, jobs)
    if waiting:
        return {"waiting": True}
    return {"text": to_csv(panel.table(view, result), scenario) if panel.table else result}


def _inputs(view: View) -> list[tuple[str, str, str]]:
    scenario = view.scenario
    return [
        (
            parameter(name, scenario),
            spec.write(getattr(scenario, name)),
            NUMBERS[name].unit if name in NUMBERS else "",
        )
        for name, spec in INPUTS.items()
        if spec.applies_to(scenario.model)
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
