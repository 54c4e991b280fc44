"""What the page needs to know of a model, and what an edit of its text changes."""

from contextlib import suppress
from typing import Any

from hantadash.inputs import InputError
from hantadash.language.model import Model
from hantadash.language.tokens import ModelError
from hantadash.scenario import (
    INPUTS,
    SCHEMES,
    Scenario,
    input_name,
    is_typed,
    model_of,
    own_inputs,
)
from hantadash.web.jobs.tasks import fingerprint
from hantadash.web.layout.widgets import scenario_control
from hantadash.web.panels.registry import MENUS, acting
from hantadash.web.state.settings import option_name
from hantadash.web.state.view import State


def _schemes(model: Model) -> dict[str, str]:
    offered = {}
    for name, title in SCHEMES.items():
        with suppress(InputError):
            Scenario(model=model, scheme=name, order=1)
            offered[name] = title
    return offered


def _menus(model: Model) -> dict[str, list[tuple[str, str]]]:
    menus = {
        name: [(option_name(model, one), text) for one, text in spec.offered(model).items()]
        for name, spec in MENUS.items()
    }
    return menus | {"scheme": list(_schemes(model).items())}


def _wording(unit: str) -> dict[str, str]:
    """What the fixed controls say in place of their words on months. Seasons last 12 units."""
    if unit == "month":
        return {}
    units = f"{unit}s" if len(unit) > 2 else unit
    return {"months": units, "month": unit, "yearly": f"12-{unit}", "year": f"12 {units}"}


def _notes(model: Model) -> list[str]:
    return [f"Line {line}: {words}" if line else words for line, words in model.notes]


def description_key(scenario: Scenario) -> str:
    return fingerprint(scenario.model, model_of(scenario))


def description(scenario: Scenario) -> dict[str, Any]:
    """The layout has the published models' controls and menus, so only a typed one sends any."""
    model, own = model_of(scenario), own_inputs(scenario.model)
    specs = {input_name(model, name): spec for name, spec in own.items()}
    return {
        "key": description_key(scenario),
        "written": INPUTS["model"].write(scenario.model),
        "typed": is_typed(scenario),
        "text": model.text,
        "notes": _notes(model) if is_typed(scenario) else [],
        "acting": acting(scenario.model),
        "defaults": {name: spec.write(spec.default) for name, spec in specs.items()},
        "controls": {
            group: [scenario_control(n, spec) for n, spec in specs.items() if spec.group == group]
            for group in ("own", "start")
        },
        "menus": _menus(model) if is_typed(scenario) else {},
        "wording": _wording(model.time_unit),
    }


def _changes(scenario: Scenario, model: Model) -> State:
    """A value survives by its name, unless its default was edited or it is no longer allowed.

    Those that survive are left out, so that a slider which has moved meanwhile stays where it is.
    """
    before, changes = model_of(scenario).inputs, {"model": INPUTS["model"].write(model)}
    for name, spec in model.inputs.items():
        same = name in before and before[name].default == spec.default
        if not (same and spec.low <= scenario[name] <= spec.high):
            changes[input_name(model, name)] = spec.write(spec.default)
    return changes | ({} if scenario.scheme in _schemes(model) else {"scheme": "auto"})


def edit(scenario: Scenario, text: str) -> dict[str, Any]:
    """The fault in a text, or else the changes to the state that put it in use."""
    try:
        model = Model.from_text(text)
    except ModelError as error:
        return {"fault": {"line": error.line, "message": str(error)}}
    changes, notes = _changes(scenario, model), _notes(model)
    if "scheme" in changes:
        notes.append(f"{SCHEMES[scenario.scheme]} serves only the published models, so Auto runs.")
    return {"changes": changes, "text": model.text, "notes": notes}
