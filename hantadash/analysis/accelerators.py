"""The one place that decides whether closed forms can answer for a scenario."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hantadash.language.built_in import PUBLISHED, SPILLOVER_FROM_HUMANS, original_of
from hantadash.language.model import Model
from hantadash.scenario import NUMBERS, Scenario, derived, is_typed

_PUBLISHED: dict[Model | None, Scenario] = {
    model: Scenario(model=name) for name, model in PUBLISHED.items()
}
_PUBLISHED[SPILLOVER_FROM_HUMANS] = Scenario(model="spillover", infection_source="humans")


def paper_name(scenario: Scenario) -> str:
    """Of the published model whose equations and hosts the scenario has; else ""."""
    usual = _PUBLISHED.get(original_of(scenario.model)) if is_typed(scenario) else scenario
    return str(usual.model) if usual else ""


def closed_form(scenario: Scenario, axes: Iterable[tuple[str, ArrayLike]] = ()) -> Scenario | None:
    """The same scenario as one of a published model, or None if the general methods must answer.

    A copy qualifies while its values, and those along any `axes`, are within the published limits.
    """
    if not is_typed(scenario):
        return scenario
    if not (usual := _PUBLISHED.get(original_of(scenario.model))):
        return None
    values = [(name, scenario[name]) for name in scenario.model.inputs]
    values += [(name, end(along)) for name, along in axes for end in (np.min, np.max)]
    if not all(NUMBERS[name].low <= value <= NUMBERS[name].high for name, value in values):
        return None
    return derived(usual, **{name: v for name, v in vars(scenario).items() if name != "model"})


def closed_forms(
    scenarios: Iterable[Scenario], axes: Sequence[tuple[str, ArrayLike]]
) -> list[Scenario]:
    """For all of the scenarios, or else for none."""
    found = [closed_form(scenario, axes) for scenario in scenarios]
    return list(filter(None, found)) if all(found) else []
