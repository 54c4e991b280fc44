"""A model: its text, and everything that follows from the text alone."""

import math
import re
import threading
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from hantadash.arrays import Floats, Values
from hantadash.inputs import Number
from hantadash.language.checks import checked_order, is_parameter, notes_on
from hantadash.language.expressions import Call, Chain, Expression
from hantadash.language.graph import ADD, BY_NAME, MULTIPLY, ONE, SUBTRACT, ZERO, Graph
from hantadash.language.populations import Census, Population
from hantadash.language.statements import Definition, Flow, read_statements
from hantadash.language.tokens import ModelError

LONGEST_TEXT = 10_000
LARGEST_VALUE = 1e12
MOST_PULSES = 20
# A pulse, a wet spell or a campaign of this length never ends.
FOREVER = 1e6
_SLIDER_STOPS = 200
# Threads share models, and a graph grows when it is differentiated.
_GROWING = threading.Lock()


class Pulse(NamedTuple):
    """Places in the graph: of its value, which is given piece by piece, and of its span."""

    value: int
    start: int
    length: int


def span_of(start: Values, length: Values) -> tuple[Values, Values]:
    return start, np.where(length < FOREVER, start + length, math.inf)[()]


def _slider(default: float, span: tuple[float, float] | None) -> tuple[float, float, float]:
    """Without a range it runs from 0 to about three times the value. Its stops are round."""
    reach = float(f"{3 * abs(default):.1g}") if abs(default) > 1e-100 else 1.0
    low, high = span or ((-reach, reach) if default < 0 else (0.0, reach))
    rough = (high - low) / _SLIDER_STOPS
    unit = 10.0 ** math.floor(math.log10(rough))
    return (
        low,
        high,
        float(f"{next(f * unit for f in (1, 2, 5, 10) if f * unit >= 0.66 * rough):.1g}"),
    )


class Model:
    """A system of Caputo equations, written in the language that docs/language.md describes.

    Models with the same text are equal. Make one with `Model.from_text`.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        found = read_statements(text)
        in_order = checked_order(found)
        self.states = tuple(start.name for start in found.starts)
        plain = [one for one in found.definitions if is_parameter(one)]
        self.parameters = tuple(one.name for one in plain)
        self.derived = {one.name: one for one in found.definitions if not is_parameter(one)}
        self.flows, self.equations = found.flows, {one.state: one for one in found.equations}
        self.infected = found.listed("infected")
        unit = " ".join(found.listed("time")) or "months"
        # In the singular, as in "day".
        self.time_unit = unit.lower()[:20].removesuffix("s") if len(unit) > 2 else unit
        self.labels = {
            one.name: one.label or one.name for one in (*found.starts, *found.definitions)
        }

        self.graph, self.pulses = Graph(), list[Pulse]()
        # Where the graph holds each name. "(season)" is the factor on the capacity.
        self.places = {
            name: self.graph.given(name)
            for name in (*self.states, "t", "(season)", *self.parameters)
        }
        self._meanings = dict(self.places)
        if "capacity" in self.parameters:
            self._meanings["capacity"] = self.graph.make(
                MULTIPLY, self.places["capacity"], self.places["(season)"]
            )
        for one in in_order:
            self._meanings[one.name] = self._compiled(one.line, one.value)
        self.flow_rates = [self._compiled(flow.line, flow.rate) for flow in self.flows]
        self.rates = [self._rate_of(state) for state in self.states]
        self.operations = len(self.graph.nodes)
        self.inputs = {one.name: self._input(one, "own") for one in plain}
        self.inputs |= {one.name: self._input(one, "start") for one in found.starts}

        reads = [*map(self.reads, self.flow_rates)]
        census = Census(found, self.labels, reads, lambda state: bool(self.stay_absent([state])))
        self.populations, self.reservoirs = census.populations, census.reservoirs
        # The states that do not move on a landscape.
        self.stays = census.stays
        self.moving = tuple(state for state in self.states if state not in self.stays)
        # `total`, prevalence and the verdict speak of the first population.
        self.hosts, self.word = self.populations[0] if self.populations else Population(())
        self.infected_hosts = tuple(state for state in self.infected if state in self.hosts)
        # Which of the lines "hosts" and "stays" the text leaves to a guess.
        self.guessed = {"hosts", "stays"} - {*found.listings, "hosts" if found.hosts else ""}
        self.notes = sorted([*notes_on(found), *census.notes()])

    @classmethod
    def from_text(cls, text: str) -> "Model":
        """ValueError names the line and the cause of a fault."""
        if not isinstance(text, str):
            raise ModelError(0, "A model's text must be a string.")
        # Windows' line ends must not make a text too long.
        if (
            len(text) > 2 * LONGEST_TEXT
            or len(text := re.sub(r"\r\n|[\r\v\f\x85\u2028\u2029]", "\n", text)) > LONGEST_TEXT
        ):
            raise ModelError(0, f"A model has at most {LONGEST_TEXT:,} characters. Shorten it.")
        return _parsed(text.encode(errors="replace").decode())

    def _node(self, expression: Expression) -> int:
        graph = self.graph
        if isinstance(expression, str):
            return self._meanings[expression]
        if isinstance(expression, Chain):
            total = ZERO if expression.is_sum else ONE
            for sign, part in expression.parts:
                total = graph.make(BY_NAME[sign], total, self._node(part))
            return total
        if not isinstance(expression, Call):
            return graph.constant(expression)
        first, *others = map(self._node, expression.arguments)
        if expression.function == "pulse":
            return self._pulse(first, others[0])
        for other in others or [first]:
            first = graph.make(BY_NAME[expression.function], first, other)
        return first

    def _pulse(self, start: int, length: int) -> int:
        """The solver must know when it jumps, so its span cannot depend on the run."""
        changing = [
            *(self.places[name] for name in (*self.states, "t", "(season)")),
            *(p.value for p in self.pulses),
        ]
        if not {*self.graph.needed([start, length])}.isdisjoint(changing):
            raise ModelError(
                self.graph.line,
                "the start and the length of a pulse may depend only on parameters other than "
                "capacity.",
            )
        pulse = Pulse(self.graph.given(f"(pulse {start} {length})"), start, length)
        self.pulses += [] if pulse in self.pulses else [pulse]
        if len(self.pulses) > MOST_PULSES:
            raise ModelError(
                self.graph.line, f"a model has at most {MOST_PULSES} different pulses."
            )
        return pulse.value

    def _compiled(self, line: int, expression: Expression) -> int:
        self.graph.line = line
        return self._node(expression)

    def _rate_of(self, state: str) -> int:
        if equation := self.equations.get(state):
            return self._compiled(equation.line, equation.rate)
        graph, total = self.graph, ZERO
        for flow, rate in zip(self.flows, self.flow_rates, strict=True):
            graph.line, change = flow.line, flow.change(state)
            moved = graph.make(MULTIPLY, graph.constant(abs(change)), rate)
            total = graph.make(ADD if change > 0 else SUBTRACT, total, moved)
        return total

    def _number(self, line: int, expression: Expression) -> float:
        value = self.graph.constants.get(self._compiled(line, expression), math.nan)
        if not abs(value) <= LARGEST_VALUE:
            raise ModelError(
                line, "this is no number between -1e12 and 1e12. Is there a division by zero?"
            )
        return value

    def _input(self, one: Definition, group: str) -> Number:
        default, span = self._number(one.line, one.value), None
        if one.span:
            span = self._number(one.line, one.span[0]), self._number(one.line, one.span[1])
            if not span[1] - span[0] > 1e-9 * max(map(abs, span)) + 1e-100:
                raise ModelError(
                    one.line, "this range is empty or reversed. It must run from low to high."
                )
        counted = group == "start" and one.name not in self.equations and default >= 0
        return Number(
            default=default,
            label=one.label or one.name,
            symbols={"": one.name} if one.label and one.label.lower() != one.name else {},
            low=0 if counted else -LARGEST_VALUE,
            high=LARGEST_VALUE,
            slider=_slider(default, span),
            group=group,
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return f"Model.from_text({self.text!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Model.from_text, (self.text,)

    @property
    def size(self) -> int:
        return len(self.states)

    @cached_property
    def slopes(self) -> list[list[int]]:
        """The Jacobian's places in the graph, as [state of the rate][state that it is by]."""
        return self.slopes_of(self.rates, self.states)

    def slopes_of(self, places: list[int], by: Sequence[str]) -> list[list[int]]:
        with _GROWING:
            columns = [self.graph.derivatives(places, self.places[name]) for name in by]
        return [list(row) for row in zip(*columns, strict=True)]

    @cached_property
    def uses_time(self) -> bool:
        """Whether a rate depends on `t` other than through pulses, so that nothing can rest."""
        return self.places["t"] in self._field_nodes

    @cached_property
    def _field_nodes(self) -> list[int]:
        return self.graph.needed(self.rates)

    def stay_absent(self, absent: Collection[str]) -> tuple[str, ...]:
        """Those of the states that stay at 0 once all of them are, whatever the parameters."""
        names = tuple(state for state in self.states if state in absent)
        while True:
            zeros = self.graph.zero_with([self.places[name] for name in names], self._field_nodes)
            staying = tuple(name for name in names if self.rates[self.states.index(name)] in zeros)
            if staying == names:
                return names
            names = staying

    def reads(self, place: int) -> set[str]:
        """The states and parameters that a node of the graph is made from."""
        needed = {*self.graph.needed([place])}
        return {name for name in (*self.states, *self.parameters) if self.places[name] in needed}

    def infects(self, flow: Flow) -> bool:
        """Whether it turns the uninfected into the infected."""
        taken = any(flow.change(s) < 0 for s in self.states if s not in self.infected)
        return taken and any(flow.change(state) > 0 for state in self.infected)

    def sum_of(self, names: Sequence[str], states: Floats) -> Floats:
        """Over some states, from an array whose last axis is the states."""
        return np.asarray(states[..., [self.states.index(name) for name in names]].sum(axis=-1))

    def pulse_spans(self, values: Mapping[str, Values]) -> list[tuple[Values, Values]]:
        """When each pulse begins and ends."""
        ends = [place for pulse in self.pulses for place in pulse[1:]]
        given = {self.places[name]: values[name] for name in self.parameters}
        found = self.graph.evaluate(self.graph.needed(ends), given) if ends else {}
        return [span_of(found[p.start], found[p.length]) for p in self.pulses]

    def evaluate(
        self, places: Sequence[int], values: Mapping[str, Values], t: Values, states: Floats
    ) -> list[Values]:
        """Nodes of the graph, for the parameters in force and `states[..., state]`."""
        given = {self.places[name]: values[name] for name in self.parameters}
        given |= {self.places[name]: states[..., at] for at, name in enumerate(self.states)}
        given |= {self.places["t"]: t, self.places["(season)"]: 1.0}
        for pulse, (start, stop) in zip(self.pulses, self.pulse_spans(values), strict=True):
            given[pulse.value] = 1.0 * ((start <= t) & (t < stop))
        found = self.graph.evaluate(self.graph.needed(places), given)
        return [found[place] + np.zeros(states.shape[:-1]) for place in places]

    def place_of(self, name: str) -> int:
        """Of a state, a parameter or a derived quantity."""
        return self._meanings[name]


# Bounded, so that a server's memory stays flat however many texts it sees.
_parsed = lru_cache(maxsize=32)(Model)
