"""A model's states as species: its hosts, their infection, and whoever lives beside them."""

from collections.abc import Collection
from functools import lru_cache
from itertools import combinations, compress
from typing import NamedTuple

from hantadash.language.built_in import PUBLISHED
from hantadash.language.infection import infection_of
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.scenario import Scenario, start_of

Species = tuple[str, ...]


class Standing(NamedTuple):
    """Who is left."""

    hosts: bool
    infection: bool
    rival: bool


@lru_cache(maxsize=32)
def rivals(model: Model) -> tuple[Species, ...]:
    """The species besides the hosts that can die out, as a competitor or a predator can."""
    placed = {*model.infected, *(s for p in model.populations for s in p.states)}
    born = {s for flow, _ in model.moves for s in model.states if flow.change(s) > 0} - placed
    born -= {*compress(model.states, structure_of(model).tallies), *infection_of(model).states}
    others = [p.states for p in model.populations[1:]] + [(s,) for s in model.states if s in born]
    return tuple(one for one in others if model.hosts and {*model.stay_absent(one)} == {*one})


@lru_cache(maxsize=32)
def bystanders(model: Model) -> tuple[Species, ...]:
    """The rivals that never carry the infection, unlike a vector."""
    return tuple(one for one in rivals(model) if {*one}.isdisjoint(infection_of(model).states))


def _has_strains(model: Model) -> bool:
    """Whether there are two infected states of which neither leads to the other."""
    missing = {s: model.stay_absent({*model.infected} - {s}) for s in model.infected}
    return any(a in missing[b] and b in missing[a] for a, b in combinations(model.infected, 2))


@lru_cache(maxsize=32)
def is_plain(model: Model) -> bool:
    """Whether a `Standing` tells its outcomes apart. A state with no way out may be the dead."""
    leave = all(any(flow.change(state) < 0 for flow, _ in model.moves) for state in model.hosts)
    mixed = 0 < len(model.infected_hosts) < len(model.hosts)
    return mixed and leave and len(rivals(model)) < 2 and not _has_strains(model)


def standing(model: Model, present: Collection[str]) -> Standing:
    missing = {*present}.isdisjoint
    rival = not all(map(missing, rivals(model)))
    return Standing(not missing(model.hosts), not missing(model.infected), rival)


@lru_cache(maxsize=32)
def counts_individuals(model: str | Model) -> bool:
    """As against shares of a population, of which "less than one" would say nothing."""
    return bool(abs(start_of(Scenario(model=model))).sum() > 1.5)


def has_papers_states(model: Model) -> bool:
    """An edited copy of a published model keeps the papers' terms while it keeps their states."""
    states = PUBLISHED["spillover"].states
    return {*states[:2]} <= {*model.states} <= {*states} and is_plain(model)
