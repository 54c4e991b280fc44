"""Runs pinned for comparison. Each is a whole scenario, held in a setting."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from hantadash.inputs import Input, InputError
from hantadash.scenario import INPUTS, NUMBERS, Scenario, step_used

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
            raise InputError(name, f"{name}: {error}") from None

    def write(self, value: Scenario | None) -> str:
        return value.to_query() if value else ""


def differing(scenarios: Sequence[Scenario]) -> list[str]:
    """The inputs on which the scenarios that use them disagree."""
    return [
        name
        for name, spec in INPUTS.items()
        if len({getattr(s, name) for s in scenarios if spec.applies_to(s.model)}) > 1
    ]


def describe(scenario: Scenario, among: Sequence[Scenario]) -> str:
    """A name for an unnamed pin, from what sets it apart: "q = 0.7"."""
    parts = []
    for name in differing(among)[:3]:
        spec, value = (
            INPUTS[name],
            step_used(scenario) if name == "step" else getattr(scenario, name),
        )
        symbol = spec.symbol(scenario.model) or spec.label
        parts.append(f"{symbol} = {value:g}" if name in NUMBERS else str(value))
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
