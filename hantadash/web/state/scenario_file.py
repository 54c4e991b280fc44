"""The scenario file: a view as a small, versioned JSON document. docs/sharing.md has the format."""

import json
from typing import Any

from hantadash.inputs import InputError, quoted
from hantadash.scenario import carried_text, input_name, model_name
from hantadash.web.state.links import VERSION, salvage
from hantadash.web.view.view import View

_FORMAT = "hantadash-scenario"
_LARGEST = 100_000
# White space and byte order marks, in any of the encodings that JSON allows.
_BLANK = b" \t\r\n\x00\xef\xbb\xbf\xfe\xff"


def write_file(view: View) -> str:
    """Every input is written, so that the file does not depend on any default."""
    scenario = view.scenario
    values = {input_name(scenario.model, name): value for name, value in vars(scenario).items()}
    settings = {name: text for name, text in view.state.items() if name not in values}
    document = {
        "format": _FORMAT,
        "version": VERSION,
        "scenario": values | {"model": carried_text(scenario) or model_name(scenario)},
        "view": settings,
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def _document(content: bytes) -> dict[str, Any]:
    if len(content) > _LARGEST:
        raise InputError("file", "This file is over 100 kB, so it is no scenario file.")
    if not content.strip(_BLANK):
        raise InputError("file", "This file is empty, so it holds no scenario.")
    try:
        document = json.loads(content)  # reads UTF-8, UTF-16 and UTF-32, with or without a mark
    except json.JSONDecodeError as error:
        raise InputError(
            "file", f"This file is not JSON: {error.msg}, at line {error.lineno}."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("file", "This file is not JSON text in UTF-8 or UTF-16.") from None
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise InputError("file", f'This is no scenario file: it lacks "format": "{_FORMAT}".')
    return document


def read_file(content: bytes) -> tuple[View, list[str]]:
    """The view that the file's good parts give, and a sentence on each part that was ignored."""
    document = _document(content)
    pairs, ignored = [("v", document.get("version"))], []
    for key, part in document.items():
        if key in ("scenario", "view") and isinstance(part, dict):
            pairs += part.items()
        elif key not in ("format", "version"):
            ignored.append(f"The part {quoted(key)} is unknown, or is not a set of named values.")
    if "scenario" not in document:
        ignored.append("The file has no scenario, so the defaults are used.")
    view, refused = salvage(pairs)
    return view, ignored + refused
