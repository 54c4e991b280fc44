"""What the page needs to know of a model, and what an edit of its text changes."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

from dash import html
from dash.development.base_component import Component

from hantadash.inputs import InputError, number_text
from hantadash.language.model import Model
from hantadash.language.tokens import ModelError
from hantadash.scenario import (
    INPUTS,
    SCHEMES,
    Scenario,
    carried_text,
    input_name,
    model_of,
    numbers_for,
    option_name,
    own_inputs,
)
from hantadash.web.jobs.tasks import fingerprint
from hantadash.web.panels.registry import MENUS, acting
from hantadash.web.view.view import State
from hantadash.web.widgets import scenario_control, slider_ends


def _schemes(model: str | Model) -> dict[str, str]:
    offered = {}
    for name, title in SCHEMES.items():
        with suppress(InputError):
            Scenario(model=model, scheme=name, order=1)
            offered[name] = title
    return offered


def _menus(model: str | Model) -> dict[str, list[tuple[str, str]]]:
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


def _controls(scenario: Scenario) -> dict[str, list[Component]]:
    """For the inputs that the layout lacks, by their places in the sidebar."""
    own, folds = own_inputs(scenario.model), model_of(scenario).folds

    def those(group: str, fold: str | None = None) -> list[Component]:
        return [
            scenario_control(input_name(scenario.model, name), spec)
            for name, spec in own.items()
            if spec.group == group and folds.get(name) == fold
        ]

    titles = dict.fromkeys(title for name, title in folds.items() if name in own)
    folded: list[Component] = [html.Details([html.Summary(t), *those("own", t)]) for t in titles]
    return {"own": those("own"), "folds": folded, "start": those("start")}


def description(scenario: Scenario) -> dict[str, Any]:
    return {"key": description_key(scenario), **_described(scenario.model, model_of(scenario))}


@lru_cache(maxsize=16)
def _described(given: str | Model, model: Model) -> dict[str, Any]:
    scenario = Scenario(model=given)
    specs = {input_name(given, name): spec for name, spec in numbers_for(given).items()}
    laid_out = {name: spec for name, spec in specs.items() if name in INPUTS}
    return {
        "written": INPUTS["model"].write(given),
        "carried": bool(carried_text(scenario)),
        "text": model.text,
        "names": list(model.labels),
        "notes": _notes(model),
        "acting": acting(given),
        "defaults": {name: spec.write(spec.default) for name, spec in specs.items()},
        "symbols": {name: spec.symbol(given) for name, spec in laid_out.items()},
        "sliders": {
            name: slider_ends(laid_out[name]) for name in ("order", "months") if name in laid_out
        },
        "controls": _controls(scenario),
        "menus": _menus(given),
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
    for name, value in model.defaults.items():
        if model_of(scenario).defaults.get(name) != value:
            changes[name] = number_text(value)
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
