"""Who a model's hosts are and what stays put: as its text says, or else as its flows suggest."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from hantadash.language.statements import Flow, Statements

_PEOPLE = re.compile(r"\b(humans|people|persons)\b|\b(human|person)( (case|host|pop|infect).*)?$")
_GROUND = re.compile("ground|soil|environment")
# What follows these says where its subject is, as in "Mice near people".
_ASIDE = re.compile(r" (in|on|at|near|from|with|by|among|around|that|which) .*")
_PLURAL = re.compile("[a-z]+(?<![isu])s|mice|people|children")
Group = tuple[str, ...]


class Population(NamedTuple):
    states: Group
    # For its members, in the plural.
    word: str = "hosts"


def _joined(names: Sequence[str], links: Iterable[Collection[str]]) -> list[Group]:
    """The names in groups, such that no link crosses from one to another."""
    groups = {name: {name} for name in names}
    for link in links:
        whole = set[str]().union(*(groups[name] for name in link))
        groups |= dict.fromkeys(whole, whole)
    return list(dict.fromkeys(tuple(n for n in names if n in groups[name]) for name in names))


class Census:
    """Each of the `flows` comes with the states and parameters in its rate, and `breeds` tells
    whether a state can arise only from itself."""

    def __init__(
        self,
        found: Statements,
        labels: Mapping[str, str],
        flows: Sequence[tuple[Flow, set[str]]],
        breeds: Callable[[str], bool],
    ) -> None:
        self._found, self._labels, self._breeds = found, labels, breeds
        self._states = [start.name for start in found.starts]
        self._infected = found.listed("infected")
        self._flows = flows

    def _moved(self, flow: Flow) -> tuple[list[str], list[str]]:
        """The states that it lessens, and those that it adds to."""
        return [s for s in flow.takes if flow.change(s) < 0], [
            s for s in flow.gives if flow.change(s) > 0
        ]

    def _births(self, group: Collection[str]) -> set[str]:
        """What the rates read at which the group gains members from nowhere."""
        return set[str]().union(
            *(
                read
                for flow, read in self._flows
                if not (moved := self._moved(flow))[0] and {*moved[1]} & {*group}
            )
        )

    @cached_property
    def _turnings(self) -> list[tuple[str, str]]:
        """For each flow that turns one state into one other, counters aside, the two."""
        moves = [(flow, *self._moved(flow)) for flow, _ in self._flows]
        members = {s for _, less, more in moves if less and more for s in less}
        members |= {more[0] for _, less, more in moves if less and len(more) == 1}
        read = set[str]().union(*(read for _, read in self._flows))
        pairs = []
        for flow, less, more in moves:
            if len(less) != 1 or not more:
                continue
            if more[1:]:
                shed = [s for s in more if less[0] in self._infected and self._births([s])]
                living = [
                    s for s in more if s in members or (s in self._infected and s not in shed)
                ]
                more = living or sorted(more, key=lambda s: (s in shed, s not in read))[:1]
            if len(more) == 1 and (flow.change(less[0]), flow.change(more[0])) == (-1, 1):
                pairs.append((less[0], more[0]))
        return pairs

    def _subject(self, state: str) -> str:
        return _ASIDE.sub("", self._labels[state].lower().replace("_", " "))

    def _are_people(self, group: Group) -> bool:
        unlabelled = " ".join(s for s in group if self._labels[s] == s).lower()
        subjects = [*map(self._subject, group), *(s.lower().replace("_", " ") for s in group)]
        return any(map(_PEOPLE.search, subjects)) or bool(re.search("human|people", unlabelled))

    def _are_one(self, one: Group, other: Group) -> bool:
        """Whether two chains of infection run in one population, as in its two sexes."""
        if self._births(one) & {*other} or self._births(other) & {*one}:
            return True
        vital, apart = [], False
        for group in (one, other):
            catching, living = set[str](), set[str]()
            for flow, read in self._flows:
                if any(map(flow.change, group)):
                    infects = sum(map(flow.change, self._infected)) > 0
                    (catching if infects else living).update(read)
            vital.append(living - {*self._states})
            # It breeds by itself, or like a vector it catches the infection only from others.
            apart |= bool(self._births(group) & {*group})
            apart |= not catching & {*group} & {*self._infected}
        people = self._are_people(one) + self._are_people(other)
        mice = any(re.search("mice|mouse|rodent", self._subject(s)) for s in (*one, *other))
        if people == 1 and mice:
            return False
        return people == 2 or bool(vital[0] & vital[1]) or not (apart or people)

    @cached_property
    def _chains(self) -> list[Group]:
        chains = _joined(
            self._states, [pair for pair in self._turnings if not self._piles(pair[1])]
        )
        caught = {b for a, b in self._turnings if a not in self._infected and b in self._infected}
        # Equations that leave the susceptible out, as S = N - I - R does, hold only part of them.
        whole = caught | {*self._states} - {one.state for one in self._found.equations}
        return [c for c in chains if {*c} & {*self._infected} and c[1:] and {*c} & whole]

    @cached_property
    def _dead_ends(self) -> set[str]:
        """The uninfected states that have no way out, and that no rate reads."""
        read = set[str]().union(*(read for _, read in self._flows))
        left = {state for flow, _ in self._flows for state in self._moved(flow)[0]}
        return {*self._states} - read - left - {*self._infected}

    def _piles(self, state: str) -> bool:
        """Whether it collects what a population with births loses, and so grows for ever."""
        if state not in self._dead_ends:
            return False
        pairs = [pair for pair in self._turnings if pair[1] not in self._dead_ends]
        sources = {source for source, target in self._turnings if target == state}
        living = {s for group in _joined(self._states, pairs) if sources & {*group} for s in group}
        moves = (self._moved(flow) for flow, _ in self._flows)
        return any(not less and living & {*more} for less, more in moves)

    def _named(self, names: Collection[str], word: str = "") -> Population:
        """Without a word, it is the plural that ends each label, as in "Infected mice"."""
        states = tuple(state for state in self._states if state in names)
        last, *others = {
            self._labels[state].partition(" ")[2].rpartition(" ")[2] for state in states
        }
        return Population(
            states, word or (last if _PLURAL.fullmatch(last) and not others else "hosts")
        )

    @cached_property
    def populations(self) -> tuple[Population, ...]:
        if self._found.hosts:
            return tuple(self._named(one.names, one.label) for one in self._found.hosts)
        if not self._chains:
            return (self._named(self._infected),) if self._infected else ()
        links = [a + b for a, b in combinations(self._chains, 2) if self._are_one(a, b)]
        hosts = [s for s in self._states if any(s in chain for chain in self._chains)]
        groups = _joined(hosts, [*self._chains, *links])
        groups.sort(
            key=lambda group: min(self._infected.index(s) for s in {*group} & {*self._infected})
        )
        return tuple(map(self._named, groups))

    @cached_property
    def _hosts(self) -> set[str]:
        return {state for population in self.populations for state in population.states}

    @cached_property
    def reservoirs(self) -> Group:
        """The infected states that only hold the virus, such as the ground."""
        turned = {state for chain in self._chains for state in chain}
        return tuple(s for s in self._infected if s not in self._hosts | turned)

    def _is_ground(self, state: str) -> bool:
        """Its last word says so, or an earlier one does and it is no animal."""
        words = self._labels[state].lower().replace("_", " ").split()
        if not _GROUND.search(" ".join([state.lower(), *words])):
            return False
        if _GROUND.fullmatch(self._subject(state).rpartition(" ")[2]):
            return True
        plural = self._subject(state).endswith(("s", "mice")) and "virus" not in words
        shed = self._births([state]) & self._hosts
        return not (self._breeds(state) or (plural and not shed))

    @cached_property
    def stays(self) -> Group:
        """Without `stays:`, the ground stays, and so do people where there are animals to move."""
        if "stays" in self._found.listings:
            return tuple(s for s in self._states if s in self._found.listed("stays"))
        # A guess at the hosts among equations takes in all that is infected, of whatever species.
        known = [p.states for p in self.populations if self._found.hosts or self._chains]
        named = {s for p in self.populations if _PEOPLE.search(p.word.lower()) for s in p.states}
        groups = _joined(self._states, [*self._turnings, *known])
        ground = {*self.reservoirs}
        ground |= {
            g[0]
            for g in groups
            if not (g[1:] or (known and g[0] in self._hosts)) and self._is_ground(g[0])
        }
        people = {s for g in groups if self._are_people(g) or named & {*g} for s in g}
        animals = [
            g
            for g in groups
            if not {*g} <= ground | people and (g[1:] or g[0] in self._hosts or self._breeds(g[0]))
        ]
        staying = tuple(s for s in self._states if s in ground or (animals and s in people))
        return staying if len(staying) < len(self._states) else ()

    def notes(self) -> Iterator[tuple[int, str]]:
        """Where the guess at the hosts is in doubt."""
        if self._found.hosts:
            return
        for start in self._found.starts:
            if start.name in self._hosts & self._dead_ends:
                yield (
                    start.line,
                    (
                        f"{start.name} has no way out, so it may be the dead or the immune. It is "
                        "counted among the hosts. List the living in a hosts: line."
                    ),
                )
