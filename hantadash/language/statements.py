"""The kinds of line in a model's text."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hantadash.language.expressions import FUNCTIONS, Expression, Parser
from hantadash.language.tokens import ModelError, Token, tokens_of

RESERVED = {*FUNCTIONS, "t", "pi", "model", "order", "months", "scheme", "step", "tolerance"}


class Definition(NamedTuple):
    """`name = value`, or `name(0) = value`."""

    line: int
    name: str
    value: Expression
    span: tuple[Expression, Expression] | None
    label: str


class Flow(NamedTuple):
    line: int
    # How many of each state one event takes, and how many it gives.
    takes: dict[str, float]
    gives: dict[str, float]
    rate: Expression

    def change(self, state: str) -> float:
        return self.gives.get(state, 0) - self.takes.get(state, 0)


class Equation(NamedTuple):
    line: int
    state: str
    rate: Expression


class Listing(NamedTuple):
    """Such as `infected: E, I`, `time: days` or `hosts: S, I "mice"`."""

    line: int
    names: tuple[str, ...]
    label: str


@dataclass
class Statements:
    starts: list[Definition] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    listings: dict[str, Listing] = field(default_factory=dict)
    hosts: list[Listing] = field(default_factory=list)

    def listed(self, heading: str) -> tuple[str, ...]:
        return self.listings[heading].names if heading in self.listings else ()


def _side(parser: Parser, end: str) -> dict[str, float]:
    counts: dict[str, float] = {}
    while not parser.takes(end):
        if counts and not parser.takes("+"):
            raise parser.fault(f"'+' or {end!r}")
        count = 1.0
        if parser.peek().kind == "number":
            count = float(parser.take().text)
            parser.takes("*")
        if not 0 < count < 1e9:
            raise ModelError(
                parser.line, "the number before a state must be above 0, and below 1e9."
            )
        name = parser.name()
        counts[name] = counts.get(name, 0) + count
    return counts


def _flow(parser: Parser) -> Flow:
    takes, gives = _side(parser, "->"), _side(parser, ":")
    if not takes and not gives:
        raise ModelError(parser.line, "this flow moves nothing. Name a state on one side of ->.")
    return Flow(parser.line, takes, gives, parser.expression())


def _definition(parser: Parser, name: str) -> Definition:
    if name in RESERVED:
        raise ModelError(parser.line, f"{name} is reserved. Choose another name, such as {name}_1.")
    value, span, label = parser.expression(), None, ""
    for _ in range(2):
        if parser.at_range:
            parser.take()
            parser.expect("[")
            low = parser.expression()
            parser.expect(",")
            span = low, parser.expression()
            parser.expect("]")
        elif parser.peek().kind == "label":
            label = parser.take().text
    if parser.peek() == ("sign", ","):
        raise ModelError(
            parser.line, "a comma follows the value. Write decimals with a point, as in 0.5."
        )
    return Definition(parser.line, name, value, span, label)


def _listing(parser: Parser, heading: str) -> Listing:
    names = [] if heading == "stays" and parser.peek().kind == "end" else [parser.name()]
    while parser.takes(",") or parser.peek().kind == "name":
        names.append(parser.name())
    label = parser.take().text if heading == "hosts" and parser.peek().kind == "label" else ""
    return Listing(parser.line, tuple(dict.fromkeys(names)), label)


def _read_line(found: Statements, line: int, tokens: list[Token]) -> None:
    parser = Parser(line, tokens)
    if ("sign", "->") in tokens:
        found.flows.append(_flow(parser))
    elif (name := parser.name()) == "hosts" and parser.takes(":"):
        found.hosts.append(_listing(parser, name))
    elif name in ("infected", "time", "stays") and parser.takes(":"):
        if name in found.listings:
            raise ModelError(
                line,
                f"{name}: is given twice; it is also in line {found.listings[name].line}. Keep "
                "one.",
            )
        found.listings[name] = _listing(parser, name)
    elif parser.takes("("):
        if parser.take().text != "0":
            raise ModelError(line, f"a start is written {name}(0) = 10.")
        parser.expect(")")
        parser.expect("=")
        found.starts.append(_definition(parser, name))
    elif parser.takes("'"):
        parser.expect("=")
        found.equations.append(Equation(line, name, parser.expression()))
    elif (
        len(name) > 1
        and name[0] == "d"
        and (parser.peek().text, parser.peek(1).text) == ("/", "dt")
    ):
        parser.take(), parser.take()
        parser.expect("=")
        found.equations.append(Equation(line, name[1:], parser.expression()))
    elif parser.takes("="):
        found.definitions.append(_definition(parser, name))
    else:
        raise ModelError(
            line,
            f"this is no definition, start or flow. Write {name} = 1, {name}(0) = 1 or {name} -> : "
            "rate.",
        )
    if parser.peek().kind != "end":
        raise parser.fault("the end of the line")


def read_statements(text: str) -> Statements:
    found = Statements()
    for line, words in enumerate(text.split("\n"), 1):
        if tokens := tokens_of(line, words):
            _read_line(found, line, tokens)
    return found
