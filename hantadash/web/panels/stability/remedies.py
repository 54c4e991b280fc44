"""What would end the infection?"""

import math
from typing import Any

from hantadash.analysis import needs
from hantadash.analysis.cost import detail_for
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.long_run.remedies import Option, Remedy, remedies
from hantadash.analysis.progress import Progress
from hantadash.inputs import number_text
from hantadash.language.model import FOREVER
from hantadash.outcomes import Outcome
from hantadash.scenario import (
    Scenario,
    input_name,
    reduced,
)
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import Content, Panel, Table, columns
from hantadash.web.view.view import View
from hantadash.web.widgets import button, table
from hantadash.words.names import parameter
from hantadash.words.remedies import introduction, nothing_to_do, what_it_takes


def _question(view: View) -> Scenario:
    return reduced(view.scenario, "start", "environment")


def _search(scenario: Scenario, progress: Progress) -> list[Option] | str:
    """Or why there is nothing to search for."""
    found = outlook(scenario)
    return remedies(scenario, progress) if found.infection else nothing_to_do(scenario, found)


def _row(scenario: Scenario, option: Option) -> list[Any]:
    title = parameter(option.name, scenario) + (", never stopping" if option.endless else "")
    if option.found is None:
        return [title, what_it_takes(scenario, option), ""]
    text = number_text(option.found.value)
    changes = {input_name(scenario.model, option.name): text}
    changes |= {"harvest_months": number_text(FOREVER)} if option.endless else {}
    apply = button(f"Set {text}", changes, aria_label=f"Set {text} for {title}")
    return [title, what_it_takes(scenario, option), apply]


def _draw(view: View, options: list[Option] | str) -> Content:
    if isinstance(options, str):
        return Content(options)
    rows = [_row(view.scenario, option) for option in options]
    body = table(["Change", "What it takes", "Apply"], rows, "Remedies")
    return Content(introduction(options), body=body)


def _tasks(view: View) -> list[Task]:
    # Without quick answers, even the outlook may be too costly for a request.
    quick = detail_for(view.scenario).quick and not (
        view.outlook.infection and (view.forced or view.outlook.on_a_line)
    )
    return [Task(_search, (_question(view),), quick=quick)]


def _table(_: View, options: list[Option] | str) -> Table:
    none = Remedy(math.nan, math.nan, Outcome("none"), False, math.nan)
    listed = options if isinstance(options, list) else []
    rows = [(name, *(found or none)[:-1], endless) for name, found, endless, *_ in listed]
    return columns(("parameter", *Remedy._fields[:-1], "never_stopping"), rows)


PANEL = Panel(
    table=_table,
    name="remedies",
    title="What would end the infection?",
    shape="text",
    tasks=_tasks,
    lacks=needs.REMEDIES,
    inputs=_question,
    draw=_draw,
)
