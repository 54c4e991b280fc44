"""Runs pinned for comparison. Each is a whole scenario, held in a setting."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hantadash.inputs import Input, InputError, fault_in
from hantadash.scenario import Scenario, applies, inputs_for, model_name, step_used

SLOTS = tuple(f"pin{number}" for number in range(1, 7))
# The names that tables give to the runs that are not pinned.
_RESERVED = re.compile(r"live|start \d+")


class Pin(NamedTuple):
    slot: str
    title: str
    scenario: Scenario


@dataclass(frozen=True, kw_only=True)
class ScenarioText(Input):
    default: Any = None

    def read(self, name: str, value: object) -> Scenario | None:
        try:
            return Scenario.from_query(str(value)) if value != "" else None
        except InputError as error:
            raise fault_in(name, error.message) from None

    def write(self, value: Scenario | None) -> str:
        return value.to_query() if value else ""


def differing(scenarios: Sequence[Scenario]) -> dict[str, Input]:
    """The inputs on which the scenarios that use them disagree."""
    specs = {name: spec for s in scenarios for name, spec in inputs_for(s.model).items()}
    return {
        name: spec
        for name, spec in specs.items()
        if len({s[name] for s in scenarios if applies(name, s.model)}) > 1
    }


def in_use(scenario: Scenario, name: str) -> float | str:
    """An input's value as the page gives it; NaN if the model has no such input."""
    if name == "model":
        return model_name(scenario)
    return step_used(scenario) if name == "step" else vars(scenario).get(name, math.nan)


def describe(scenario: Scenario, among: Sequence[Scenario]) -> str:
    """A name for an unnamed pin, from what sets it apart: "q = 0.7"."""
    specs, parts = inputs_for(scenario.model), []
    for name in [name for name in differing(among) if name in specs][:3]:
        symbol, value = specs[name].symbol(scenario.model), in_use(scenario, name)
        parts.append(
            value if isinstance(value, str) else f"{symbol or specs[name].label} = {value:g}"
        )
    return ", ".join(parts) or "Pinned"


def distinct(titles: Iterable[str]) -> list[str]:
    """Numbers each title that another run has, as in "live (2)", so that no table merges them."""
    taken: dict[str, str] = {}
    for wanted in titles:
        title, number = wanted, 1
        # A spreadsheet ignores case, and the CSV puts an apostrophe before a formula.
        while (key := title.casefold().lstrip("'")) in taken or _RESERVED.fullmatch(key):
            number += 1
            title = f"{wanted} ({number})"
        taken[key] = title
    return list(taken.values())
