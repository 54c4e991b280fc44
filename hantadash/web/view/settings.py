"""Kinds of input that only the page has: what to show, as against what to simulate."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from hantadash.inputs import Choice, Input, Number, about, fault_in, number_text, quoted
from hantadash.language.built_in import PUBLISHED
from hantadash.language.checks import MOST_STATES
from hantadash.language.model import Model
from hantadash.scenario import (
    OWN,
    Scenario,
    applies,
    inputs_for,
    option_name,
    start_names,
)

_ANY_NUMBER = Number(default=0, label="", low=-1e12, high=1e12)
_OWN_NAME = re.compile(re.escape(OWN) + r"\w{1,40}")
_MOST_CHOSEN = 200
# The values that other inputs must have for a control to show.
When = Mapping[str, Sequence[str]]


@dataclass(frozen=True, kw_only=True)
class Switch(Input):
    # Whether it is of use with a model.
    serves: Callable[[Scenario], object] | None = None

    def read(self, name: str, value: object) -> bool:
        if value in ("0", "1", 0, 1):
            return value in ("1", 1)
        raise about(name, f"must be 0 or 1, not {quoted(value)}.")

    def write(self, value: bool) -> str:
        return "1" if value else "0"


@dataclass(frozen=True, kw_only=True)
class Menu(Input):
    """Options of which each model offers some. Links write a model's own names as "p.name"."""

    # Each value with its words, for a model at its defaults.
    offers: Callable[[Scenario], Mapping[str, str]]

    @cached_property
    def options(self) -> Mapping[str, str]:
        """Those that a link may name with no prefix."""
        return {o: text for key in reversed(PUBLISHED) for o, text in self.offered(key).items()}

    def offered(self, model: str | Model) -> Mapping[str, str]:
        """Of two options with the same words, the later one also has its name."""
        if self.offers not in (known := _offers_to(model)):
            found: dict[str, str] = {}
            for name, text in self.offers(Scenario(model=model)).items():
                found[name] = f"{text} ({name})" if text in found.values() else text
            known[self.offers] = found
        return known[self.offers]

    def _read_one(self, name: str, value: object) -> str:
        if isinstance(value, str) and (value in self.options or _OWN_NAME.fullmatch(value)):
            return value
        return Choice(default="", label="", options=self.options).read(name, value)

    def _among(self, chosen: Collection[str], model: str | Model) -> tuple[str, ...]:
        return tuple(one for one in self.offered(model) if option_name(model, one) in chosen)


@lru_cache(maxsize=32)
def _offers_to(_: str | Model) -> dict[object, Mapping[str, str]]:
    """What each menu has offered a model so far."""
    return {}


def labelled(
    names: Callable[[str | Model], Iterable[str]],
) -> Callable[[Scenario], dict[str, str]]:
    """A `Menu.offers` of some of a model's inputs."""
    return lambda scenario: {
        name: inputs_for(scenario.model)[name].label
        for name in names(scenario.model)
        if applies(name, scenario.model)
    }


@dataclass(frozen=True, kw_only=True)
class Offered(Menu):
    """One of the options. Blank, or one that the model does not offer, means the usual."""

    default: Any = ""
    usual: Callable[[Scenario], str]

    def read(self, name: str, value: object) -> str:
        return "" if value == "" else self._read_one(name, value)

    def in_effect(self, value: str, scenario: Scenario) -> str:
        return next(iter(self._among([value], scenario.model)), "") or self.usual(scenario)

    def shown(self, value: str, model: str | Model) -> str:
        """A value in effect, as its control holds it."""
        return option_name(model, value)


@dataclass(frozen=True, kw_only=True)
class Several(Menu):
    """Any of the options, written with commas between. "usual" leaves the choice to the model."""

    usual: Callable[[Scenario], tuple[str, ...]]
    default: Any = None

    def read(self, name: str, value: object) -> tuple[str, ...] | None:
        if value == "usual":
            return None
        parts = str(value).split(",", _MOST_CHOSEN)
        chosen = {self._read_one(name, part) for part in parts if part}
        return (*(one for one in self.options if one in chosen), *sorted(chosen - {*self.options}))

    def write(self, value: tuple[str, ...] | None) -> str:
        return "usual" if value is None else ",".join(value)

    def in_effect(self, value: tuple[str, ...] | None, scenario: Scenario) -> tuple[str, ...]:
        if value is not None:
            return self._among(value, scenario.model)
        return tuple(one for one in self.usual(scenario) if one in self.offered(scenario.model))

    def shown(self, value: tuple[str, ...], model: str | Model) -> str:
        return ",".join(option_name(model, one) for one in value)


@dataclass(frozen=True, kw_only=True)
class Moment(Input):
    """A time within the run. Blank, or one beyond the horizon, means its end."""

    default: Any = None

    def read(self, name: str, value: object) -> float | None:
        return None if value == "" else replace(_ANY_NUMBER, low=0).read(name, value)

    def write(self, value: float | None) -> str:
        return "" if value is None else number_text(value)

    def in_effect(self, value: float | None, scenario: Scenario) -> float:
        return scenario.months if value is None else min(value, scenario.months)

    def shown(self, value: float, _: str | Model) -> str:
        return self.write(value)


# The kinds whose value in effect depends on the scenario.
Resolved = Offered | Several | Moment


@dataclass(frozen=True, kw_only=True)
class Span(Input):
    """A range such as "0 to 2". Blank means the usual one."""

    default: Any = None

    def read(self, name: str, value: object) -> tuple[float, float] | None:
        text = str(value).strip()
        if not text:
            return None
        ends = re.split(r"\s*(?:to|\.\.|–|;|:|(?<=\d)\s?-|,\s)\s*", text[:80])
        # A space parts the ends only where nothing else does, since it may also part thousands.
        ends = ends if len(ends) > 1 else ends[0].split()
        if len(ends) != 2:
            raise about(name, f"must be two numbers, as in 0 to 2, not {quoted(value)}.")
        low, high = (_ANY_NUMBER.read(name, end) for end in ends)
        if low >= high:
            fault = "empty" if low == high else "reversed"
            raise fault_in(
                name, f"the range {low:g} to {high:g} is {fault}. It must run low to high."
            )
        return low, high

    def write(self, value: tuple[float, float] | None) -> str:
        return "" if value is None else " to ".join(map(number_text, value))


@dataclass(frozen=True, kw_only=True)
class Starts(Input):
    """Initial states, as in "8_9_1_0_0*3_4_1_0_0", with a number for each start name."""

    default: Any = ()
    most: int

    def read(self, name: str, value: object) -> tuple[tuple[float, ...], ...]:
        rows = [row.split("_") for row in str(value).split("*") if row]
        if len(rows) > self.most or any(len(row) > MOST_STATES for row in rows):
            raise about(
                name, f"must hold at most {self.most} starts, with a number for each state."
            )
        return tuple(tuple(_ANY_NUMBER.read(name, part) for part in row) for row in rows)

    def write(self, value: Sequence[Sequence[float]]) -> str:
        return "*".join("_".join(map(number_text, row)) for row in value)


def started_at(scenario: Scenario, starts: Iterable[Sequence[float]]) -> list[Scenario]:
    """The scenario from each of the starts that its model can take."""
    found = []
    for start in starts:
        with suppress(ValueError):
            found.append(
                scenario.replace(**dict(zip(start_names(scenario.model), start, strict=True)))
            )
    return found


@dataclass(frozen=True, kw_only=True)
class Text(Input):
    """A short line of the user's own words."""

    default: Any = ""
    longest: int = 40

    def read(self, name: str, value: object) -> str:
        text = " ".join(value.split()) if isinstance(value, str) else None
        if text is None or len(text) > self.longest or not text.replace("\u200d", "").isprintable():
            raise about(name, f"must be plain text of at most {self.longest} characters.")
        return text


@dataclass(frozen=True, kw_only=True)
class Place(Input):
    """A point of a square, as in "10_64"."""

    side: int

    def read(self, name: str, value: object) -> tuple[int, int]:
        part = Number(default=0, label="", low=0, high=self.side - 1, whole=True)
        x, _, y = str(value).partition("_")
        return int(part.read(name, x)), int(part.read(name, y))

    def write(self, value: tuple[int, int]) -> str:
        return f"{value[0]}_{value[1]}"
