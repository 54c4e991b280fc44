"""The population without infection, to which R0 belongs."""

from functools import lru_cache
from itertools import compress
from typing import Literal

import numpy as np

from hantadash.analysis.species import bystanders
from hantadash.analysis.stability.equilibria import found_equilibria, holds
from hantadash.analysis.stability.settling import settled
from hantadash.arrays import Floats
from hantadash.environment import finally_at
from hantadash.language.infection import infection_of
from hantadash.language.model import Model
from hantadash.language.statements import Flow
from hantadash.language.structure import structure_of
from hantadash.scenario import Scenario, derived, model_of, start_of

# Why there is none: infection keeps arriving, the hosts die out, or they never come to rest.
Absence = Literal["imported", "empty", "restless"]


def _ends(flow: Flow) -> tuple[set[str], set[str]]:
    """The states that it lessens, and those that it adds to."""
    less = {state for state in flow.takes if flow.change(state) < 0}
    return less, {state for state in flow.gives if flow.change(state) > 0}


def _rates_a_head(scenario: Scenario) -> list[tuple[Flow, float]]:
    """Of each flow, near the start but with some of every state."""
    model, start = model_of(scenario), start_of(scenario)
    probe = np.where(start, start, 1e-6 * (abs(start).max() or 1))
    rates = np.nan_to_num(finally_at(scenario, [rate for _, rate in model.moves], probe)).tolist()
    heads, sick = dict(zip(model.states, probe.tolist(), strict=True)), infection_of(model).states
    return [
        (flow, rate / min((heads[s] for s in _ends(flow)[0] - {*sick}), default=1.0))
        for (flow, _), rate in zip(model.moves, rates, strict=True)
    ]


def _all_susceptible(model: Model, start: Floats, flows: list[tuple[Flow, float]]) -> Floats:
    """Each of the infected goes back to the most susceptible class that leads to its state."""
    sick, amounts = infection_of(model).states, dict(zip(model.states, start.tolist(), strict=True))
    healthy = amounts | dict.fromkeys(sick, 0.0)
    for state in (one for one in sick if amounts[one] and one not in model.reservoirs):
        stages, risks = {state}, dict[str, float]()
        for _ in sick:
            stages |= {s for f, _ in flows if _ends(f)[1] & stages for s in _ends(f)[0] & {*sick}}
        for flow, rate in flows:
            for source in _ends(flow)[0] - {*sick} if _ends(flow)[1] & stages else ():
                risks[source] = risks.get(source, 0.0) + rate
        likeliest = [s for s, risk in risks.items() if risk >= (1 - 1e-9) * max(risks.values())]
        shares = {source: abs(amounts[source]) + 1e-300 for source in likeliest}
        for source, share in shares.items():
            healthy[source] += amounts[state] * (share / sum(shares.values()))
    return np.array([*healthy.values()])


def _used_up(model: Model, flows: list[tuple[Flow, float]]) -> set[str]:
    """The populations whose members can be infected only once, and are not replaced."""
    (sick, new), moves = infection_of(model), [_ends(flow) for flow, rate in flows if rate]
    after = {*sick}
    for _ in model.states:
        after |= {state for less, more in moves if less & after for state in more}
    again = after & {state for flow, _ in new for state in _ends(flow)[0] - {*sick}}
    found = set[str]()
    for own in ({*one.states} for one in model.populations):
        if not (own & again or any(more & own and not less & own for less, more in moves)):
            found |= own
    return found


def _nowhere_to_rest(scenario: Scenario, start: Floats) -> bool:
    """It saves the long run of hosts that cycle with a predator."""
    model = model_of(scenario)
    absent = model.stay_absent([*compress(model.states, start == 0)])
    present = np.array([name not in absent for name in model.states])
    points = (np.nan_to_num(point.state) for point in found_equilibria(scenario))
    return not any(holds(scenario, state, present) for state in points if not state[~present].any())


@lru_cache(maxsize=64)
def infection_free(scenario: Scenario, *, alone: bool = False) -> Floats | Absence:
    """From the scenario's start; `alone` leaves out the hosts' rivals."""
    model, flows = model_of(scenario), _rates_a_head(scenario)
    sick, gone = infection_of(model).states, {s for one in bystanders(model) if alone for s in one}
    start = _all_susceptible(model, start_of(scenario), flows)
    start *= [name not in gone for name in model.states]
    used_up = _used_up(model, flows)
    fixed = structure_of(model).tallies | [n in used_up or n in sick for n in model.states]
    state, feeds = start, [model.rates[model.states.index(name)] for name in sick]
    if np.nan_to_num(finally_at(scenario, feeds, start)).any():
        return "imported"
    if not fixed.all():
        if bystanders(model) and not alone and _nowhere_to_rest(scenario, start):
            return "restless"
        # Strong memory can leave a run far from its end at any time that can be reached.
        rest = settled(scenario, start) or (
            settled(derived(scenario, order=1.0), start)
            if scenario.order < 0.5 and not model.reads_order
            else None
        )
        if not rest:
            return "restless"
        if model.sum_of(sick, abs(rest.states[0, 0])):
            return "imported"
        state = np.where(fixed, start, rest.states[0, 0])
    healthy = [name for name in model.hosts if name not in sick and infection_of(model).new]
    return "empty" if healthy and not (alone or model.sum_of(healthy, state)) else state
