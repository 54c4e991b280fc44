"""Pinned runs beside the live one: what differs in their inputs and their outcomes."""

import math
from typing import Any

from hantadash.analysis.long_run.outlook import months_until_settled, outlook
from hantadash.inputs import Input
from hantadash.scenario import Scenario, model_of, written
from hantadash.web.panels.shared.base import Content, Panel, Table
from hantadash.web.view.drawn import Judged, remembered_run
from hantadash.web.view.pins import SLOTS, ScenarioText, differing, in_use
from hantadash.web.view.settings import Text
from hantadash.web.view.view import View
from hantadash.web.widgets import button, table
from hantadash.words.amounts import number
from hantadash.words.names import time_unit
from hantadash.words.outcomes import outcome_words
from hantadash.words.runs import watched


def _outcomes(judged: Judged) -> dict[str, Any]:
    """A doubtful run's numbers are withheld. The long run is the model's, whatever the scheme."""
    run, sound = judged.run, not judged.warning
    scenario, found = run.scenario, outlook(run.scenario)
    who = watched(scenario)
    name, values = who.name, model_of(scenario).sum_of(who.states, run.states)
    return {
        "Run": judged.badge,
        f"Peak {name}": values.max() if sound else math.nan,
        f"Final {name}": values[-1] if sound else math.nan,
        f"{time_unit(scenario).capitalize()}s for the model to settle": months_until_settled(
            scenario, found
        ),
        "The model ends in": outcome_words(scenario, found),
    }


def _columns(view: View, _: object = None) -> Table:
    scenarios = [view.scenario, *(pin.scenario for pin in view.pins)]
    inputs = {
        spec.label: [in_use(s, name) for s in scenarios]
        for name, spec in differing(scenarios).items()
    }
    outcomes = [_outcomes(view.judged), *(_outcomes(remembered_run(s)) for s in scenarios[1:])]
    titles = ["Live", *(pin.title for pin in view.pins)]
    return {
        "Name": titles,
        **inputs,
        **{key: [row.get(key, math.nan) for row in outcomes] for one in outcomes for key in one},
    }


def _shown(value: Any) -> str:
    return value if isinstance(value, str) else "–" if math.isnan(value) else number(value, 4)


def _everything(scenario: Scenario) -> dict[str, str]:
    return written(scenario, vars(scenario))


def _draw(view: View) -> Content:
    columns = _columns(view)
    rows: list[list[Any]] = [list(map(_shown, row)) for row in zip(*columns.values(), strict=True)]
    rows[0].append("")
    for row, pin in zip(rows[1:], view.pins, strict=True):
        load = button("Load", _everything(pin.scenario), aria_label=f"Load {pin.title}")
        row.append(
            [
                load,
                " ",
                button(
                    "Unpin", {pin.slot: "", f"{pin.slot}_name": ""}, aria_label=f"Unpin {pin.title}"
                ),
            ]
        )
    reading = "Pinned runs are pale, behind the live one. Only the inputs that differ are listed."
    return Content(reading, body=table([*columns, "Actions"], rows, "Pinned runs"))


_SETTINGS: dict[str, Input] = {slot: ScenarioText(label="Pin") for slot in SLOTS}
_SETTINGS |= {f"{slot}_name": Text(label=f"Name {slot[-1]}") for slot in SLOTS}

PANEL = Panel(
    name="compare",
    title="Compare",
    shape="wide-text",
    draw=_draw,
    table=_columns,
    shown={"|".join(SLOTS): ["*"]},
    settings=_SETTINGS,
    when={f"{slot}_name": {slot: ["*"]} for slot in SLOTS},
)
