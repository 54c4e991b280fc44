"""Expressions as trees, and the parser that makes them. Users' text is never run as code."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from hantadash.inputs import quoted
from hantadash.language.tokens import ModelError, Token

MOST_NESTING = 50
# Each function, with the fewest and the most arguments that it takes.
RESERVED_FUNCTIONS = dict.fromkeys(("exp", "log", "sqrt", "sin", "cos", "abs"), (1, 1)) | {
    "min": (2, 99), "max": (2, 99), "pulse": (2, 2),
}  # fmt: skip
# A name of the model's own hides any of the others.
FUNCTIONS = RESERVED_FUNCTIONS | dict.fromkeys(("tan", "tanh", "atan", "log10"), (1, 1))


class Call(NamedTuple):
    # One of FUNCTIONS, "^", or one of the model's `own`.
    function: str
    arguments: tuple["Expression", ...]
    own: bool = False


class Chain(NamedTuple):
    """A sum or a product of any length, so that a tree is only as deep as its brackets."""

    # Each part with the sign before it: "+" or "-" in a sum, and "*" or "/" in a product.
    parts: tuple[tuple[str, "Expression"], ...]

    @property
    def is_sum(self) -> bool:
        return self.parts[0][0] in "+-"


# A number, a name, or one of the above.
Expression: TypeAlias = float | str | Call | Chain


def parts_of(expression: Expression) -> Iterator[Expression]:
    """Itself, and all that is inside it."""
    yield expression
    if isinstance(expression, Call):
        for argument in expression.arguments:
            yield from parts_of(argument)
    elif isinstance(expression, Chain):
        for _, part in expression.parts:
            yield from parts_of(part)


def names_of(expression: Expression) -> Iterator[str]:
    """With the model's own functions, and "t" for a pulse, which depends on it."""
    for part in parts_of(expression):
        if isinstance(part, str):
            yield part
        elif isinstance(part, Call) and (part.own or part.function == "pulse"):
            yield part.function if part.own else "t"


class Parser:
    """Reads the tokens of one line from left to right."""

    def __init__(self, line: int, tokens: Sequence[Token], functions: Collection[str]) -> None:
        self._functions = functions
        self.line, self._tokens, self._at, self._depth = line, tokens, 0, 0

    def peek(self, ahead: int = 0) -> Token:
        at = self._at + ahead
        return self._tokens[at] if at < len(self._tokens) else Token("end", "")

    def take(self) -> Token:
        self._at += 1
        return self.peek(-1)

    def takes(self, *signs: str) -> str:
        """The next token if it is one of these signs, else ""."""
        return self.take().text if self.peek().kind == "sign" and self.peek().text in signs else ""

    def fault(self, wanted: str) -> ModelError:
        found = self.peek()
        what = "the line ends" if found.kind == "end" else f"there is {quoted(found.text)}"
        return ModelError(self.line, f"{what} where {wanted} should be.")

    def expect(self, sign: str) -> None:
        if not self.takes(sign):
            raise self.fault(repr(sign))

    def name(self) -> str:
        if self.peek().kind != "name":
            raise self.fault("a name")
        return self.take().text

    @property
    def at_range(self) -> bool:
        return (self.peek().text, self.peek(1).text) == ("in", "[")

    def expression(self) -> Expression:
        parts = [("+", self._product())]
        while sign := self.takes("+", "-"):
            parts.append((sign, self._product()))
        return Chain(tuple(parts)) if len(parts) > 1 else parts[0][1]

    def _product(self) -> Expression:
        parts = [("*", self._signed())]
        while sign := self.takes("*", "/"):
            parts.append((sign, self._signed()))
        after = self.peek()
        if (after.kind in ("name", "number") or after == ("sign", "(")) and not self.at_range:
            before = self.peek(-1).text
            raise ModelError(
                self.line,
                f"a * is missing between {before} and {after.text}. Write {before} * {after.text}.",
            )
        return Chain(tuple(parts)) if len(parts) > 1 else parts[0][1]

    def _signed(self) -> Expression:
        """A minus binds less tightly than a power, and powers bind from the right."""
        if self._depth > MOST_NESTING:
            raise ModelError(
                self.line,
                f"this has over {MOST_NESTING} levels of nesting. Give parts of it names.",
            )
        self._depth += 1
        if sign := self.takes("+", "-"):
            found = Chain((("-", self._signed()),)) if sign == "-" else self._signed()
        else:
            found = self._atom()
            found = Call("^", (found, self._signed())) if self.takes("^", "**") else found
        self._depth -= 1
        return found

    def _atom(self) -> Expression:
        if self.takes("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if self.peek().kind == "number":
            if math.isinf(value := float(self.take().text)):
                raise ModelError(self.line, f"{quoted(self.peek(-1).text)} is too large a number.")
            return value
        if self.peek().kind != "name":
            raise self.fault("a number, a name or a bracket")
        name = self.take().text
        is_called = self.peek() == ("sign", "(")
        if name in RESERVED_FUNCTIONS or (is_called and name in (*FUNCTIONS, *self._functions)):
            return self._call(name)
        if is_called:
            known = ", ".join([*FUNCTIONS, *sorted({*self._functions} - {*FUNCTIONS})])
            hint = (
                "Write log for the natural logarithm."
                if name == "ln"
                else f"For a product, write {name} * (."
            )
            raise ModelError(
                self.line,
                f"{name} is no function, or a * is missing. {hint} The functions are {known}.",
            )
        return math.pi if name == "pi" else name

    def _call(self, name: str) -> Call:
        self.expect("(")
        arguments = [self.expression()]
        while self.takes(","):
            arguments.append(self.expression())
        self.expect(")")
        if name in self._functions and name not in RESERVED_FUNCTIONS:
            return Call(name, tuple(arguments), own=True)
        fewest, most = FUNCTIONS[name]
        if not fewest <= len(arguments) <= most:
            wanted = "one argument" if fewest == 1 else "two arguments"
            raise ModelError(self.line, f"{name} takes {wanted}, not {len(arguments)}.")
        return Call(name, tuple(arguments))
