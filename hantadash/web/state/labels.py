"""Messages in the page's words: a control's label, where Python and links have its name."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hantadash.inputs import Input, InputError, Message
from hantadash.scenario import DEFAULTS, INPUTS, OWN, inputs_for
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.state.wording import for_the_page

# What is in quotes is the user's own text, and is matched only to be passed over.
_NAMES = re.compile(
    r"""(?<!\w)(?:'[^']*['…]|"[^"]*["…]|“[^”]*”)"""
    r"|(?<=[Tt]he range of )\w+(?=,| must)|(?<=axes show )\w+|\b[a-z]+(?:_[a-z]+)+\b"
)


def with_labels(error: InputError, model: Any) -> str:
    """The message opens with the name to blame, and may mention others."""
    specs: Mapping[str, Input] = {**SETTINGS, **inputs_for(model)}
    name, message = error.name.removeprefix(OWN), str(error)
    if isinstance(message, Message):
        # A model's own name may also be that of a setting.
        specs = {**specs, error.name: SETTINGS[error.name]} if error.name in SETTINGS else specs
        labels = {n: "Range" if s.label == "range" else s.label for n, s in specs.items()}
        return for_the_page(message, labels | {"model": "model"})
    if name == "model":  # it is about the model's text, where the names are the user's
        return message
    # A typed model's own name may also be that of a setting.
    blamed = SETTINGS.get(error.name) or specs.get(name)

    def label(found: re.Match[str]) -> str:
        return f"“{specs[found[0]].label}”" if found[0] in specs else found[0]

    if blamed and message.startswith((f"{name} ", f"{name}:")):
        opening = "Range" if blamed.label == "range" else blamed.label
        return opening + _NAMES.sub(label, message.removeprefix(name))
    return _NAMES.sub(label, message)


def model_in(state: object) -> Any:
    """That of a state which may be at fault."""
    with suppress(InputError):
        if isinstance(state, dict) and "model" in state:
            return INPUTS["model"].read("model", state["model"])
    return DEFAULTS["model"]
