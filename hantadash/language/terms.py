"""The flows that equations imply: a term that leaves one equation and enters another is one."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping
from typing import NamedTuple

from hantadash.language.graph import ADD, DIVIDE, MULTIPLY, NEGATE, ONE, SUBTRACT, Graph
from hantadash.language.statements import Flow

# A product that would have more terms or factors than this stays whole.
_MOST_TERMS, _MOST_FACTORS = 64, 16


class _Product(NamedTuple):
    sign: int
    # Places in the graph: of what no state changes, and of the factors above and below the line.
    coefficient: int
    above: tuple[int, ...] = ()
    below: tuple[int, ...] = ()


class _Term(NamedTuple):
    state: str
    # At typical values of the parameters, and negative for a loss.
    size: float
    rate: int
    parameters: set[int]
    factors: tuple[int, ...]


class Terms:
    """`typical` has a value for each place that is given and is no state."""

    def __init__(
        self, graph: Graph, states: Mapping[str, int], typical: Mapping[int, float]
    ) -> None:
        self._graph, self._states, self._typical = graph, states, typical
        self._changing = graph.depending_on(states.values())

    def _expanded(self, roots: Collection[int]) -> dict[int, list[_Product]]:
        graph, found = self._graph, dict[int, list[_Product]]()
        for at in graph.needed(roots):
            operation, left, right = graph.nodes[at]
            own = [_Product(1, ONE, (at,)) if at in self._changing else _Product(1, at)]
            if at in self._changing and operation in (ADD, SUBTRACT, NEGATE):
                sign = 1 if operation == ADD else -1
                own = [one._replace(sign=sign * one.sign) for one in found[right]]
                own += found[left] if operation != NEGATE else []
            elif at in self._changing and operation in (MULTIPLY, DIVIDE):
                others = found[right]
                if operation == DIVIDE and len(others) > 1:
                    others = [_Product(1, ONE, (right,))]
                if len(found[left]) * len(others) <= _MOST_TERMS:
                    own = [self._joined(operation, a, b) for a in found[left] for b in others]
            factors = max(len(one.above + one.below) for one in own)
            small = len(own) <= 4 * _MOST_TERMS and factors <= _MOST_FACTORS
            found[at] = own if small else [_Product(1, ONE, (at,))]
        return found

    def _joined(self, operation: int, a: _Product, b: _Product) -> _Product:
        above, below = (b.above, b.below) if operation == MULTIPLY else (b.below, b.above)
        coefficient = self._graph.make(operation, a.coefficient, b.coefficient)
        return _Product(a.sign * b.sign, coefficient, a.above + above, a.below + below)

    def _term(self, state: str, product: _Product, value: float, parameters: set[int]) -> _Term:
        graph, value = self._graph, value if math.isfinite(value) else 1.0
        rate = graph.make(NEGATE, product.coefficient) if value < 0 else product.coefficient
        for operation, factors in ((MULTIPLY, product.above), (DIVIDE, product.below)):
            for factor in factors:
                rate = graph.make(operation, rate, factor)
        size = product.sign * (value or 1e-300)
        return _Term(state, size, rate, parameters, product.above)

    def _alike(self, rates: Mapping[str, int]) -> Iterator[list[_Term]]:
        """The terms that are the same function of the states, but for their coefficients."""
        products, groups = self._expanded(rates.values()), defaultdict[Hashable, list[_Term]](list)

        nodes = self._graph.needed(p.coefficient for at in rates.values() for p in products[at])
        values, made_of = (
            self._graph.evaluate(nodes, self._typical),
            defaultdict[int, set[int]](set),
        )
        for at in nodes:
            _, left, right = self._graph.nodes[at]
            made_of[at] = {at} if at in self._typical else made_of[left] | made_of[right]

        def form(factors: tuple[int, ...]) -> Hashable:
            # S + I is I + S.
            return frozenset(Counter(frozenset(products[at]) for at in factors).items())

        for state, rate in rates.items():
            for one in products[rate]:
                term = self._term(
                    state, one, float(values[one.coefficient]), made_of[one.coefficient]
                )
                groups[form(one.above), form(one.below)].append(term)
        return iter(groups.values())

    def _may_feed(self, loss: _Term, gain: _Term, infected: Collection[str]) -> bool:
        # Where the uninfected gain by their own number, they breed on what they eat.
        breeds = self._states[gain.state] in gain.factors and gain.state not in infected
        shared = gain.parameters & loss.parameters or not (gain.parameters and loss.parameters)
        return bool(shared) and loss.state != gain.state and not breeds

    def flows(
        self, rates: Mapping[str, int], lines: Mapping[str, int], infected: Collection[str]
    ) -> Iterator[tuple[Flow, int]]:
        """Each with the place of its rate. That of a loss to nowhere may include what moved on."""
        read = {*self._graph.needed(rates.values())}
        for terms in self._alike(rates):
            losses = sorted((t for t in terms if t.size < 0), key=lambda t: t.state in infected)
            left = {a.state: -sum(b.size for b in losses if b.state == a.state) for a in losses}
            whole = dict(left)
            # A counter gains as much as the state beside it, and comes too late for the loss.
            gains = [term for term in terms if term.size > 0]
            gains.sort(key=lambda t: (-float(f"{t.size:.9g}"), self._states[t.state] not in read))
            for gain in gains:
                fitting = [
                    loss.state
                    for loss in losses
                    if self._may_feed(loss, gain, infected)
                    and gain.size <= left[loss.state] + 1e-9 * whole[loss.state]
                ]
                takes = dict.fromkeys(fitting[:1], 1.0)
                left |= {state: left[state] - gain.size for state in takes}
                yield Flow(lines[gain.state], takes, {gain.state: 1.0}, 0.0), gain.rate
            for loss in losses:
                if left[loss.state] > 1e-9 * whole[loss.state]:
                    yield Flow(lines[loss.state], {loss.state: 1.0}, {}, 0.0), loss.rate
