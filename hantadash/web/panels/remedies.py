"""What would end the infection?"""

import math
from typing import Any, NamedTuple

from hantadash.analysis.fate import outlook
from hantadash.analysis.outlook import UNDECIDED
from hantadash.analysis.progress import Progress
from hantadash.analysis.remedies import Remedy, remedies, remedy
from hantadash.figures.words import number, parameter
from hantadash.inputs import number_text
from hantadash.language.model import FOREVER
from hantadash.models.catalogue import humans_infect_mice
from hantadash.models.environment import has_seasons, is_forced, lasting
from hantadash.models.long_run import INFECTED, MICE_GONE
from hantadash.scenario import Scenario, reduced
from hantadash.web.jobs.tasks import Task
from hantadash.web.layout.widgets import button, table
from hantadash.web.panels.base import Content, Panel, Table, columns
from hantadash.web.panels.verdict import how_soon
from hantadash.web.state.view import View


class Option(NamedTuple):
    name: str
    found: Remedy | None
    # Whether the campaign must go on for ever as well.
    endless: bool = False


def _question(view: View) -> Scenario:
    return reduced(view.scenario, "start", "environment")


def _campaign_ends(scenario: Scenario) -> bool:
    return not lasting(scenario.replace(harvest=1)).harvest


def _search(scenario: Scenario, progress: Progress) -> list[Option]:
    options = [Option(*pair) for pair in remedies(scenario, progress).items()]
    if _campaign_ends(scenario):
        endless = scenario.replace(harvest_months=FOREVER, harvest=0)
        if outlook(endless).infection:
            options.insert(1, Option("harvest", remedy(endless, "harvest"), endless=True))
    return options


def _why_not(scenario: Scenario, option: Option) -> str:
    if option.name == "vaccination" and not humans_infect_mice(scenario):
        return "No value does. It shields people, and the mice stay infected."
    if option.name == "harvest" and _campaign_ends(scenario) and not option.endless:
        return "No value does: the infection returns after the campaign."
    return "None was found." if has_seasons(scenario) else "No value does, from this start."


def _row(scenario: Scenario, option: Option) -> list[Any]:
    name, found, endless = option
    title = parameter(name, scenario) + (", never stopping" if endless else "")
    if found is None:
        return [title, _why_not(scenario, option), ""]
    rises = endless or found.value > scenario[name]
    limit = number(found.threshold, 4)
    if has_seasons(scenario):
        limit = f"about {number(found.threshold, 2)}"
    text = number_text(found.value)
    words = [
        f"{'Raise above' if rises else 'Lower below'} {limit}.",
        f"At {text}, {how_soon(found.below_one)}.",
    ]
    if found.outcome != UNDECIDED:
        words.append("The mice die out too." if found.outcome in MICE_GONE else "The mice survive.")
    if found.depends_on_start:
        words.append("Other starts may keep the infection.")
    changes = {name: text} | ({"harvest_months": number_text(FOREVER)} if endless else {})
    apply = button(f"Set {text}", changes, aria_label=f"Set {text} for {title}")
    return [title, " ".join(words), apply]


def _draw(view: View, options: list[Option] | None) -> Content:
    if options:
        reading = (
            "The smallest change of each, alone, in the scenario as it is set. A button goes a "
            "little past it, where the end comes sooner."
        )
        rows = [_row(view.scenario, option) for option in options]
        return Content(reading, body=table(["Change", "What it takes", "Apply"], rows, "Remedies"))
    if view.outlook.infection is None:
        return Content("Whether the infection lasts is undecided, so there is no change to give.")
    others = any(label in INFECTED for label in view.outlook.ends)
    caveat = " From some others it persists." if others else ""
    return Content(f"The infection already ends from this start.{caveat}")


def _tasks(view: View) -> list[Task]:
    quick = not is_forced(view.scenario) and not view.outlook.on_a_line
    return [Task(_search, (_question(view),), quick=quick)] if view.outlook.infection else []


def _table(_: View, options: list[Option] | None) -> Table:
    none = (math.nan, math.nan, "none", False, math.nan)
    rows = [(name, *(found or none), endless) for name, found, endless in options or []]
    return columns(("parameter", *Remedy._fields, "never_stopping"), rows)


PANEL = Panel(
    table=_table,
    name="remedies",
    title="What would end the infection?",
    shape="text",
    tasks=_tasks,
    inputs=_question,
    draw=_draw,
)
