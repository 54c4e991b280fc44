"""Basins of attraction over two initial populations."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.axes import Axis, GivenAxis, read_axes
from hantadash.analysis.fate import Labels, Presence, fates, presence, settling_times
from hantadash.analysis.outlook import UNDECIDED
from hantadash.analysis.progress import Progress, unwatched
from hantadash.analysis.typed_basins import typed_fates
from hantadash.arrays import Floats
from hantadash.inputs import InputError
from hantadash.models.catalogue import STATES
from hantadash.models.environment import steady
from hantadash.models.equations import coefficients, initial_state
from hantadash.models.long_run import LABELS, LongRun
from hantadash.scenario import Scenario, is_typed, model_of, start_of

_OUTCOMES = np.array([*LABELS, UNDECIDED], dtype=object)
_CODES = {label: code for code, label in enumerate(_OUTCOMES)}
_CHUNK = 2000


@dataclass(frozen=True, eq=False)
class Basins:
    """`labels[y, x]` is the equilibrium that each start reaches, or "undecided".

    A start of a typed model may also be labelled "keeps cycling".
    """

    scenario: Scenario
    x: Axis
    y: Axis
    labels: Labels
    # The times to settle, where they came with the labels.
    _months: Floats | None = None

    @property
    def shares(self) -> dict[str, float]:
        """Each outcome's fraction of the cells, largest first."""
        found = {label: float(np.mean(self.labels == label)) for label in set(self.labels.flat)}
        return dict(sorted(found.items(), key=lambda item: (-item[1], item[0])))


def _starts(scenario: Scenario, x: Axis, y: Axis) -> Floats:
    """[cell, state], row by row."""
    across, up = np.meshgrid(x.values, y.values)
    if is_typed(scenario):
        starts, states = np.tile(start_of(scenario), (across.size, 1)), model_of(scenario).states
        starts[:, states.index(x.name)] = across.ravel()
        starts[:, states.index(y.name)] = up.ravel()
        return starts
    state = initial_state(scenario, **{x.name: across.ravel(), y.name: up.ravel()})
    return np.column_stack([np.broadcast_to(column, across.size) for column in state])


def _bisect_chains(
    chain: Floats, label: Callable[[NDArray[np.intp]], list[int]]
) -> NDArray[np.intp]:
    """Label points sorted within each chain, given that each outcome is one stretch of it."""
    codes = np.full(len(chain), -1)
    (low,) = np.nonzero(np.diff(chain, prepend=-1.0))
    high = np.append(low[1:], len(chain)) - 1
    ends = np.union1d(low, high)
    codes[ends] = label(ends)
    while (split := (codes[low] != codes[high]) & (high - low > 1)).any():
        low, high = low[split], high[split]
        middle = (low + high) // 2
        codes[middle] = label(middle)
        low, high = np.append(low, middle), np.append(middle, high)
    last_known = np.maximum.accumulate(np.where(codes >= 0, np.arange(len(codes)), 0))
    return codes[last_known]


def _group_codes(scenario: Scenario, present: Presence, starts: Floats) -> NDArray[np.intp]:
    """Total mice and the competitor compete, so their system is monotone, with or without memory:
    if the mice win from a start, they win from any with more mice and the same competitor.
    """
    mice, aliens = starts[:, 0] + starts[:, 1], starts[:, 2]
    rising = np.lexsort((mice, aliens))
    codes = np.empty(len(starts), dtype=np.intp)
    codes[rising] = _bisect_chains(
        aliens[rising],
        lambda points: [_CODES[end] for end in fates(scenario, present, starts[rising[points]])],
    )
    return codes


def why_no_basins(scenario: Scenario) -> str:
    """Or "" if the model has them."""
    model = model_of(scenario)
    if model.uses_time:
        return "This model's rates depend on t, so a start has no lasting outcome to map."
    if model.size < 2:
        return "Basins need two states for their axes, and this model has only one."
    return ""


def basins(scenario: Scenario, x: GivenAxis, y: GivenAxis) -> Basins:
    """Label each start by where it really goes. Each axis is (population, values), at most 1,000.

    The runs use `auto` for as long as they need, whatever the scenario's scheme and horizon, in the
    unforced environment. A typed model takes a run from every start, and a grid that would take
    more than about two minutes raises ValueError.
    """
    return find_basins(scenario, x, y, unwatched)


def find_basins(scenario: Scenario, x: GivenAxis, y: GivenAxis, progress: Progress) -> Basins:
    if reason := why_no_basins(scenario):
        raise InputError("model", reason)
    across, up = read_axes(scenario, x, y, scenario.model.states if is_typed(scenario) else STATES)
    starts, constant = _starts(scenario, across, up), steady(scenario)
    if is_typed(scenario):
        labels, months = typed_fates(constant, starts, progress)
        shape = len(up.values), -1
        return Basins(scenario, across, up, labels.reshape(shape), months.reshape(shape))
    groups = np.column_stack(presence(scenario, tuple(starts.T)))
    kinds = groups @ np.array([1, 2, 4])
    codes = np.empty(len(starts), dtype=np.intp)
    for kind in np.unique(kinds):
        (cells,) = np.nonzero(kinds == kind)
        codes[cells] = _group_codes(constant, Presence(*groups[cells[0]]), starts[cells])
    return Basins(scenario, across, up, _OUTCOMES[codes].reshape(len(up.values), -1))


def months_to_settle(found: Basins, progress: Progress = unwatched) -> Floats:
    """[y, x]: how long each start takes, from a run of its own; NaN if it comes to no rest."""
    if found._months is not None:
        return found._months
    long_run = LongRun(coefficients(found.scenario))
    starts, labels = _starts(found.scenario, found.x, found.y), found.labels.ravel()
    ends = np.zeros_like(starts)
    for label in LABELS:
        ends[labels == label] = long_run.state(label)
    months = np.full(len(starts), np.nan)
    (decided,) = np.nonzero(labels != UNDECIDED)
    for first in range(0, len(decided), _CHUNK):
        progress(first / len(decided))
        cells = decided[first : first + _CHUNK]
        months[cells] = settling_times(steady(found.scenario), starts[cells], ends[cells])
    return months.reshape(found.labels.shape)
