"""A model: its text, and everything that follows from the text alone."""

import math
import re
import threading
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from hantadash.arrays import Floats, Values
from hantadash.inputs import Number
from hantadash.language.checks import checked_order, is_parameter, notes_on
from hantadash.language.controls import LARGEST_VALUE, Details, Span, input_for
from hantadash.language.expressions import Call, Chain, Expression, names_of
from hantadash.language.graph import ADD, BY_NAME, MULTIPLY, ONE, SUBTRACT, ZERO, Graph
from hantadash.language.populations import Census, Population
from hantadash.language.statements import Definition, Flow, Statements, read_statements
from hantadash.language.terms import Terms
from hantadash.language.tokens import ModelError

LONGEST_TEXT = 10_000
MOST_PULSES = 20
USUAL_ORDER = 0.98
# A pulse, a wet spell or a campaign of this length never ends.
FOREVER = 1e6
# Functions that call functions are written out, which must end: so many parts, so deep.
_MOST_EXPANDED, _DEEPEST = 20_000, 150
_SETTABLE = {"order": (0.1, 1.0), "months": (0.001, 1e6)}
# Threads share models, and a graph grows when it is differentiated.
_GROWING = threading.Lock()


class Pulse(NamedTuple):
    """Places in the graph: of its value, which is given piece by piece, and of its span."""

    value: int
    start: int
    length: int


def span_of(start: Values, length: Values) -> tuple[Values, Values]:
    return start, np.where(length < FOREVER, start + length, math.inf)[()]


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

        self.functions = {one.name: one for one in found.functions}
        # The starts that follow from parameters, and so are no inputs.
        self.formulas = {one.name: one for one in found.starts if not is_parameter(one)}
        self._compile(found, in_order)
        self._describe(found)
        self._take_census(found)
        values = {name: self.default(name) for name in self.constants}
        for name, value in self.starts(values).items():
            if fault := self.start_fault(name, float(value)):
                raise ModelError(self.formulas[name].line, fault)

    def _compile(self, found: Statements, in_order: Sequence[Definition]) -> None:
        self.graph, self.pulses = Graph(), list[Pulse]()
        named = (*found.starts, *found.definitions, *found.functions)
        written = (*(one.value for one in named), *(one.rate for one in self.flows))
        written += tuple(one.rate for one in found.equations)
        self.reads_order = any("order" in names_of(expression) for expression in written)
        # What a run is given besides its start.
        self.constants = (*self.parameters, "order") if self.reads_order else self.parameters
        # Where the graph holds each name. "(season)" is the factor on the capacity.
        self.places = {
            name: self.graph.given(name)
            for name in (*self.states, "t", "(season)", *self.constants)
        }
        self._meanings, self._expanded = dict(self.places), 0
        self._slopes: dict[object, list[list[int]]] = {}
        self._calls: dict[tuple[str, tuple[int, ...]], int] = {}
        if "capacity" in self.parameters:
            self._meanings["capacity"] = self.graph.make(
                MULTIPLY, self.places["capacity"], self.places["(season)"]
            )
        for one in in_order:
            self._meanings[one.name] = self._compiled(one.line, one.value)
        self.flow_rates = [self._compiled(flow.line, flow.rate) for flow in self.flows]
        self.rates = [self._rate_of(state) for state in self.states]
        self.operations = len(self.graph.nodes)
        self._starts = {name: self._start(one) for name, one in self.formulas.items()}

    def _describe(self, found: Statements) -> None:
        """Its inputs, and what the page shows of them."""
        details = dict.fromkeys((*self.labels, *_SETTABLE), Details())
        for about in found.abouts:
            said: dict[str, Any] = dict(about.words)
            if step := about.numbers.get("step"):
                said["step"] = self._number(about.line, step[0])
            if limits := about.numbers.get("limits"):
                said["limits"] = self._span(about.line, limits)
            details |= {n: details[n]._replace(**said) for n in about.names if n in details}
        self.symbols = {name: one.symbol for name, one in details.items() if one.symbol}

        def input_of(one: Definition, group: str) -> Number:
            default = self._number(one.line, one.value)
            span = self._span(one.line, one.span) if one.span else None
            counted = group == "start" and one.name not in self.equations and default >= 0
            return input_for(
                one.name, one.label, default, span, details[one.name], group=group, counted=counted
            )

        self.inputs = {o.name: input_of(o, "own") for o in found.definitions if is_parameter(o)}
        self.inputs |= {o.name: input_of(o, "start") for o in found.starts if is_parameter(o)}
        # Those whose range the text gives.
        self.ranged = {one.name for one in (*found.definitions, *found.starts) if one.span}
        # Its own defaults for the order and the horizon.
        self.defaults = {one.name: self._default(one) for one in found.defaults}
        # The title of the fold that holds a parameter's slider, if any does.
        self.folds = {n: g.label for g in found.groups for n in g.names if n in self.parameters}
        axes = {*self.parameters, "order"}
        # The pairs of inputs to map first.
        self.maps = tuple((m.names[0], m.names[1]) for m in found.maps if {*m.names} <= axes)
        self.source = found.listings["source"].label if "source" in found.listings else ""

    def _implied_flows(self) -> Iterable[tuple[Flow, int]]:
        if not self.equations:
            return ()
        # A term that is switched off in the text still has its sign.
        typical = {self.places[name]: self.default(name) or 1e-3 for name in self.constants}
        timed = [self.places["t"], self.places["(season)"], *(p.value for p in self.pulses)]
        states = {state: self.places[state] for state in self.states}
        rates = {state: self.rates[self.states.index(state)] for state in self.equations}
        lines = {state: one.line for state, one in self.equations.items()}
        terms = Terms(self.graph, states, typical | dict.fromkeys(timed, 1.0))
        return terms.flows(rates, lines, self.infected)

    def _take_census(self, found: Statements) -> None:
        # The flows, and those that the equations imply, each with the place of its rate.
        self.moves = [*zip(self.flows, self.flow_rates, strict=True), *self._implied_flows()]
        moves = [(flow, self.reads(rate)) for flow, rate in self.moves]
        census = Census(found, self.labels, moves, lambda state: bool(self.stay_absent([state])))
        self.populations, self.reservoirs = census.populations, census.reservoirs
        # The states that do not move on a landscape, and those that do.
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

    def _node(self, expression: Expression, arguments: Mapping[str, int], depth: int) -> int:
        """Within a function, `arguments` has its values, and `depth` counts from its call."""
        graph = self.graph
        if arguments:
            self._expanded, depth = self._expanded + 1, depth + 1
            if self._expanded > _MOST_EXPANDED or depth > _DEEPEST:
                raise ModelError(
                    graph.line,
                    "the functions that this calls are too long when written out. Let fewer of "
                    "them call one another.",
                )
        if isinstance(expression, str):
            return (arguments if expression in arguments else self._meanings)[expression]
        if isinstance(expression, Chain):
            total = ZERO if expression.is_sum else ONE
            for sign, part in expression.parts:
                total = graph.make(BY_NAME[sign], total, self._node(part, arguments, depth))
            return total
        if not isinstance(expression, Call):
            return graph.constant(expression)
        values = tuple([self._node(part, arguments, depth) for part in expression.arguments])
        name, (first, *others) = expression.function, values
        if expression.own:
            if (name, values) not in self._calls:
                inner = dict(zip(self.functions[name].arguments, values, strict=True))
                self._calls[name, values] = self._node(self.functions[name].value, inner, depth)
            return self._calls[name, values]
        if name == "pulse":
            if arguments.get("t", self.places["t"]) != self.places["t"]:
                raise ModelError(graph.line, "a function with a pulse must be given t itself.")
            return self._pulse(first, others[0])
        for other in others or [first]:
            first = graph.make(BY_NAME[name], first, other)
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
        return self._node(expression, {}, 0)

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

    def _span(self, line: int, ends: Sequence[Expression]) -> Span:
        low, high = (self._number(line, end) for end in ends)
        if not high - low > 1e-9 * max(abs(low), abs(high)) + 1e-100:
            raise ModelError(line, "this range is empty or reversed. It must run from low to high.")
        return low, high

    def _default(self, one: Definition) -> float:
        value, (low, high) = self._number(one.line, one.value), _SETTABLE[one.name]
        if one.span or one.label:
            raise ModelError(one.line, f"{one.name} takes a number alone, with no range or label.")
        if not low <= value <= high:
            raise ModelError(
                one.line, f"{one.name} must be from {low:g} to {high:,.0f}, not {value:g}."
            )
        return value

    def _start(self, one: Definition) -> int:
        place = self._compiled(one.line, one.value)
        needed = {*self.graph.needed([place])}
        changing = [f"the state {s}" for s in self.states if self.places[s] in needed]
        if self.places["t"] in needed or any(pulse.value in needed for pulse in self.pulses):
            changing.append("time")
        if changing:
            raise ModelError(
                one.line,
                f"the start of {one.name} depends on {changing[0]}. A start may follow only from "
                "parameters, as in S(0) = N0 - seeds.",
            )
        return place

    def default(self, name: str) -> float:
        """Of a parameter, the order or a start, at the text's own values."""
        if name in self.formulas:
            return float(self.starts({one: self.default(one) for one in self.constants})[name])
        if name == "order":
            return self.defaults.get(name, USUAL_ORDER)
        return float(self.inputs[name].default)

    def starts(self, values: Mapping[str, Values]) -> dict[str, Values]:
        """Those that follow from formulas. They take the capacity without its seasons."""
        if not self._starts:
            return {}
        given = {self.places[name]: values[name] for name in self.constants}
        needed = self.graph.needed(self._starts.values())
        found = self.graph.evaluate(needed, given | {self.places["(season)"]: 1.0})
        return {name: self._rounded(name, found) for name in self._starts}

    def _rounded(self, name: str, found: Mapping[int, Values]) -> Values:
        """What rounding leaves of a difference, as in 1 - 0.9 - 0.1, is none."""
        value, (operation, left, _) = (
            found[self._starts[name]],
            self.graph.nodes[self._starts[name]],
        )
        if operation != SUBTRACT:
            return value
        return np.where(abs(value) < 1e-14 * abs(found[left]), 0.0, value)[()]

    def start_follows(self, name: str) -> list[str]:
        """The inputs that a start's formula reads."""
        read = self.reads(self._starts[name])
        return [one for one in self.constants if one in read]

    def can_start(self, name: str, value: Values) -> Values:
        """Only an equation's state, in a model without infection, may come out negative."""
        signed = name in self.equations and not (self.infected or name in self.hosts)
        return (abs(value) <= LARGEST_VALUE) & (signed | (value >= 0))

    def start_fault(self, name: str, value: float) -> str:
        if self.can_start(name, value):
            return ""
        cause = "A population cannot be negative."
        if not abs(value) <= LARGEST_VALUE:
            cause = "It must be a number up to 1e12. Is there a division by zero?"
        shown = f"as {value:.6g}" if math.isfinite(value) else "as no finite number"
        return f"the start of {name} comes out {shown}. {cause}"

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

    def slopes_of(self, places: Sequence[int], by: Sequence[str]) -> list[list[int]]:
        """Do not keep them: an equal model, parsed anew, may have grown its graph otherwise."""
        if (key := (*places, *by)) not in self._slopes:
            with _GROWING:
                columns = [self.graph.derivatives([*places], self.places[name]) for name in by]
            self._slopes[key] = [list(row) for row in zip(*columns, strict=True)]
        return self._slopes[key]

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
        return {name for name in (*self.states, *self.constants) if self.places[name] in needed}

    def infects(self, flow: Flow) -> bool:
        """Whether it turns the uninfected into the infected."""
        taken = any(flow.change(s) < 0 for s in self.states if s not in self.infected)
        return taken and any(flow.change(state) > 0 for state in self.infected)

    def sum_of(self, names: Sequence[str], states: Floats) -> Floats:
        """Over some states, from an array whose last axis is the states."""
        total = states[..., self.states.index(names[0])] if names else np.zeros(states.shape[:-1])
        for name in names[1:]:
            total = total + states[..., self.states.index(name)]
        return np.asarray(total)

    def pulse_spans(self, values: Mapping[str, Values]) -> list[tuple[Values, Values]]:
        """When each pulse begins and ends."""
        ends = [place for pulse in self.pulses for place in pulse[1:]]
        given = {self.places[name]: values[name] for name in self.constants}
        found = self.graph.evaluate(self.graph.needed(ends), given) if ends else {}
        return [span_of(found[p.start], found[p.length]) for p in self.pulses]

    def evaluate(
        self, places: Sequence[int], values: Mapping[str, Values], t: Values, states: Floats
    ) -> list[Values]:
        """Nodes of the graph, for the parameters in force and `states[..., state]`."""
        given = {self.places[name]: values[name] for name in self.constants}
        given |= {self.places[name]: states[..., at] for at, name in enumerate(self.states)}
        given |= {self.places["t"]: t, self.places["(season)"]: 1.0}
        for pulse, (start, stop) in zip(self.pulses, self.pulse_spans(values), strict=True):
            given[pulse.value] = 1.0 * ((start <= t) & (t < stop))
        found = self.graph.evaluate(self.graph.needed(places), given)
        return [found[place] + np.zeros(states.shape[:-1]) for place in places]

    @cached_property
    def form(self) -> object:
        """Equal for models that differ only in comments, words, values, ranges and what stays."""
        graph, marks = self.graph, {place: hash(name) for name, place in self.places.items()}
        marks |= {place: hash(repr(value)) for place, value in graph.constants.items()}
        roots = [*self.rates, *self.flow_rates, *self._starts.values()]
        spans = {pulse.value: pulse[1:] for pulse in self.pulses}
        for at in graph.needed([*roots, *(end for span in spans.values() for end in span)]):
            if at not in marks:
                operation, *operands = graph.nodes[at]
                parts = [marks[operand] for operand in spans.get(at, operands)]
                marks[at] = hash(
                    (operation, *(sorted(parts) if operation in (ADD, MULTIPLY) else parts))
                )
        moves = zip(self.flows, self.flow_rates, strict=True)
        return (
            self.states,
            frozenset(self.parameters),
            frozenset(self.infected),
            () if "hosts" in self.guessed else tuple(one.states for one in self.populations),
            tuple(marks[rate] for rate in self.rates),
            frozenset((*map(flow.change, self.states), marks[rate]) for flow, rate in moves),
            frozenset((name, marks[place]) for name, place in self._starts.items()),
        )

    def place_of(self, name: str) -> int:
        """Of a state, a parameter or a derived quantity."""
        return self._meanings[name]


# Bounded, so that a server's memory stays flat however many texts it sees.
_parsed = lru_cache(maxsize=32)(Model)
