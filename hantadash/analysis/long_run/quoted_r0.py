"""Of the thresholds, the one that bears on where a run ends."""

import math
from typing import NamedTuple

import numpy as np

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.long_run.closed_form import closed_form_outlook
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.species import Species, bystanders, standing
from hantadash.analysis.stability.equilibria import outcome_at
from hantadash.analysis.stability.infection_free import infection_free
from hantadash.analysis.stability.reproduction import basis, outbreak
from hantadash.environment import lasting
from hantadash.published.equations import coefficients
from hantadash.published.long_run import E4, E5, MICE_GONE, LongRun
from hantadash.published.thresholds import closed_form_thresholds
from hantadash.scenario import Scenario, model_of


class Reproduction(NamedTuple):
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
    """Among the species that last, if the hosts do."""
    model, rest, left = model_of(scenario), lasting(scenario), found.label.states
    if model.uses_time or not model.infected:
        return None

    def rivals_in(present: set[str]) -> tuple[Species, ...]:
        return tuple(one for one in bystanders(model) if not present.isdisjoint(one))

    hosts_last, beside = standing(model, left).hosts, rivals_in(left)
    alone = bool(beside or (bystanders(model) and not hosts_last))
    if exact := closed_form(rest):
        values = closed_form_thresholds(exact)
        if found.on_a_line and found.ends:
            mice = sum(found.ends[found.label][:2])
            return Reproduction("R0", LongRun(coefficients(exact)).r0_per_mouse * mice, in_mix=True)
        if hosts_last and beside and "R0_with_aliens" in values:
            return Reproduction("R0", values["R0_with_aliens"], beside)
        return Reproduction("R0", values["R0"], alone=alone)
    state = infection_free(rest) if beside and hosts_last else basis(rest)
    state = basis(rest) if isinstance(state, str) else state
    if isinstance(state, str) or not (values := outbreak(rest, state)):
        return None
    (name, value), among = next(iter(values.items())), rivals_in(outcome_at(model, state).states)
    quoted = Reproduction(name, value, among, alone and not among)
    if found.infection is False and hosts_last and found.label in found.ends:
        end = np.array(found.ends[found.label])
        return quoted._replace(at_end=outbreak(rest, end).get(name, math.nan))
    return quoted


def critical_capacity(scenario: Scenario) -> float:
    """Where the R0 that applies is 1; NaN unless R0 is known to grow in step with capacity."""
    if not (exact := closed_form(scenario)):
        return math.nan
    label, found = closed_form_outlook(exact).label, closed_form_thresholds(exact)
    r0 = found.get("R0_with_aliens", 0) if label in (E4, E5) else found["R0"]
    return exact.capacity / r0 if r0 and label not in MICE_GONE else math.nan
