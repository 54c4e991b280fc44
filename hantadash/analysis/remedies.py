"""The smallest change of one parameter that ends the infection, in the scenario as it is set."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hantadash.analysis.bifurcations import crossings
from hantadash.analysis.fate import outlook
from hantadash.analysis.milestones import below_one, milestones
from hantadash.analysis.outlook import CYCLING, Outlook
from hantadash.analysis.progress import Progress, unwatched
from hantadash.models.environment import YEAR, has_seasons, lasting
from hantadash.models.long_run import INFECTED
from hantadash.scenario import INPUTS, NUMBERS, Scenario, is_typed, model_of
from hantadash.solvers.run import carriers

LEVERS = (
    "harvest",
    "capacity",
    "alien_on_mice",
    "mice_on_alien",
    "vaccination",
    "alien_protection",
)
# A typed model is tried at these shares of the way to each end of a parameter's range.
_SHARES = (1 / 64, 1 / 32, 1 / 16, *(n / 8 for n in range(1, 9)))
# The work for those tries, over all parameters, in the rough seconds of `seconds_a_step`.
_BUDGET = 60.0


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
    # Whether the threshold is good to only two digits, as under seasons or in a cycle.
    rough: bool = False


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


def _border(
    clears: Callable[[float], bool], fails: float, works: float, precision: float, floor: float
) -> float:
    while abs(works - fails) > precision * max(abs(works), floor):
        middle = (fails + works) / 2
        fails, works = (fails, middle) if clears(middle) else (middle, works)
    return works


def infection_elsewhere(scenario: Scenario, found: Outlook) -> bool:
    """Whether some start comes to rest with infection."""
    if is_typed(scenario):
        return any(carriers(scenario, abs(np.array(end))) for end in found.ends.values())
    return any(label in INFECTED for label in found.ends)


def _below_one(scenario: Scenario, found: Outlook) -> float:
    if not (run := found.followed):
        return milestones(scenario, found).below_one
    model = model_of(scenario)
    sick = model.sum_of(model.infected_hosts, run.states)
    return float(below_one(run.t, sick[np.newaxis], YEAR * has_seasons(scenario))[0])


def _confirmed(
    scenario: Scenario, name: str, threshold: float, limit: float, known: float, rough: bool
) -> Remedy | None:
    """At a round value past the threshold, or else at one that is `known` to end the infection."""
    value = _a_little_past(threshold, limit) if threshold != limit else limit
    changed = scenario.replace(**{name: value if _clears(scenario, name, value) else known})
    then = outlook(changed)
    if then.infection is not False:
        return None
    mixed = infection_elsewhere(changed, then) or (then.on_a_line and not is_typed(scenario))
    return Remedy(threshold, changed[name], then.label, mixed, _below_one(changed, then), rough)


def _search(scenario: Scenario, name: str, stops: list[float]) -> Remedy | None:
    """Walk away from the current value until the infection ends, then close in on the border."""
    seasons, fails = has_seasons(scenario), stops[0]
    clears = partial(_clears, scenario, name)
    for works, near, far in _probes(stops, seasons):
        if not clears(works):
            fails = works
            continue
        if not seasons and abs(works - near) <= 2e-7 * (near or 1):
            works = fails = near
        known = works if works != near else (near + far) / 2
        works = _border(clears, fails, works, 1e-2 if seasons else 1e-5, 1e-3)
        if found := _confirmed(scenario, name, works, far, known, seasons):
            return found
    return None


def searched_range(scenario: Scenario, name: str) -> tuple[float, float]:
    """Of a typed model's parameter: its slider's, stretched to reach its value."""
    low, high = model_of(scenario).inputs[name].span
    return min(low, scenario[name]), max(high, scenario[name])


def _typed_search(scenario: Scenario, name: str, limit: float) -> Remedy | None:
    """No formula says where the outcome changes, so it walks in steps that may miss a window."""
    now = fails = scenario[name]
    work, cycles = _BUDGET / (2 * len(model_of(scenario).parameters)), False
    for share in _SHARES if limit != now else ():
        value = limit if share == 1 else now + share * (limit - now)
        then = outlook(scenario.replace(**{name: value}))
        if then.infection is False:
            rough, floor = cycles or then.label == CYCLING, 1e-3 * abs(limit - now)
            clears = partial(_clears, scenario, name)
            threshold = _border(clears, fails, value, 1e-2 if rough else 1e-5, floor)
            return _confirmed(scenario, name, threshold, limit, value, rough)
        fails, cycles, work = value, then.label == CYCLING, work - then.work
        if work < 0:
            break
    return None


def remedy(scenario: Scenario, name: str) -> Remedy | None:
    """From the scenario's own start, within the values that are allowed; None if none is found."""
    now = scenario[name]
    if is_typed(scenario):
        found = [_typed_search(scenario, name, end) for end in searched_range(scenario, name)]
    else:
        spec, values = NUMBERS[name], _thresholds(scenario, name)
        up = [now, *(value for value in values if value > now), spec.high]
        down = [now, *(value for value in reversed(values) if value < now), spec.low]
        found = [_search(scenario, name, stops) for stops in (up, down)]
    return min(filter(None, found), key=lambda option: abs(option.threshold - now), default=None)


def remedies(scenario: Scenario, progress: Progress = unwatched) -> dict[str, Remedy | None]:
    if is_typed(scenario):
        names = list(model_of(scenario).parameters)
    else:
        names = [name for name in LEVERS if INPUTS[name].applies_to(scenario.model)]
    found = {}
    for index, name in enumerate(names):
        progress(index / len(names))
        found[name] = remedy(scenario, name)
    return found
