"""A changing environment: seasons, a wet spell and a harvesting campaign."""

import math
from collections.abc import Mapping

import numpy as np

from hantadash.arrays import Values
from hantadash.models.equations import Coefficients, coefficients
from hantadash.scenario import DEFAULTS, FOREVER, Scenario, names_in

ENVIRONMENT = names_in("environment")
YEAR = 12.0


def _differs(values: Mapping[str, Values], *names: str) -> bool:
    return any(isinstance(values[n], np.ndarray) or values[n] != DEFAULTS[n] for n in names)


def _end(start: Values, months: Values) -> Values:
    return np.where(months < FOREVER, start + months, math.inf)[()]


def spans(scenario: Scenario, **changes: Values) -> dict[str, tuple[Values, Values]]:
    """When the "boom" and the "harvest" campaign begin and end, for those that are switched on."""
    p = vars(scenario) | changes
    active = {
        "boom": _differs(p, "boom_factor"),
        "harvest": _differs(p, "harvest") and _differs(p, "harvest_start", "harvest_months"),
    }
    return {
        name: (p[f"{name}_start"], _end(p[f"{name}_start"], p[f"{name}_months"]))
        for name, on in active.items()
        if on
    }


def is_forced(scenario: Scenario) -> bool:
    return scenario.season_amplitude > 0 or bool(spans(scenario))


def steady(scenario: Scenario) -> Scenario:
    """The unforced environment: capacity k and harvest H at all times."""
    return scenario.replace(**{name: DEFAULTS[name] for name in ENVIRONMENT})


def lasting(scenario: Scenario) -> Scenario:
    """The constant environment that holds after the last change, leaving seasons aside."""
    if not is_forced(scenario):
        return scenario
    held = in_force(scenario, last_change(scenario), seasons=False)
    return steady(scenario)._derived(**{name: float(value) for name, value in held.items()})


def jumps(scenario: Scenario, until: float | None = None, **changes: Values) -> list[float]:
    """The months at which a parameter jumps, within the run or else `until` a given month."""
    ends = {float(end) for span in spans(scenario, **changes).values() for end in span}
    return sorted(end for end in ends if 0 < end < (until or scenario.months))


def last_change(scenario: Scenario) -> float:
    return max(jumps(scenario, math.inf), default=0.0)


def season(amplitude: Values, peak: Values, t: Values) -> Values:
    return 1 + amplitude * np.cos(2 * math.pi / YEAR * (t - peak))


def in_force(
    scenario: Scenario, t: Values, *, seasons: bool = True, **changes: Values
) -> dict[str, Values]:
    """The capacity and the harvest at month t. At a jump, the new value holds."""
    p = vars(scenario) | changes
    during = {
        n: (start <= t) & (t < stop) for n, (start, stop) in spans(scenario, **changes).items()
    }
    capacity = p["capacity"] * np.where(during.get("boom", False), p["boom_factor"], 1.0)
    if seasons:
        capacity = capacity * season(p["season_amplitude"], p["season_peak"], t)
    return {"capacity": capacity, "harvest": p["harvest"] * during.get("harvest", True)}


def coefficients_when(
    scenario: Scenario, t: Values, *, seasons: bool = True, **changes: Values
) -> Coefficients:
    return coefficients(scenario, **(changes | in_force(scenario, t, seasons=seasons, **changes)))
