"""Kinds of input that only the page has: what to show, as against what to simulate."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hantadash.inputs import Choice, Input, InputError, Number, number_text, quoted
from hantadash.scenario import INPUTS, Scenario

_ANY_NUMBER = Number(default=0, label="", low=-1e9, high=1e9)


@dataclass(frozen=True, kw_only=True)
class Switch(Input):
    def read(self, name: str, value: object) -> bool:
        if value in ("0", "1", 0, 1):
            return value in ("1", 1)
        raise InputError(name, f"{name} must be 0 or 1, not {quoted(value)}.")

    def write(self, value: bool) -> str:
        return "1" if value else "0"


@dataclass(frozen=True, kw_only=True)
class Offered(Choice):
    """A choice of which each model offers a part. Blank, or one not offered, means the usual."""

    default: Any = ""
    usual: Callable[[Scenario], str]

    def read(self, name: str, value: object) -> str:
        return "" if value == "" else super().read(name, value)

    def in_effect(self, value: str, scenario: Scenario) -> str:
        return value if value and is_offered(value, scenario.model) else self.usual(scenario)


def is_offered(option: str, model: str) -> bool:
    return option not in INPUTS or INPUTS[option].applies_to(model)


def labelled(names: Sequence[str]) -> dict[str, str]:
    return {name: INPUTS[name].label for name in names}


@dataclass(frozen=True, kw_only=True)
class Several(Input):
    """Any of some options, written with commas between. "usual" leaves the choice to the model."""

    options: Mapping[str, str]
    usual: Callable[[Scenario], tuple[str, ...]]
    default: Any = None

    def read(self, name: str, value: object) -> tuple[str, ...] | None:
        if value == "usual":
            return None
        one = Choice(default="", label="", options=self.options)
        chosen = {one.read(name, part) for part in str(value).split(",") if part}
        return tuple(option for option in self.options if option in chosen)

    def write(self, value: tuple[str, ...] | None) -> str:
        return "usual" if value is None else ",".join(value)

    def in_effect(self, value: tuple[str, ...] | None, scenario: Scenario) -> tuple[str, ...]:
        chosen = self.usual(scenario) if value is None else value
        return tuple(option for option in chosen if is_offered(option, scenario.model))


@dataclass(frozen=True, kw_only=True)
class Span(Input):
    """A range such as "0 to 2". Blank means the usual one."""

    default: Any = None

    def read(self, name: str, value: object) -> tuple[float, float] | None:
        text = str(value).strip()
        if not text:
            return None
        ends = re.split(r"\s*(?:to|\.\.|–|;|:|(?<=\d)\s?-|,\s)\s*|\s+", text[:80])
        if len(ends) != 2:
            raise InputError(
                name, f"{name} must be two numbers, as in 0 to 2, not {quoted(value)}."
            )
        low, high = (_ANY_NUMBER.read(name, end) for end in ends)
        if low >= high:
            fault = "empty" if low == high else "reversed"
            raise InputError(
                name, f"{name}: the range {low:g} to {high:g} is {fault}. It must run low to high."
            )
        return low, high

    def write(self, value: tuple[float, float] | None) -> str:
        return "" if value is None else " to ".join(map(number_text, value))


@dataclass(frozen=True, kw_only=True)
class Starts(Input):
    """Initial states, as in "8_9_1_0_0*3_4_1_0_0"."""

    default: Any = ()
    most: int

    def read(self, name: str, value: object) -> tuple[tuple[float, ...], ...]:
        rows = [row.split("_") for row in str(value).split("*") if row]
        if len(rows) > self.most or any(len(row) != 5 for row in rows):
            raise InputError(
                name, f"{name} must hold at most {self.most} starts of five numbers each."
            )
        return tuple(tuple(INPUTS["susceptible"].read(name, part) for part in row) for row in rows)

    def write(self, value: Sequence[Sequence[float]]) -> str:
        return "*".join("_".join(map(number_text, row)) for row in value)


@dataclass(frozen=True, kw_only=True)
class Text(Input):
    """A short line of the user's own words."""

    default: Any = ""
    longest: int = 40

    def read(self, name: str, value: object) -> str:
        text = " ".join(value.split()) if isinstance(value, str) else None
        if text is None or len(text) > self.longest or not text.replace("\u200d", "").isprintable():
            raise InputError(
                name, f"{name} must be plain text of at most {self.longest} characters."
            )
        return text
