"""The smallest change of one parameter that ends the infection, in the scenario as it is set."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Literal, NamedTuple

from hantadash.analysis import needs
from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.long_run.milestones import milestones
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.progress import Progress, unwatched
from hantadash.analysis.species import standing
from hantadash.analysis.stability.bifurcations import crossings
from hantadash.environment import has_seasons, lasting
from hantadash.language.model import FOREVER
from hantadash.outcomes import CYCLING, Outcome
from hantadash.published.catalogue import humans_infect_mice
from hantadash.scenario import NUMBERS, Scenario, model_of, names_in

LEVERS = (
    "harvest",
    "capacity",
    "alien_on_mice",
    "mice_on_alien",
    "vaccination",
    "alien_protection",
)
# Without closed forms, a parameter is tried at these shares of the way to each end of its range.
_SHARES = (1 / 64, 1 / 32, 1 / 16, *(n / 8 for n in range(1, 9)))
# The work for those tries, over all parameters, in the rough seconds of `seconds_a_step`.
_BUDGET = 60.0


class Remedy(NamedTuple):
    # The infection ends once the parameter is past this.
    threshold: float
    # A round value a little further, since on the threshold itself it ends only very slowly.
    value: float
    outcome: Outcome
    # Whether other starts keep the infection even then.
    depends_on_start: bool
    # At `value`: the month from which there is less than one infected host.
    below_one: float
    # Whether the threshold is good to only two digits, as under seasons or in a cycle.
    rough: bool = False


Obstacle = Literal["no value", "not found", "shields others", "returns"]


class Option(NamedTuple):
    name: str
    found: Remedy | None
    # Whether the campaign must go on for ever as well.
    endless: bool
    # Why none was found, if so.
    obstacle: Obstacle
    # The range, where it was searched in steps that can miss a narrow window.
    searched: tuple[float, float] | None = None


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
    return any(standing(model_of(scenario), label.states).infection for label in found.ends)


def _confirmed(
    scenario: Scenario, name: str, threshold: float, limit: float, known: float, rough: bool
) -> Remedy | None:
    """At a round value past the threshold, or else at one that is `known` to end the infection."""
    value = _a_little_past(threshold, limit) if threshold != limit else limit
    changed = scenario.replace(**{name: value if _clears(scenario, name, value) else known})
    then = outlook(changed)
    if then.infection is not False:
        return None
    # Along a line of mixes with a rival, the hosts' number differs, and with it R0.
    mixed = infection_elsewhere(changed, then) or bool(then.on_a_line and closed_form(changed))
    below = milestones(changed, then).below_one
    return Remedy(threshold, changed[name], then.label, mixed, below, rough)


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


def _searched_range(scenario: Scenario, name: str) -> tuple[float, float]:
    """The slider's, stretched to reach its value."""
    low, high = model_of(scenario).inputs[name].span
    return min(low, scenario[name]), max(high, scenario[name])


def _stepwise(scenario: Scenario, name: str, limit: float) -> Remedy | None:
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
            # Only the limit itself works, where the search creeps up to it.
            threshold = limit if abs(threshold - limit) < 0.1 * floor else threshold
            return _confirmed(scenario, name, threshold, limit, value, rough)
        fails, cycles, work = value, then.label == CYCLING, work - then.work
        if work < 0:
            break
    return None


def remedy(scenario: Scenario, name: str) -> Remedy | None:
    """From the scenario's own start, within the values that are allowed; None if none is found."""
    now = scenario[name]
    if not (exact := closed_form(scenario)):
        found = [_stepwise(scenario, name, end) for end in _searched_range(scenario, name)]
    else:
        spec, values = NUMBERS[name], _thresholds(exact, name)
        up = [now, *(value for value in values if value > now), spec.high]
        down = [now, *(value for value in reversed(values) if value < now), spec.low]
        found = [_search(exact, name, stops) for stops in (up, down)]
    return min(filter(None, found), key=lambda option: abs(option.threshold - now), default=None)


def _campaign_ends(scenario: Scenario) -> bool:
    has_campaign = "harvest_months" in names_in("environment", model=scenario.model)
    return has_campaign and not lasting(scenario.replace(harvest=1)).harvest


def _obstacle(exact: Scenario, name: str, endless: bool) -> Obstacle:
    if name == "vaccination" and not humans_infect_mice(exact):
        return "shields others"
    if name == "harvest" and _campaign_ends(exact) and not endless:
        return "returns"
    return "not found" if has_seasons(exact) else "no value"


def _option(scenario: Scenario, name: str, endless: bool = False) -> Option:
    found = remedy(scenario, name)
    if exact := closed_form(scenario):
        return Option(name, found, endless, _obstacle(exact, name, endless))
    return Option(name, found, endless, "not found", _searched_range(scenario, name))


def remedies(scenario: Scenario, progress: Progress = unwatched) -> list[Option]:
    """For each parameter, or where the papers name some levers, for those."""
    needs.REMEDIES.check(scenario)
    own, options = model_of(scenario).parameters, []
    names = [name for name in LEVERS if name in own] if closed_form(scenario) else own
    for index, name in enumerate(names):
        progress(index / len(names))
        options.append(_option(scenario, name))
        if name == "harvest" and _campaign_ends(scenario):
            endless = scenario.replace(harvest_months=FOREVER, harvest=0)
            options += [_option(endless, name, True)] if outlook(endless).infection else []
    return options
