"""The result of one simulation."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hantadash.arrays import Floats, Values
from hantadash.environment import in_force
from hantadash.scenario import Scenario, is_typed, model_of, start_of

Status = Literal["ok", "negative", "diverged", "failed"]
_MOST_PRINTED = 6


def derived_quantities(scenario: Scenario) -> dict[str, str]:
    """With their labels. The published models' own only serve to write their equations."""
    model = model_of(scenario)
    return {name: model.labels[name] for name in model.derived if is_typed(scenario)}


def quantities(scenario: Scenario) -> dict[str, str]:
    """All that can be plotted, with its label: the states, what is derived, and their sums."""
    model = model_of(scenario)
    found = {name: model.labels[name] for name in model.states} | derived_quantities(scenario)
    if has_prevalence(scenario):
        sums = {"total": f"All {model.word}", "prevalence": "Prevalence"}
        found |= {name: label for name, label in sums.items() if name not in found}
    return found


def populations(scenario: Scenario) -> dict[str, str]:
    """The sum of the hosts, if there is one, and the states."""
    model, found = model_of(scenario), quantities(scenario)
    summed = "total" in found and "total" not in model.labels
    return {name: found[name] for name in (*["total"] * summed, *model.states)}


def has_prevalence(scenario: Scenario) -> bool:
    return len(model_of(scenario).hosts) > len(model_of(scenario).infected_hosts)


def hosts(scenario: Scenario, states: Floats) -> Floats:
    model = model_of(scenario)
    return model.sum_of(model.hosts, states)


def prevalence(scenario: Scenario, states: Floats) -> Floats:
    model = model_of(scenario)
    every, sick = hosts(scenario, states), model.sum_of(model.infected_hosts, states)
    return np.asarray(np.divide(sick, every, np.zeros_like(every), where=every != 0))


def quantity(
    scenario: Scenario,
    name: str,
    t: Values,
    states: Floats,
    varied: Mapping[str, Values] | None = None,
) -> Floats:
    """One of `quantities`, from `states[..., state]`. Times and `varied` broadcast with them."""
    model = model_of(scenario)
    if name in model.states:
        return states[..., model.states.index(name)]
    if name not in quantities(scenario):
        raise KeyError(f"{name!r} is not one of {', '.join(quantities(scenario))}.")
    if name in model.derived:
        values = vars(scenario) | dict(varied or {}) | in_force(scenario, t, varied or {})
        return np.asarray(model.evaluate([model.place_of(name)], values, t, states)[0])
    return hosts(scenario, states) if name == "total" else prevalence(scenario, states)


def usual_size(scenario: Scenario) -> float:
    """Of its states, to frame a run that has blown up."""
    return float(max(abs(start_of(scenario)).max(), vars(scenario).get("capacity", 0)) or 1)


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A trajectory, `states[time, state]`, with the scenario that it belongs to.

    Unless `status` is "ok", `message` says what went wrong, when, and what to try. A run that
    stopped early holds only the times that it reached. Values are never clipped.
    """

    scenario: Scenario
    t: Floats
    states: Floats
    status: Status = "ok"
    message: str = ""
    _error: float | None = None

    @property
    def error(self) -> float | None:
        """The estimated error, relative to the largest population; None where it is unknown."""
        return self._error

    @property
    def names(self) -> tuple[str, ...]:
        return model_of(self.scenario).states

    def __getitem__(self, name: str) -> Floats:
        return quantity(self.scenario, name, self.t, self.states)

    def __repr__(self) -> str:
        unit, head = model_of(self.scenario).time_unit, f"Run: {self.status}, {len(self.t):,} times"
        if not len(self.t):
            return f"{head}\n  {self.message}".rstrip()
        ends = zip(self.names, self.states[0], self.states[-1], strict=True)
        lines = [f"{name}: from {first:.4g} to {last:.4g}" for name, first, last in ends]
        if more := lines[_MOST_PRINTED:]:
            lines[_MOST_PRINTED:] = [f"and {len(more)} more"]
        head += f" from {unit} {self.t[0]:g} to {self.t[-1]:g}"
        return "\n  ".join(filter(None, [head, *lines, self.message]))
