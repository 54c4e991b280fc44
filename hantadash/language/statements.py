"""The kinds of line in a model's text."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from hantadash.language.expressions import RESERVED_FUNCTIONS, Expression, Parser
from hantadash.language.tokens import ModelError, Token, tokens_of

RESERVED = {
    *RESERVED_FUNCTIONS,
    "t",
    "pi",
    "model",
    "order",
    "months",
    "scheme",
    "step",
    "tolerance",
}
# The scenario's inputs for which a model may have a default of its own.
SETTABLE = ("order", "months")
# Of the lines that begin with a word and a colon, these may come several times.
_REPEATED = ("hosts", "group", "map")
_ONCE = ("infected", "time", "stays", "source")
# A symbol is typeset, so it must not be able to hold a command.
_SYMBOL = re.compile(r"(?:[^\W_]|∂){1,8}(?:_[^\W_]{1,4})?")


class Definition(NamedTuple):
    """`name = value`, `name(0) = value`, or `name(arguments) = value`."""

    line: int
    name: str
    value: Expression
    span: tuple[Expression, Expression] | None
    label: str
    arguments: tuple[str, ...] = ()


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


class About(NamedTuple):
    """`about birth: symbol "b", limits [0, 10]`."""

    line: int
    names: tuple[str, ...]
    words: dict[str, str]
    numbers: dict[str, tuple[Expression, ...]]


@dataclass
class Statements:
    starts: list[Definition] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    listings: dict[str, Listing] = field(default_factory=dict)
    functions: list[Definition] = field(default_factory=list)
    # Of those that are SETTABLE.
    defaults: list[Definition] = field(default_factory=list)
    hosts: list[Listing] = field(default_factory=list)
    groups: list[Listing] = field(default_factory=list)
    maps: list[Listing] = field(default_factory=list)
    abouts: list[About] = field(default_factory=list)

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


def _free(parser: Parser, name: str) -> str:
    if name in RESERVED:
        raise ModelError(parser.line, f"{name} is reserved. Choose another name, such as {name}_1.")
    return name


def _span(parser: Parser) -> tuple[Expression, Expression]:
    parser.expect("[")
    low = parser.expression()
    parser.expect(",")
    high = parser.expression()
    parser.expect("]")
    return low, high


def _definition(parser: Parser, name: str) -> Definition:
    value, span, label = parser.expression(), None, ""
    for _ in range(2):
        if parser.at_range:
            parser.take()
            span = _span(parser)
        elif parser.peek().kind == "label":
            label = parser.take().text
    if parser.peek() == ("sign", ","):
        raise ModelError(
            parser.line, "a comma follows the value. Write decimals with a point, as in 0.5."
        )
    return Definition(parser.line, name, value, span, label)


def _function(parser: Parser, name: str) -> Definition:
    arguments = [parser.name()]
    while parser.takes(","):
        arguments.append(parser.name())
    parser.expect(")")
    parser.expect("=")
    for at, argument in enumerate(arguments):
        if argument != "t" and _free(parser, argument) in arguments[:at]:
            raise ModelError(parser.line, f"{name} has two values named {argument}. Rename one.")
    return _definition(parser, _free(parser, name))._replace(arguments=tuple(arguments))


def _names(parser: Parser) -> tuple[str, ...]:
    names = [parser.name()]
    while parser.takes(",") or parser.peek().kind == "name":
        names.append(parser.name())
    return tuple(dict.fromkeys(names))


def _label(parser: Parser, wanted: str) -> str:
    if parser.peek().kind != "label":
        raise parser.fault(f"{wanted} in quotes")
    return parser.take().text


def _read_listing(found: Statements, parser: Parser, heading: str) -> None:
    if heading in found.listings:
        raise ModelError(
            parser.line,
            f"{heading}: is given twice; it is also in line {found.listings[heading].line}. Keep "
            "one.",
        )
    is_empty = heading == "source" or (heading == "stays" and parser.peek().kind == "end")
    names = () if is_empty else _names(parser)
    titled = heading in ("source", "group") or (
        heading == "hosts" and parser.peek().kind == "label"
    )
    listing = Listing(parser.line, names, _label(parser, "a title") if titled else "")
    if heading == "map" and len(names) != 2:
        raise ModelError(parser.line, "map: takes two parameters, as in map: harvest, capacity.")
    if heading in _REPEATED:
        {"hosts": found.hosts, "group": found.groups, "map": found.maps}[heading].append(listing)
    else:
        found.listings[heading] = listing


def _about(parser: Parser) -> About:
    about = About(parser.line, _names(parser), {}, {})
    parser.expect(":")
    while not (about.words or about.numbers) or parser.takes(","):
        if parser.peek().text not in ("symbol", "unit", "hint", "step", "limits"):
            raise parser.fault("symbol, unit, hint, step or limits")
        if (key := parser.name()) in ("step", "limits"):
            about.numbers[key] = _span(parser) if key == "limits" else (parser.expression(),)
        else:
            about.words[key] = _label(parser, f"the {key}")
    if not _SYMBOL.fullmatch(about.words.get("symbol", "x")):
        raise ModelError(parser.line, 'a symbol is a few letters or digits, as in "β" or "S_h".')
    return about


def _defines_function(tokens: list[Token]) -> bool:
    opening = [token.text if token.kind == "sign" else token.kind for token in tokens[:3]]
    return opening == ["name", "(", "name"] and ("sign", "->") not in tokens


def _read_line(found: Statements, parser: Parser, tokens: list[Token]) -> None:
    line = parser.line
    if ("sign", "->") in tokens:
        found.flows.append(_flow(parser))
    elif (name := parser.name()) in (*_ONCE, *_REPEATED) and parser.takes(":"):
        _read_listing(found, parser, name)
    elif name == "about" and parser.peek().kind == "name":
        found.abouts.append(_about(parser))
    elif parser.takes("("):
        if _defines_function(tokens):
            found.functions.append(_function(parser, name))
        elif parser.take().text == "0":
            parser.expect(")")
            parser.expect("=")
            found.starts.append(_definition(parser, _free(parser, name)))
        else:
            raise ModelError(
                line, f"a start is written {name}(0) = 10, and a function {name}(x) = 2 * x."
            )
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
        if name in SETTABLE:
            found.defaults.append(_definition(parser, name))
        else:
            found.definitions.append(_definition(parser, _free(parser, name)))
    else:
        raise ModelError(
            line,
            f"this is no definition, start or flow. Write {name} = 1, {name}(0) = 1 or {name} -> : "
            "rate.",
        )
    if parser.peek().kind != "end":
        raise parser.fault("the end of the line")


def read_statements(text: str) -> Statements:
    found, lines, functions = Statements(), list(enumerate(text.split("\n"), 1)), set[str]()
    for line, words in lines:  # a function may be called above its own line
        with suppress(ModelError):
            if "(" in words and _defines_function(tokens := tokens_of(line, words.split("=")[0])):
                functions.add(tokens[0].text)
    for line, words in lines:
        if tokens := tokens_of(line, words):
            _read_line(found, Parser(line, tokens, functions), tokens)
    return found
