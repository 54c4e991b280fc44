"""What would end the infection?"""

import math
from typing import Any, NamedTuple

import numpy as np

from hantadash.analysis.fate import outlook
from hantadash.analysis.outlook import CYCLING, UNDECIDED, Outlook
from hantadash.analysis.progress import Progress
from hantadash.analysis.remedies import (
    Remedy,
    infection_elsewhere,
    remedies,
    remedy,
    searched_range,
)
from hantadash.figures.words import duration, number, parameter, time_unit
from hantadash.inputs import number_text
from hantadash.language.model import FOREVER
from hantadash.models.catalogue import humans_infect_mice
from hantadash.models.environment import has_seasons, is_forced, lasting
from hantadash.models.long_run import MICE_GONE
from hantadash.scenario import (
    Scenario,
    applies,
    input_name,
    is_typed,
    model_of,
    own_inputs,
    reduced,
)
from hantadash.web.jobs.tasks import Task
from hantadash.web.layout.widgets import button, table
from hantadash.web.panels.base import Content, Panel, Table, columns
from hantadash.web.panels.typed_verdict import watched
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
    model = scenario.model
    if is_typed(scenario) and (
        "harvest_months" in own_inputs(model) or not applies("harvest_months", model)
    ):
        return False
    return not lasting(scenario.replace(harvest=1)).harvest


def _lacks(scenario: Scenario) -> str:
    model = model_of(scenario)
    if not model.infected:
        return (
            "This model does not say which states are infected. Add a line such as “infected: I”."
        )
    if model.uses_time:
        return "This model's rates depend on t, so whether the infection ends cannot be told."
    return "" if model.parameters else "This model has no parameter to change."


def _nothing_to_do(scenario: Scenario, found: Outlook) -> str:
    if found.infection is None:
        return "Whether the infection lasts is undecided, so there is no change to give."
    caveat = " From some others it persists." if infection_elsewhere(scenario, found) else ""
    return f"The infection already ends from this start.{caveat}"


def _search(scenario: Scenario, progress: Progress) -> list[Option] | str:
    """Or why there is nothing to search for."""
    if not (found := outlook(scenario)).infection:
        return _nothing_to_do(scenario, found)
    options = [Option(*pair) for pair in remedies(scenario, progress).items()]
    if _campaign_ends(scenario):
        endless = scenario.replace(harvest_months=FOREVER, harvest=0)
        if outlook(endless).infection:
            after = [option.name for option in options].index("harvest") + 1
            options.insert(after, Option("harvest", remedy(endless, "harvest"), endless=True))
    return options


def _why_not(scenario: Scenario, option: Option) -> str:
    if is_typed(scenario):
        low, high = map(number, searched_range(scenario, option.name))
        return f"None was found from {low} to {high}."
    if option.name == "vaccination" and not humans_infect_mice(scenario):
        return "No value does. It shields people, and the mice stay infected."
    if option.name == "harvest" and _campaign_ends(scenario) and not option.endless:
        return "No value does: the infection returns after the campaign."
    return "None was found." if has_seasons(scenario) else "No value does, from this start."


def _what_follows(scenario: Scenario, found: Remedy) -> list[str]:
    at = f"At {number_text(found.value)}"
    if not is_typed(scenario):
        mice = "The mice die out too." if found.outcome in MICE_GONE else "The mice survive."
        return [
            f"{at}, {how_soon(found.below_one)}.",
            *([] if found.outcome == UNDECIDED else [mice]),
        ]
    model, words = model_of(scenario), []
    if 0 < found.below_one < math.inf:
        who, _ = watched(scenario, np.zeros(model.size))
        words.append(
            f"{at}, {who} falls below one after {duration(found.below_one, time_unit(scenario))}."
        )
    left = found.outcome.partition(" #")[0].split(", ")
    healthy = {*model.hosts} - {*model.infected}
    if healthy and found.outcome not in (UNDECIDED, CYCLING) and healthy.isdisjoint(left):
        words.append("The hosts die out too.")
    return words


def _row(scenario: Scenario, option: Option) -> list[Any]:
    name, found, endless = option
    title = parameter(name, scenario) + (", never stopping" if endless else "")
    if found is None:
        return [title, _why_not(scenario, option), ""]
    rises = endless or found.value > scenario[name]
    limit = number(found.threshold, 4)
    if found.rough:
        limit = f"about {number(found.threshold, 2)}"
    text = number_text(found.value)
    move = f"{'Raise above' if rises else 'Lower below'} {limit}."
    if found.threshold == found.value:
        move = f"{'Raise' if rises else 'Lower'} it all the way to {text}."
    words = [move, *_what_follows(scenario, found)]
    if found.depends_on_start:
        words.append("Other starts may keep the infection.")
    changes = {input_name(scenario.model, name): text} | (
        {"harvest_months": number_text(FOREVER)} if endless else {}
    )
    apply = button(f"Set {text}", changes, aria_label=f"Set {text} for {title}")
    return [title, " ".join(words), apply]


def _draw(view: View, options: list[Option] | str | None) -> Content:
    if isinstance(options, list):
        reading = (
            "The smallest change of each, alone, in the scenario as it is set. A button goes a "
            "little past it, where the end comes sooner."
        )
        if is_typed(view.scenario):
            reading += " Each slider's range is searched in steps, which can miss a narrow window."
        rows = [_row(view.scenario, option) for option in options]
        return Content(reading, body=table(["Change", "What it takes", "Apply"], rows, "Remedies"))
    return Content(options or _nothing_to_do(view.scenario, view.outlook))


def _tasks(view: View) -> list[Task]:
    if is_typed(view.scenario):  # even its outlook may be too costly for a request
        return [Task(_search, (_question(view),))]
    quick = not is_forced(view.scenario) and not view.outlook.on_a_line
    return [Task(_search, (_question(view),), quick=quick)] if view.outlook.infection else []


def _table(_: View, options: list[Option] | str | None) -> Table:
    none = Remedy(math.nan, math.nan, "none", False, math.nan)
    listed = options if isinstance(options, list) else []
    rows = [(name, *(found or none)[:-1], endless) for name, found, endless in listed]
    return columns(("parameter", *Remedy._fields[:-1], "never_stopping"), rows)


PANEL = Panel(
    table=_table,
    name="remedies",
    title="What would end the infection?",
    shape="text",
    tasks=_tasks,
    lacks=_lacks,
    inputs=_question,
    draw=_draw,
)
