"""The scenario in one paragraph, for an exported image and for a printed page."""

from hantadash.environment import is_forced
from hantadash.inputs import Choice
from hantadash.scenario import (
    Scenario,
    applies,
    inputs_for,
    model_name,
    own_inputs,
    step_used,
)
from hantadash.words.grammar import mid_sentence
from hantadash.words.names import parameter, time_unit


def _is_in_use(name: str, scenario: Scenario) -> bool:
    if name in own_inputs(scenario.model):
        return True
    if inputs_for(scenario.model)[name].group == "environment" and not is_forced(scenario):
        return False
    scheme = scenario.scheme
    needs = {"step": scheme != "auto", "theta": scheme == "theta", "tolerance": scheme == "auto"}
    return applies(name, scenario.model) and needs.get(name, True)


def _value(name: str, scenario: Scenario) -> str:
    if name == "step":
        return f"{step_used(scenario):.6g}"
    text = inputs_for(scenario.model)[name].write(scenario[name])
    if name != "months":
        return text
    unit = time_unit(scenario)
    # A short unit is a symbol, such as "h", and has no plural.
    return f"{text} {unit}s" if len(unit) > 2 and text != "1" else f"{text} {unit}"


def caption(scenario: Scenario) -> str:
    model, specs = scenario.model, inputs_for(scenario.model)
    menu = specs["model"]
    assert isinstance(menu, Choice)
    title = menu.options.get(model) or model_name(scenario)
    values = [
        f"{mid_sentence(parameter(name, scenario))} = {_value(name, scenario)}"
        for name in specs
        if name != "model" and _is_in_use(name, scenario)
    ]
    return f"Hantadash, model “{title}”, with {'; '.join(values)}."
