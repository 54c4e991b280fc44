"""What programs and links may rely on. Add to the fixture when something new is released, and
never change what it holds.
"""

import inspect
import json
from pathlib import Path

import hantadash as hd
from hantadash.scenario import INPUTS
from hantadash.web.registry import SETTINGS

RELEASED = json.loads((Path(__file__).parent / "fixtures" / "released.json").read_text())


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return [f"{p.kind.name} {p.replace(annotation=p.empty)}" for p in parameters]


def test_released_functions_keep_their_arguments_and_defaults():
    for name, released in RELEASED["functions"].items():
        assert signature(getattr(hd, name))[: len(released)] == released


def test_released_names_keep_their_defaults_and_take_what_they_took():
    for name, (default, *allowed) in RELEASED["names"].items():
        spec = (INPUTS | SETTINGS)[name]
        assert spec.write(spec.default) == default
        assert [spec.write(spec.read(name, value)) for value in allowed] == allowed
