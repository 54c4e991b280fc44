"""The models that ship, each a text file: the four published ones, and the gallery."""

import base64
import binascii
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hantadash.inputs import Choice, InputError, Number
from hantadash.language.model import LONGEST_TEXT, Model


def _folder(name: str) -> dict[str, Model]:
    paths = sorted((Path(__file__).parent / name).glob("*.txt"))
    return {path.stem: Model.from_text(path.read_text(encoding="utf-8")) for path in paths}


PUBLISHED = _folder("published")
# As Yusof & Farayola have it, mice catch the virus from people.
SPILLOVER_FROM_HUMANS = Model.from_text(
    PUBLISHED["spillover"]
    .text.replace("susceptible * infected\n", "susceptible * infected_humans\n")
    .replace(
        "spreads among wild mice and on to people,", "passes from wild mice to people and back,"
    )
)
# A file's name is part of links. Its first line is a comment with its title.
GALLERY = _folder("gallery")
_KEYS = {model: key for key, model in GALLERY.items()}
_FORMS = {m.form: m for m in (*PUBLISHED.values(), SPILLOVER_FROM_HUMANS, *GALLERY.values())}
# What the editor holds when someone begins a model of their own.
NEW_MODEL = (Path(__file__).parent / "new_model.txt").read_text(encoding="utf-8")
# In a link, this starts a text that is deflated and in base 64.
_PACKED = "~"


def original_of(model: Model) -> Model | None:
    """The model that ships with the same equations and hosts, whatever its words and values."""
    return _FORMS.get(model.form)


def title_of(model: Model) -> str:
    first = model.text.lstrip().partition("\n")[0]
    return first.lstrip("# ")[:80] if first.startswith("#") else "Your own model"


def remarks(model: Model, heading: str) -> list[str]:
    """What follows the heading in each comment such as "# Point: Owls ...".

    A gallery model's preset is made of these. "Point" is a line of what it shows. "Preset" has the
    values to open it with, as "order=1, tab=stability". "Compare" has a pinned run's changes.
    """
    lead = f"# {heading}:"
    lines = model.text.splitlines()
    return [line.removeprefix(lead).strip() for line in lines if line.startswith(lead)]


def published_input(name: str) -> Number:
    """One input for all the published models whose texts have it."""
    having = {key: model for key, model in PUBLISHED.items() if name in model.inputs}
    symbols = {key: model.inputs[name].symbol("") for key, model in having.items()}
    usual = having.get("logistic", PUBLISHED["spillover"])
    spec = usual.inputs[name]
    group = "start" if name in usual.states else usual.folds.get(name, "main").lower()
    others = {key: symbol for key, symbol in symbols.items() if symbol != spec.symbol("")}
    return replace(spec, group=group, models=tuple(having), symbols={**spec.symbols, **others})


def _unpacked(packed: str) -> str:
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(
            base64.urlsafe_b64decode(packed + "=="), 8 * LONGEST_TEXT
        ).decode()
    except (binascii.Error, ValueError, zlib.error):
        text = ""
    if not text or not inflater.eof:
        raise InputError(
            "model", "model: its text is damaged or cut short. Ask for the link again."
        )
    return text


@dataclass(frozen=True, kw_only=True)
class ModelChoice(Choice):
    """A published model stays its name. Any other becomes a Model."""

    def read(self, name: str, value: object) -> Any:
        if isinstance(value, Model):
            return value
        if isinstance(value, str) and value.startswith(_PACKED):
            return Model.from_text(_unpacked(value[1:]))
        if isinstance(value, str) and "=" in value:
            return Model.from_text(value)
        key = super().read(name, value)
        return GALLERY.get(key, key)

    def write(self, value: str | Model) -> str:
        if isinstance(value, str) or value in _KEYS:
            return value if isinstance(value, str) else _KEYS[value]
        packed = base64.urlsafe_b64encode(zlib.compress(value.text.encode(), 9))
        return _PACKED + packed.decode().rstrip("=")
