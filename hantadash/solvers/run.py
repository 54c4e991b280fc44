"""The result of one simulation."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hantadash.arrays import Floats
from hantadash.models.catalogue import STATES, model_of
from hantadash.scenario import Scenario

Status = Literal["ok", "negative", "diverged", "failed"]

_COLUMNS = {name: column for column, name in enumerate(STATES)}


def population(states: Floats, name: str) -> Floats:
    """One state, "total" mice or "prevalence", from an array whose last axis is the states."""
    if (column := _COLUMNS.get(name, 5)) < states.shape[-1]:
        return states[..., column]
    total: Floats = states[..., 0] + states[..., 1]
    if name == "total":
        return total
    if name == "prevalence":
        return np.asarray(np.divide(states[..., 1], total, np.zeros_like(total), where=total != 0))
    raise KeyError(
        f"{name!r} is not one of {', '.join(STATES[: states.shape[-1]])}, total, prevalence."
    )


@dataclass(frozen=True, eq=False)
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
        return population(self.states, name)
