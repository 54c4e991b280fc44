"""English for users' own labels: plurals, lists and capitals."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

_IRREGULAR = {
    "mice": "mouse", "people": "person", "children": "child", "women": "woman", "men": "man",
    "geese": "goose", "lice": "louse", "wolves": "wolf", "calves": "calf", "larvae": "larva",
    "mosquitoes": "mosquito", "buffaloes": "buffalo", "cattle": "animal", "deer": "deer",
    "sheep": "sheep", "fish": "fish", "prey": "prey", "species": "species",
}  # fmt: skip
_PLURALS = {one: many for many, one in _IRREGULAR.items() if many != "cattle"}
_HISSING = ("ss", "x", "ch", "sh")


class Noun(NamedTuple):
    """For blanks such as "{host.one}" and "{host.many}"."""

    one: str
    many: str


def is_plural(label: str) -> bool:
    last = label.rpartition(" ")[2].lower()
    regular = len(last) > 3 and last.endswith("s") and not last.endswith(("ss", "us", "is"))
    return regular or last in _IRREGULAR


@lru_cache(maxsize=256)
def noun(label: str) -> Noun:
    """Both forms, from either."""
    head, space, last = label.rpartition(" ")
    if not is_plural(label):
        many = _PLURALS.get(last, last + ("es" if last.endswith((*_HISSING, "s")) else "s"))
        return Noun(label, head + space + many)
    if last in _IRREGULAR:
        one = _IRREGULAR[last]
    elif last.endswith("ies"):
        one = last[:-3] + "y"
    else:
        one = last[:-2] if last.endswith("es") and last[:-2].endswith(_HISSING) else last[:-1]
    return Noun(head + space + one, label)


def plural(count: float | str, one: str, many: str, /, **blanks: object) -> str:
    """The sentence that suits the count, with "{count}" and its other blanks filled."""
    return (one if count in (1, "1") else many).format(count=count, **blanks)


def listed(items: Iterable[str], word: str = "and") -> str:
    *others, last = items
    return f"{', '.join(others)} {word} {last}" if others else last


def mid_sentence(text: str) -> str:
    """Lower the first letter, unless it starts a symbol or an abbreviation."""
    return text[0].lower() + text[1:] if text[0].isascii() and text[1:2].islower() else text


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters alone."""
    return text[:1].upper() + text[1:]


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
