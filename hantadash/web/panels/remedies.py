"""What would end the infection?"""

import math
from typing import Any

from hantadash.analysis.fate import UNDECIDED
from hantadash.analysis.progress import Progress
from hantadash.analysis.remedies import Remedy, remedies
from hantadash.figures.words import number, parameter
from hantadash.inputs import number_text
from hantadash.models.catalogue import STATES, humans_infect_mice
from hantadash.models.long_run import INFECTED, MICE_GONE
from hantadash.scenario import Scenario, parameters_of, reduced
from hantadash.web.panel import Content, Panel, Table, columns
from hantadash.web.tasks import Task
from hantadash.web.view import View
from hantadash.web.widgets import button, table


def _question(view: View) -> Scenario:
    return reduced(view.scenario, (*parameters_of(), *STATES))


def _search(scenario: Scenario, _: Progress) -> dict[str, Remedy | None]:
    return remedies(scenario)


def _row(scenario: Scenario, name: str, found: Remedy | None) -> list[Any]:
    title = parameter(name, scenario)
    if found is None:
        if name == "vaccination" and not humans_infect_mice(scenario):
            return [title, "No value does. It shields people, and the mice stay infected.", ""]
        return [title, "No value does, from this start.", ""]
    way = "Raise above" if found.value > getattr(scenario, name) else "Lower below"
    words = f"{way} {number(found.threshold, 4)}. "
    words += "The mice die out too." if found.outcome in MICE_GONE else "The mice survive."
    words += " Other starts keep the infection." * found.depends_on_start
    text = number_text(found.value)
    return [title, words, button(f"Set {text}", {name: text}, aria_label=f"Set {text} for {title}")]


def _draw(view: View, found: dict[str, Remedy | None] | None) -> Content:
    if not found:
        if view.outlook.label == UNDECIDED:
            return Content(
                "This start has no single outcome, so there is no smallest change to give."
            )
        others = any(point.stable and point.label in INFECTED for point in view.equilibria)
        return Content(
            "With these values held constant, the infection already ends from this start."
            + " From some others it persists." * others
        )
    rows = [_row(view.scenario, name, remedy) for name, remedy in found.items()]
    reading = (
        "The smallest change of each, alone. A button goes a little past it, where the end "
        "comes sooner."
    )
    return Content(reading, body=table(["Change", "What it takes", "Apply"], rows, "Remedies"))


def _tasks(view: View) -> list[Task]:
    infected = view.outlook.label in INFECTED
    return [Task(_search, (_question(view),), quick=True)] if infected else []


def _table(_: View, found: dict[str, Remedy | None] | None) -> Table:
    rows = [
        (name, *(remedy or (math.nan, math.nan, "none", False)))
        for name, remedy in (found or {}).items()
    ]
    return columns(("parameter", *Remedy._fields), rows)


PANEL = Panel(
    table=_table,
    name="remedies",
    unforced=True,
    title="What would end the infection?",
    shape="text",
    tasks=_tasks,
    inputs=_question,
    draw=_draw,
)
