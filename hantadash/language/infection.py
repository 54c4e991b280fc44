"""Which states hold the infection, listed or not, and which flows are new infections."""

from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from hantadash.language.model import Model
from hantadash.language.statements import Flow

Move = tuple[Flow, int]


class Infection(NamedTuple):
    # The listed states, and the stages that lead to them.
    states: tuple[str, ...]
    # Each with the place of its rate. Empty where nothing turns the uninfected into the infected.
    new: tuple[Move, ...]


def _vanishes(model: Model, rate: int, absent: Collection[str]) -> bool:
    places = [model.places[state] for state in absent]
    return rate in model.graph.zero_with(places, model.graph.needed([rate]))


def _gains(model: Model, states: Collection[str]) -> list[Move]:
    return [move for move in model.moves if any(move[0].change(s) > 0 for s in states)]


def _filled_by_infection(model: Model) -> set[str]:
    listed = {*model.infected}
    gains = {s: [rate for _, rate in _gains(model, [s])] for s in model.states if s not in listed}
    reached = set(listed)
    for _ in gains:
        reached |= {s for s, own in gains.items() if any(model.reads(r) & reached for r in own)}
    while fed := {
        s for s in reached - listed if not all(_vanishes(model, r, reached - {s}) for r in gains[s])
    }:
        reached -= fed
    return reached - listed


def _is_last_susceptible(model: Model, state: str, sick: set[str]) -> bool:
    """Then a flow from it that needs no contact is infection from outside, and no relapse."""
    sources = {
        source
        for flow, rate in _gains(model, sick | {state})
        for source in {*flow.takes} - sick
        if flow.change(source) < 0 and _vanishes(model, rate, sick)
    }
    return sources == {state}


def _unlisted(model: Model, sick: set[str], filled: set[str]) -> set[str]:
    """States from which the infection would return, if all of `sick` were emptied."""
    for flow, rate in _gains(model, sick):
        if _vanishes(model, rate, sick):
            continue
        read = model.reads(rate) & filled - sick
        stages = {s for s in read & {*flow.takes} if not _is_last_susceptible(model, s, sick)}
        # An infectious state that the rate reads, or else the stage that the flow empties.
        for needed in (read - {*flow.takes}, stages):
            if _vanishes(model, rate, sick | needed):
                for state in sorted(needed, key=model.states.index):
                    needed -= {state} if _vanishes(model, rate, sick | needed - {state}) else set()
                return needed
    return set()


@lru_cache(maxsize=32)
def infection_of(model: Model) -> Infection:
    sick = {*model.infected}
    if {*model.stay_absent(sick)} != sick:
        filled = _filled_by_infection(model)
        while more := _unlisted(model, sick, filled):
            sick |= more
    hosts = {state for population in model.populations for state in population.states} & sick

    def infects(flow: Flow) -> bool:
        return any(flow.change(state) < 0 for state in {*flow.takes} - sick)

    def is_birth(flow: Flow) -> bool:
        kept = all(flow.change(state) >= 0 for state in flow.takes)
        return kept and any(flow.change(state) > 0 for state in hosts)

    gains = _gains(model, sick)
    new = [move for move in gains if infects(move[0]) or is_birth(move[0])]
    states = tuple(state for state in model.states if state in sick)
    return Infection(states, tuple(new) if any(infects(flow) for flow, _ in new) else ())
