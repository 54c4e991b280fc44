"""From a model's text to tokens, line by line. It takes the signs that people paste."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from hantadash.inputs import InputError, quoted

_SIGNS = {
    "-": "−–—‐‑", "*": "×·⋅∙•∗", "/": "÷∕⁄", "->": "→⟶⇒➔➝", '"': "“”„«»″", "'": "′’‘´",
    " pi ": "π", "": "\ufeff\u200b\u200e\u200f\u2060",
}  # fmt: skip
_PLAIN = {ord(sign): plain for plain, signs in _SIGNS.items() for sign in signs}
_QUOTES = {code: plain for code, plain in _PLAIN.items() if plain in ('"', "")}
_RAISED = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[^\W\d_]\w*)|(?P<sign>->|\*\*|[-+*/^()\[\],:='])|(?P<other>\S))"
)
LONGEST_NAME = 40


class ModelError(InputError):
    """A fault in a model's text. `line` counts from 1, and is 0 for the text as a whole."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__("model", f"Line {line}: {cause}" if line else cause)
        self.line, self.cause = line, cause

    def __reduce__(self) -> tuple[Any, ...]:
        return ModelError, (self.line, self.cause)


class Token(NamedTuple):
    kind: str  # "number", "name", "sign" or "label"
    text: str


def _plain_tokens(line: int, text: str) -> Iterator[Token]:
    text = _RAISED.sub(lambda raised: f"^({raised[0]})", text)
    for found in _TOKEN.finditer(
        unicodedata.normalize("NFKC", text.translate(_PLAIN)).translate(_PLAIN)
    ):
        kind = str(found.lastgroup)
        if kind == "other":
            raise ModelError(
                line,
                f"{quoted(found[kind])} has no meaning here. Remove it, or start a comment with #.",
            )
        if kind == "name" and len(found[kind]) > LONGEST_NAME:
            raise ModelError(
                line,
                f"{quoted(found[kind])} is too long. A name has at most {LONGEST_NAME} characters.",
            )
        yield Token(kind, found[kind])


def tokens_of(line: int, text: str) -> list[Token]:
    tokens: list[Token] = []
    text = re.sub("‘([^’#]*)’", r'"\1"', text).translate(_QUOTES)
    while True:
        plain, quote, text = text.partition('"')
        plain, comment, _ = plain.partition("#")
        tokens += _plain_tokens(line, plain)
        if comment or not quote:
            return tokens
        label, closed, text = text.partition('"')
        if not closed:
            raise ModelError(line, 'a label is left open. Close it with ".')
        words = " ".join(label.split())
        if len(words) > 60 or not words.isprintable():
            raise ModelError(line, "a label must be plain text of at most 60 characters.")
        tokens.append(Token("label", words))
