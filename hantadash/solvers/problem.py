"""Scenarios as the arrays that the kernels read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hantadash.arrays import Floats, Values
from hantadash.models.catalogue import model_of
from hantadash.models.environment import coefficients_when, spans
from hantadash.models.equations import coefficients, initial_state
from hantadash.scenario import Scenario


@dataclass(frozen=True)
class Problem:
    """One or more trajectories of one model. The first axis of each array runs over them."""

    size: int
    orders: Floats
    starts: Floats
    # rows[n, i] holds trajectory n's coefficients from month changes[n, i] on, and then the
    # amplitude and the peak of its seasons.
    changes: Floats
    rows: Floats

    @property
    def is_steady(self) -> bool:
        return self.changes.shape[1] == 1 and not self.rows[..., -2].any()

    def __len__(self) -> int:
        return len(self.orders)

    def __getitem__(self, part: slice | list[int]) -> "Problem":
        arrays = (self.orders, self.starts, self.changes, self.rows)
        return Problem(self.size, *(array[part] for array in arrays))


def _columns(values: tuple[Values, ...], count: int) -> Floats:
    if count == 1 and np.ndarray not in map(type, values):
        return np.array([values], dtype=float)
    table = np.empty((count, len(values)))
    for column, value in enumerate(values):
        table[:, column] = value
    return table


def problem_of(scenario: Scenario, varied: Mapping[str, Floats] | None = None) -> Problem:
    """The scenario alone, or once for each element of the arrays in `varied`."""
    varied = dict[str, Any](varied or {})
    count = len(next(iter(varied.values()))) if varied else 1
    values = vars(scenario) | dict(varied)
    seasons = values["season_amplitude"], values["season_peak"]
    if ends := [end for span in spans(scenario, **varied).values() for end in span]:
        changes = np.sort(_columns((0.0, *ends), count), axis=1)
        pieces = [coefficients_when(scenario, t, seasons=False, **varied) for t in changes.T]
    else:
        changes, pieces = np.zeros((count, 1)), [coefficients(scenario, **varied)]
    rows = np.empty((count, len(pieces), len(pieces[0]) + 2))
    for piece, known in enumerate(pieces):
        rows[:, piece] = _columns((*known, *seasons), count)
    orders = np.full(count, values["order"], dtype=float)
    return Problem(
        model_of(scenario).size,
        orders,
        _columns(initial_state(scenario, **varied), count),
        changes,
        rows,
    )
