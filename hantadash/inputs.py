"""Kinds of input. Each one reads a user's value, or says what is wrong with it."""

import difflib
import math
import numbers
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
# Digits in threes, parted by an ordinary, no-break, thin or narrow no-break space: "1 000".
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ \u00a0\u2009\u202f]\d{3})+([.,]\d*)?", re.ASCII)


class Name(str):
    """An input that a message mentions: by its name in Python, and by its label on the page."""


class Either(str):
    """Words for Python, where the page has others."""

    page: str

    def __new__(cls, python: str, page: str = "") -> "Either":
        words = super().__new__(cls, python)
        words.page = page
        return words


class Message(str):
    """A sentence as Python gives it, which keeps its blanks so that the page can word it anew.

    The template is ours. Whatever a user wrote goes in a blank, where braces are only text.
    """

    template: str
    blanks: dict[str, object]

    def __new__(cls, template: str, /, **blanks: object) -> "Message":
        message = super().__new__(cls, template.format_map(blanks))
        message.template, message.blanks = template, blanks
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, object]]:
        return (self.template,), self.blanks


class InputError(ValueError):
    """A bad value. `name` is the input to blame, so that the page can point at its box."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name, self.message = name, message

    def __str__(self) -> str:
        return self.message  # itself and not a copy, so that a Message keeps its blanks

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, (self.name, self.message)


def about(name: str, words: str) -> InputError:
    """An error whose sentence opens with the input to blame, as in "order must be …"."""
    return InputError(name, Message("{name} {words}", name=Name(name), words=words))


def fault_in(name: str, cause: str) -> InputError:
    """An error that reads "name: cause"."""
    return InputError(name, Message("{name}: {cause}", name=Name(name), cause=cause))


def quoted(value: object) -> str:
    """A user's value, short enough to repeat in a message."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 40 else text[:39] + "…"


def number_text(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(float(value)).removesuffix(".0")


def unknown_name(name: str, known: Collection[str], listing: Collection[str] = ()) -> InputError:
    close = difflib.get_close_matches(str(name)[:60], known, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return InputError(
        name, f"Unknown name {quoted(name)}.{hint} Allowed: {', '.join(listing or known)}."
    )


def split_query(query: str) -> list[tuple[str, str]]:
    return parse_qsl(query.removeprefix("?"), keep_blank_values=True)


@dataclass(frozen=True, kw_only=True)
class Input:
    """What every input declares. The page's controls, the links and the docs derive from it."""

    default: Any
    label: str
    help: str = ""
    group: str = ""
    # The models that use this input; empty means all.
    models: tuple[str, ...] = ()
    # The symbol in each model's paper; the key "" holds the usual one.
    symbols: Mapping[str, str] = field(default_factory=dict)

    def read(self, name: str, value: object) -> Any:
        raise NotImplementedError

    def write(self, value: Any) -> str:
        return str(value)

    def applies_to(self, model: str) -> bool:
        return not self.models or model in self.models

    def symbol(self, model: Any) -> str:
        return self.symbols.get(model, self.symbols.get("", ""))

    def title(self, model: Any) -> str:
        return f"{self.label} {self.symbol(model)}".strip()


@dataclass(frozen=True, kw_only=True)
class Number(Input):
    low: float
    high: float
    unit: str = ""
    # (low, high, step). A slider covers the useful range; the box takes the whole allowed one.
    slider: tuple[float, float, float] | None = None
    logarithmic: bool = False
    whole: bool = False

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.low:,.10g} to {self.high:,.10g}".replace(",", " ")

    @property
    def span(self) -> tuple[float, float]:
        """The range that a plot or a search covers unless told otherwise."""
        return self.slider[:2] if self.slider else (self.low, self.high)

    def read(self, name: str, value: object) -> float:
        number = math.nan
        if isinstance(value, str):
            text = value.strip().replace("−", "-")
            if _MAYBE_THOUSANDS.fullmatch(text):
                either = f"{text.replace(',', '')} or {text.replace(',', '.')}"
                raise fault_in(name, f"{text!r} is ambiguous. Write {either}.")
            if _GROUPED.fullmatch(text):
                text = "".join(text.split())
            if _DECIMAL.fullmatch(text):
                number = float(text.replace(",", "."))
        elif isinstance(value, numbers.Real) and not isinstance(value, bool):
            with suppress(OverflowError):
                number = float(value)
        if not self.low <= number <= self.high or (self.whole and number % 1):
            raise about(name, f"must be {self.allowed}, not {quoted(value)}.")
        return int(number) if self.whole else number + 0.0  # the sum turns -0.0 into 0.0

    def write(self, value: float) -> str:
        return number_text(value)


@dataclass(frozen=True, kw_only=True)
class Choice(Input):
    # Each allowed value, with the words shown for it.
    options: Mapping[str, str]

    @property
    def allowed(self) -> str:
        return f"one of {', '.join(self.options)}"

    def read(self, name: str, value: object) -> str:
        if isinstance(value, str) and value.strip().lower() in self.options:
            return value.strip().lower()
        raise about(name, f"must be {self.allowed}, not {quoted(value)}.")
