"""Messages in the page's words: a control's label, where Python and links have its name."""

from contextlib import suppress
from typing import Any

from hantadash.inputs import Input, InputError
from hantadash.language.model import Model
from hantadash.scenario import DEFAULTS, INPUTS, inputs_for
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.view.wording import for_the_page


def with_labels(error: InputError, model: str | Model) -> str:
    specs: dict[str, Input] = {**SETTINGS, **inputs_for(model)}
    # A model's own name may also be that of a setting.
    specs |= {error.name: SETTINGS[error.name]} if error.name in SETTINGS else {}
    labels = {name: "Range" if s.label == "range" else s.label for name, s in specs.items()}
    return for_the_page(error.message, labels)


def model_in(state: object) -> Any:
    """That of a state which may be at fault."""
    with suppress(InputError):
        if isinstance(state, dict) and "model" in state:
            return INPUTS["model"].read("model", state["model"])
    return DEFAULTS["model"]
