"""Scenarios as the arrays that the kernels read."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

import numpy as np

from hantadash.arrays import Floats, Values
from hantadash.environment import FINALLY, in_force, pulse_spans, span_ends, steady, weather
from hantadash.language.model import Model
from hantadash.published.equations import coefficients, coefficients_when, initial_state
from hantadash.scenario import Scenario, is_typed, model_of, starts_of

MOST_SECONDS = 60.0
_SECONDS = ContextVar("seconds", default=MOST_SECONDS)


@contextmanager
def work_limit(seconds: float) -> Iterator[None]:
    """Within this, `auto` gives up on a run of a typed model after about so much work."""
    token = _SECONDS.set(min(seconds, _SECONDS.get()))
    try:
        yield
    finally:
        _SECONDS.reset(token)


@dataclass(frozen=True)
class Problem:
    """One or more trajectories of one model. The first axis of each array runs over them."""

    size: int
    orders: Floats
    starts: Floats
    # rows[n, i] holds trajectory n's coefficients from month changes[n, i] on, and then the
    # amplitude and the peak of its seasons. A typed model's are its parameters and its pulses.
    changes: Floats
    rows: Floats
    # None for a published model, whose starts are always five.
    model: Model | None
    seconds: float

    @property
    def is_steady(self) -> bool:
        return self.changes.shape[1] == 1 and not self.rows[..., -2].any()

    def __len__(self) -> int:
        return len(self.orders)

    def __getitem__(self, part: slice | list[int]) -> "Problem":
        arrays = ("orders", "starts", "changes", "rows")
        return replace(self, **{name: getattr(self, name)[part] for name in arrays})


def _columns(values: tuple[Values, ...], count: int) -> Floats:
    if count == 1 and np.ndarray not in map(type, values):
        return np.array([values], dtype=float)
    table = np.empty((count, len(values)))
    for column, value in enumerate(values):
        table[:, column] = value
    return table


def tape_row(scenario: Scenario, t: Values, varied: Mapping[str, Values]) -> tuple[Values, ...]:
    values = vars(scenario) | dict(varied) | in_force(scenario, t, varied, seasons=False)
    pulses = [1.0 * ((start <= t) & (t < stop)) for start, stop in pulse_spans(scenario, **varied)]
    return (*(values[name] for name in model_of(scenario).constants), *pulses)


def constant_rows(scenario: Scenario, varied: Mapping[str, Floats] | None = None) -> Floats:
    """[trajectory, entry] for a typed model at rest: unforced, and once its pulses are over."""
    count = len(next(iter(varied.values()))) if varied else 1
    return _columns((*tape_row(steady(scenario), FINALLY, varied or {}), 0.0, 0.0), count)


def problem_of(scenario: Scenario, varied: Mapping[str, Floats] | None = None) -> Problem:
    """The scenario alone, or once for each element of the arrays in `varied`."""
    varied, model, typed = dict(varied or {}), model_of(scenario), is_typed(scenario)
    count = len(next(iter(varied.values()))) if varied else 1
    values, changes = weather(scenario, **varied), np.zeros((count, 1))
    if ends := span_ends(scenario, **varied):
        changes = np.sort(np.fmax(_columns((0.0, *ends), count), 0), axis=1)
    if typed:
        pieces = [tape_row(scenario, t, varied) for t in changes.T]
        starts = tuple(starts_of(scenario, varied))
    else:
        pieces = (
            [coefficients_when(scenario, t, seasons=False, **varied) for t in changes.T]
            if ends
            else [coefficients(scenario, **varied)]
        )
        starts = initial_state(scenario, **varied)
    rows = np.empty((count, len(pieces), len(pieces[0]) + 2))
    for piece, known in enumerate(pieces):
        rows[:, piece] = _columns(
            (*known, values["season_amplitude"], values["season_peak"]), count
        )
    orders = np.full(count, values["order"], dtype=float)
    return Problem(
        model.size,
        orders,
        _columns(starts, count),
        changes,
        rows,
        model if typed else None,
        _SECONDS.get(),
    )
