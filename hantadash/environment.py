"""A changing environment: seasons, a wet spell, a harvesting campaign, and a model's own pulses."""

import math
from collections.abc import Mapping, Sequence
from operator import itemgetter

import numpy as np

from hantadash.arrays import Floats, Values
from hantadash.language.model import span_of
from hantadash.scenario import DEFAULTS, Scenario, derived, is_typed, model_of, names_in

ENVIRONMENT = names_in("environment")
YEAR = 12.0
# Later than every change.
FINALLY = 1e300
_UNCHANGED: Mapping[str, Values] = {}
_CALM = {name: DEFAULTS[name] for name in ENVIRONMENT}
_ENVIRONMENT_OF = itemgetter(*ENVIRONMENT)


def weather(scenario: Scenario, /, **changes: Values) -> dict[str, Values]:
    """The scenario's values, with the defaults for any of ENVIRONMENT that cannot act on it."""
    values = vars(scenario) | changes
    if is_typed(scenario):
        acting = names_in("environment", model=scenario.model)
        values |= {name: calm for name, calm in _CALM.items() if name not in acting}
    return values


def has_seasons(scenario: Scenario) -> bool:
    return bool(scenario.season_amplitude and weather(scenario)["season_amplitude"])


def _differs(values: Mapping[str, Values], *names: str) -> bool:
    return any(isinstance(values[n], np.ndarray) or values[n] != DEFAULTS[n] for n in names)


def spans(scenario: Scenario, /, **changes: Values) -> dict[str, tuple[Values, Values]]:
    """When the "boom" and the "harvest" campaign begin and end, for those that are switched on."""
    p = weather(scenario, **changes)
    if not changes and _ENVIRONMENT_OF(p) == _ENVIRONMENT_OF(_CALM):
        return {}
    active = {
        "boom": _differs(p, "boom_factor"),
        "harvest": _differs(p, "harvest_start", "harvest_months") and _differs(p, "harvest"),
    }
    return {n: span_of(p[f"{n}_start"], p[f"{n}_months"]) for n, on in active.items() if on}


def pulse_spans(scenario: Scenario, /, **changes: Values) -> list[tuple[Values, Values]]:
    if not is_typed(scenario):
        return []
    return model_of(scenario).pulse_spans(vars(scenario) | changes)


def span_ends(scenario: Scenario, /, **changes: Values) -> list[Values]:
    every = [*spans(scenario, **changes).values(), *pulse_spans(scenario, **changes)]
    return [end for span in every for end in span]


def is_forced(scenario: Scenario) -> bool:
    """By seasons, a wet spell or a campaign."""
    return has_seasons(scenario) or bool(spans(scenario))


def keeps_changing(scenario: Scenario) -> bool:
    """Whether the rates never stop changing with time, so that there is no rest point."""
    return has_seasons(scenario) or model_of(scenario).uses_time


def steady(scenario: Scenario) -> Scenario:
    """The unforced environment: capacity k and harvest H at all times."""
    acting = names_in("environment", model=scenario.model)
    return derived(scenario, **{name: _CALM[name] for name in acting})


def lasting(scenario: Scenario) -> Scenario:
    """The constant environment that holds after the last change, leaving seasons aside."""
    if not is_forced(scenario):
        return scenario
    held = in_force(scenario, last_change(scenario), seasons=False)
    return derived(steady(scenario), **{name: float(value) for name, value in held.items()})


def jumps(scenario: Scenario, until: float | None = None, **changes: Values) -> list[float]:
    """The months at which a parameter jumps, within the run or else `until` a given month."""
    ends = {float(end) for end in span_ends(scenario, **changes)}
    return sorted(end for end in ends if 0 < end < (until or scenario.months))


def last_change(scenario: Scenario) -> float:
    return max(jumps(scenario, math.inf), default=0.0)


def season(amplitude: Values, peak: Values, t: Values) -> Values:
    return 1 + amplitude * np.cos(2 * math.pi / YEAR * (t - peak))


def in_force(
    scenario: Scenario,
    t: Values,
    changes: Mapping[str, Values] = _UNCHANGED,
    *,
    seasons: bool = True,
) -> dict[str, Values]:
    """The capacity and the harvest at month t, where the model has them.

    At a jump, the new value holds.
    """
    p, found = weather(scenario, **changes), {}
    during = {
        n: (start <= t) & (t < stop) for n, (start, stop) in spans(scenario, **changes).items()
    }
    if "capacity" in model_of(scenario).parameters:
        found["capacity"] = p["capacity"] * np.where(
            during.get("boom", False), p["boom_factor"], 1.0
        )
        if seasons:
            found["capacity"] = found["capacity"] * season(
                p["season_amplitude"], p["season_peak"], t
            )
    if "harvest" in model_of(scenario).parameters:
        found["harvest"] = p["harvest"] * during.get("harvest", True)
    return found


def finally_at(
    scenario: Scenario, places: Sequence[int], states: Floats, /, **changes: Values
) -> Floats:
    """Nodes of the model's graph as [place, ...], unforced and after every pulse that ends."""
    values = vars(scenario) | changes
    return np.array(model_of(scenario).evaluate(places, values, FINALLY, states))
