"""Scenarios as the arrays that the kernels read."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hantadash.arrays import Floats, Values
from hantadash.models.catalogue import model_of
from hantadash.models.equations import coefficients, initial_state
from hantadash.scenario import Scenario


@dataclass(frozen=True)
class Problem:
    """One or more trajectories of one model. The first axis of each array runs over them."""

    size: int
    orders: Floats
    starts: Floats
    # rows[n, i] holds trajectory n's coefficients from month changes[n, i] on.
    changes: Floats
    rows: Floats

    def __len__(self) -> int:
        return len(self.orders)

    def __getitem__(self, part: slice) -> "Problem":
        arrays = (self.orders, self.starts, self.changes, self.rows)
        return Problem(self.size, *(array[part] for array in arrays))


def _columns(values: tuple[Values, ...], count: int) -> Floats:
    table = np.empty((count, len(values)))
    for column, value in enumerate(values):
        table[:, column] = value
    return table


def problem_of(scenario: Scenario, varied: Mapping[str, Floats] | None = None) -> Problem:
    """The scenario alone, or once for each element of the arrays in `varied`."""
    varied = varied or {}
    count = len(next(iter(varied.values()))) if varied else 1
    return Problem(
        model_of(scenario).size,
        np.full(count, varied.get("order", scenario.order), dtype=float),
        _columns(initial_state(scenario, **varied), count),
        np.zeros((count, 1)),
        _columns(coefficients(scenario, **varied), count)[:, np.newaxis],
    )
