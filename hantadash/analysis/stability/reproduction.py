"""R0: in closed form, or else as the spectral radius of the next-generation matrix.

After van den Driessche & Watmough 2002.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.long_run.closed_form import closed_form_outlook
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.species import Species, rivals, standing
from hantadash.analysis.stability.equilibria import equilibria, outcome_at
from hantadash.arrays import Floats
from hantadash.environment import finally_at, lasting
from hantadash.language.model import Model
from hantadash.published.equations import coefficients
from hantadash.published.long_run import E4, E5, MICE_GONE, LongRun
from hantadash.published.thresholds import closed_form_thresholds
from hantadash.scenario import Scenario, model_of


@lru_cache(maxsize=32)
def new_infections(model: Model) -> tuple[Floats, list[int]] | None:
    """What each such flow adds, as [infected state, flow], and the places of the flows' slopes.

    None where the text does not tell new infections from other changes.
    """
    sick, flows = model.infected, zip(model.flows, model.flow_rates, strict=True)
    infecting = [(flow, rate) for flow, rate in flows if model.infects(flow)]
    if not infecting or any(state in model.equations for state in sick):
        return None
    gains = np.array([[max(flow.change(s), 0) for flow, _ in infecting] for s in sick])
    slopes = model.slopes_of([rate for _, rate in infecting], sick)
    return gains, [place for row in slopes for place in row]


def has_r0(model: Model) -> bool:
    return new_infections(model) is not None


def outbreak(scenario: Scenario, state: Floats) -> dict[str, float]:
    """At a state without infection: "growth_rate", and "R0" where it is defined."""
    model = model_of(scenario)
    sick, split = [model.states.index(name) for name in model.infected], new_infections(model)
    places = [model.slopes[row][by] for row in sick for by in sick]
    wanted = [*places, *(split[1] if split else ())]
    slopes = np.nan_to_num(finally_at(scenario, wanted, state))  # 0/0 where nobody can be infected
    change = slopes[: len(places)].reshape(len(sick), -1)
    found = {"growth_rate": float(np.linalg.eigvals(change).real.max())}
    if split:
        new = split[0] @ slopes[len(places) :].reshape(-1, len(sick))
        if not new.any():
            found["R0"] = 0.0
        elif np.linalg.eigvals(change - new).real.max() >= 0:
            found["R0"] = math.inf  # the infected never leave
        else:
            found["R0"] = float(abs(np.linalg.eigvals(np.linalg.solve(new - change, new))).max())
    return found


def infection_free(scenario: Scenario) -> list[Floats]:
    """The rest points without infection."""
    model = model_of(scenario)
    states = [point.state for point in equilibria(scenario)] if model.infected else []
    return [state for state in states if not model.sum_of(model.infected, abs(state))]


def thresholds(scenario: Scenario) -> dict[str, float]:
    """R0 and the other numbers that say whether something can invade; see docs/models.md.

    A typed model has "R0", or else "growth_rate", at the rest point without infection that suits
    the infection best. It has neither if there is no such point.
    """
    if exact := closed_form(scenario):
        return closed_form_thresholds(exact)
    model, states = model_of(scenario), infection_free(scenario)
    name = "R0" if new_infections(model) else "growth_rate"
    values = [outbreak(scenario, state)[name] for state in states]
    # Where some hosts are missing, nothing may crowd the infected, who then seem never to leave.
    hosts = [model.sum_of(model.hosts, (state != 0).astype(float)) for state in states]
    sound = [v for v, n in zip(values, hosts, strict=True) if v < math.inf or n == max(hosts)]
    return {name: max(sound)} if sound else {}


class Reproduction(NamedTuple):
    """The one threshold that bears on where a run ends."""

    name: str  # "R0" or "growth_rate"
    value: float
    # The rivals that live beside the hosts where it holds.
    beside: tuple[Species, ...] = ()
    # Whether it is for the hosts without their rivals, which is not how the run ends.
    alone: bool = False
    # Whether it is for the run's own place on a line of equilibria.
    in_mix: bool = False
    # Where the run ends, if that is elsewhere.
    at_end: float = math.nan


def quoted_r0(scenario: Scenario, found: Outlook) -> Reproduction | None:
    """Among the species that last, if the hosts do; else at its largest."""
    model, rest, left = model_of(scenario), lasting(scenario), found.label.states
    if model.uses_time or not (values := thresholds(rest)):
        return None

    def rivals_in(present: set[str]) -> tuple[Species, ...]:
        return tuple(one for one in rivals(model) if not present.isdisjoint(one))

    name, largest = next(iter(values.items()))
    hosts_last, beside = standing(model, left).hosts, rivals_in(left)
    if exact := closed_form(rest):
        if found.on_a_line and found.ends:
            mice = sum(found.ends[found.label][:2])
            return Reproduction(name, LongRun(coefficients(exact)).r0_per_mouse * mice, in_mix=True)
        if hosts_last and beside and "R0_with_aliens" in values:
            return Reproduction(name, values["R0_with_aliens"], beside)
        return Reproduction(name, largest, alone=bool(beside or (rivals(model) and not hosts_last)))
    free = [(outcome_at(model, x).states, outbreak(rest, x)[name]) for x in infection_free(rest)]
    alike = [v for has, v in free if standing(model, has).hosts and rivals_in(has) == beside]
    if rivals(model) and hosts_last and alike:
        quoted = Reproduction(name, max(alike), beside)
    else:
        alone = any(value == largest and not rivals_in(has) for has, value in free)
        quoted = Reproduction(name, largest, alone=alone and bool(rivals(model)))
    if found.infection is False and hosts_last and found.label in found.ends:
        return quoted._replace(at_end=outbreak(rest, np.array(found.ends[found.label]))[name])
    return quoted


def critical_capacity(scenario: Scenario) -> float:
    """Where the R0 that applies is 1; NaN unless R0 is known to grow in step with capacity."""
    if not (exact := closed_form(scenario)):
        return math.nan
    label, found = closed_form_outlook(exact).label, closed_form_thresholds(exact)
    r0 = found.get("R0_with_aliens", 0) if label in (E4, E5) else found["R0"]
    return exact.capacity / r0 if r0 and label not in MICE_GONE else math.nan
