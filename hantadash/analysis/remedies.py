"""The smallest change of one parameter that ends the infection, in the scenario as it is set."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hantadash.analysis.bifurcations import crossings
from hantadash.analysis.fate import outlook
from hantadash.analysis.milestones import milestones
from hantadash.analysis.progress import Progress, unwatched
from hantadash.models.environment import has_seasons, lasting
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
    # At `value`: the month from which there is less than one infected mouse.
    below_one: float


def _clears(scenario: Scenario, name: str, value: float) -> bool:
    return outlook(scenario.replace(**{name: value})).infection is False


def _a_little_past(threshold: float, limit: float) -> float:
    room = limit - threshold
    margin = math.copysign(min(0.03 * abs(threshold) or 1e-3, abs(room) / 2), room)
    return round(threshold + margin, -math.floor(math.log10(abs(margin))))


def _thresholds(scenario: Scenario, name: str) -> list[float]:
    """The values of the lever at which what is stable in the lasting environment can change."""
    spec, after = NUMBERS[name], lasting(scenario)
    # A wet spell that never ends multiplies the capacity, and a campaign that ends leaves nothing.
    effect = getattr(lasting(scenario.replace(**{name: 1})), name)
    found = crossings(after, name, spec.low * effect, spec.high * effect) if effect else {}
    return [value / effect for value in found]


def _probes(stops: list[float], seasons: bool) -> Iterator[tuple[float, float, float]]:
    """Values to try, each with the ends of its stretch. Within one, a start changes sides once.

    Seasons move the thresholds, and a seasonal run near one takes long to show its fate.
    """
    for near, far in pairwise(stops):
        if near != far:
            inside = math.copysign(min(1e-7 * (near or 1), abs(far - near) / 4), far - near)
            last = far - 1e-4 * (far - near)
            sparse = [(near + far) / 2] if abs(far - near) < 10 * (near or 1) else []
            early = [near + 0.3 * math.copysign(min(near or 1, abs(far - near)), far - near)]
            for value in [*(early if seasons else [near + inside]), *sparse, last]:
                yield value, near, far


def _search(scenario: Scenario, name: str, stops: list[float]) -> Remedy | None:
    """Walk away from the current value until the infection ends, then close in on the border."""
    seasons, fails = has_seasons(scenario), stops[0]
    precision = 1e-2 if seasons else 1e-5
    for works, near, far in _probes(stops, seasons):
        if not _clears(scenario, name, works):
            fails = works
            continue
        if not seasons and abs(works - near) <= 2e-7 * (near or 1):
            works = fails = near
        found = works if works != near else (near + far) / 2
        while abs(works - fails) > precision * max(abs(works), 1e-3):
            middle = (fails + works) / 2
            fails, works = (fails, middle) if _clears(scenario, name, middle) else (middle, works)
        value = _a_little_past(works, far)
        changed = scenario.replace(**{name: value if _clears(scenario, name, value) else found})
        then = outlook(changed)
        if then.infection is False:
            mixed = then.on_a_line or any(label in INFECTED for label in then.ends)
            soon = milestones(changed, then).below_one
            return Remedy(works, changed[name], then.label, mixed, soon)
    return None


def remedy(scenario: Scenario, name: str) -> Remedy | None:
    """From the scenario's own start, within the values that are allowed; None if none is found."""
    spec, now, values = NUMBERS[name], scenario[name], _thresholds(scenario, name)
    up = [now, *(value for value in values if value > now), spec.high]
    down = [now, *(value for value in reversed(values) if value < now), spec.low]
    found = [first for stops in (up, down) if (first := _search(scenario, name, stops))]
    return min(found, key=lambda option: abs(option.threshold - now), default=None)


def remedies(scenario: Scenario, progress: Progress = unwatched) -> dict[str, Remedy | None]:
    names, found = [name for name in LEVERS if INPUTS[name].applies_to(scenario.model)], {}
    for index, name in enumerate(names):
        progress(index / len(names))
        found[name] = remedy(scenario, name)
    return found
