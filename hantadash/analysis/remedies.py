"""The smallest change of one parameter that ends the infection."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hantadash.analysis.bifurcations import crossings
from hantadash.analysis.fate import UNDECIDED, outlook
from hantadash.models.long_run import INFECTED
from hantadash.scenario import INPUTS, NUMBERS, Scenario

LEVERS = (
    "harvest",
    "capacity",
    "alien_on_mice",
    "mice_on_alien",
    "vaccination",
    "alien_protection",
)


class Remedy(NamedTuple):
    # The infection ends once the parameter is past this.
    threshold: float
    # A round value a little further, since on the threshold itself it ends only very slowly.
    value: float
    outcome: str
    # Whether other starts keep the infection even then.
    depends_on_start: bool


def _clears(scenario: Scenario, name: str, value: float) -> bool:
    return outlook(scenario.replace(**{name: value})).label not in (*INFECTED, UNDECIDED)


def _a_little_past(threshold: float, limit: float) -> float:
    room = limit - threshold
    margin = math.copysign(min(0.03 * abs(threshold) or 1e-3, abs(room) / 2), room)
    return round(threshold + margin, -math.floor(math.log10(abs(margin))))


def _search(scenario: Scenario, name: str, stops: list[float]) -> Iterator[Remedy]:
    """Walk away from the current value, one stretch between thresholds at a time."""
    for near, far in pairwise(stops):
        if near == far:
            continue
        ends = outlook(scenario.replace(**{name: (near + far) / 2})).ends
        if all(label in INFECTED for label in ends):
            continue
        if mixed := any(label in INFECTED for label in ends):
            # Each lever helps or harms the mice steadily, so this start changes sides at most once.
            works = far - 1e-4 * (far - near)
            if not _clears(scenario, name, works):
                continue
            while abs(works - near) > 1e-5 * max(abs(works), 1e-3):
                middle = (near + works) / 2
                near, works = (near, middle) if _clears(scenario, name, middle) else (middle, works)
            near = works
        value = _a_little_past(near, far)
        yield Remedy(near, value, outlook(scenario.replace(**{name: value})).label, mixed)


def remedy(scenario: Scenario, name: str) -> Remedy | None:
    """From the scenario's own start, within the values that are allowed; None if nothing works."""
    spec, now = NUMBERS[name], getattr(scenario, name)
    values = list(crossings(scenario, name, spec.low, spec.high))
    up = [now, *(value for value in values if value > now), spec.high]
    down = [now, *(value for value in reversed(values) if value < now), spec.low]
    found = [first for stops in (up, down) if (first := next(_search(scenario, name, stops), None))]
    return min(found, key=lambda option: abs(option.threshold - now), default=None)


def remedies(scenario: Scenario) -> dict[str, Remedy | None]:
    return {
        name: remedy(scenario, name) for name in LEVERS if INPUTS[name].applies_to(scenario.model)
    }
