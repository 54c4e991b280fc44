"""Basins of attraction over two initial populations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis import needs
from hantadash.analysis.accelerators import closed_form, paper_name
from hantadash.analysis.axes import Axis, GivenAxis, grid_summary, read_axes, shares_of
from hantadash.analysis.long_run.closed_form import (
    Presence,
    attractors,
    fates,
    presence,
    settling_times,
)
from hantadash.analysis.long_run.numerical_basins import numerical_fates
from hantadash.analysis.progress import Progress, unwatched
from hantadash.arrays import Floats
from hantadash.environment import steady
from hantadash.outcomes import UNDECIDED, Labels, Outcome, labels_of
from hantadash.published.catalogue import has_competitor
from hantadash.published.equations import coefficients, initial_state
from hantadash.published.long_run import LABELS, LongRun
from hantadash.scenario import Scenario, model_of, start_names, start_of

_OUTCOMES = labels_of([*LABELS, UNDECIDED])
_CODES = {label: code for code, label in enumerate(_OUTCOMES)}
_CHUNK = 2000
_PUBLISHED_SPAN = (0.0, 20.0)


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
    # How many equilibria attract starts that lack no group, where that is known.
    attractors: int | None = None

    @property
    def shares(self) -> dict[Outcome, float]:
        """Each outcome's fraction of the cells, largest first."""
        return shares_of(self.labels)

    def __repr__(self) -> str:
        return f"<Basins {grid_summary(self.x, self.y, self.labels)}>"


def _starts(names: Sequence[str], start: Sequence[float], x: Axis, y: Axis) -> Floats:
    """[cell, state], row by row. A published model's axis may be a state that it lacks."""
    starts = np.tile(start, (len(y.values) * len(x.values), 1))
    for axis, values in zip((x, y), np.meshgrid(x.values, y.values), strict=True):
        if axis.name in names:
            starts[:, names.index(axis.name)] = values.ravel()
    return starts


def usual_span(scenario: Scenario) -> tuple[float, float] | None:
    """Of an axis, where the papers have one."""
    return _PUBLISHED_SPAN if paper_name(scenario) else None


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


def basins(scenario: Scenario, x: GivenAxis, y: GivenAxis) -> Basins:
    """Label each start by where it really goes. Each axis is (population, values), at most 1,000.

    The runs use `auto` for as long as they need, whatever the scenario's scheme and horizon, in the
    unforced environment. A typed model takes a run from every start, and a grid that would take
    more than about two minutes raises ValueError.
    """
    return find_basins(scenario, x, y, unwatched)


def find_basins(scenario: Scenario, x: GivenAxis, y: GivenAxis, progress: Progress) -> Basins:
    needs.BASINS.check(scenario)
    names = start_names(scenario.model)
    (across, up), states = read_axes(scenario, x, y, names), model_of(scenario).states
    shape = len(up.values), -1
    if not (exact := closed_form(scenario, (across, up))):
        starts = _starts(states, start_of(scenario).tolist(), across, up)
        labels, months = numerical_fates(steady(scenario), starts, progress)
        return Basins(scenario, across, up, labels.reshape(shape), months.reshape(shape))
    starts, constant = _starts(states, initial_state(exact), across, up), steady(exact)
    groups = np.column_stack(presence(exact, tuple(starts.T)))
    kinds = groups @ np.array([1, 2, 4])
    codes = np.empty(len(starts), dtype=np.intp)
    for kind in np.unique(kinds):
        (cells,) = np.nonzero(kinds == kind)
        codes[cells] = _group_codes(constant, Presence(*groups[cells[0]]), starts[cells])
    ends = attractors(LongRun(coefficients(exact)), Presence(True, True, has_competitor(exact)))
    return Basins(scenario, across, up, _OUTCOMES[codes].reshape(shape), attractors=len(ends))


def settling_map(found: Basins, progress: Progress = unwatched) -> Floats:
    """[y, x]: how long each start takes, from a run of its own; NaN if it comes to no rest."""
    if found._months is not None:
        return found._months
    exact = closed_form(steady(found.scenario))
    assert exact, "the general method times each run as it judges it"
    long_run, labels = LongRun(coefficients(exact)), found.labels.ravel()
    starts = _starts(model_of(exact).states, initial_state(exact), found.x, found.y)
    ends = np.zeros_like(starts)
    for label in LABELS:
        ends[labels == label] = long_run.state(label)
    months = np.full(len(starts), np.nan)
    (decided,) = np.nonzero(labels != UNDECIDED)
    for first in range(0, len(decided), _CHUNK):
        progress(first / len(decided))
        cells = decided[first : first + _CHUNK]
        months[cells] = settling_times(exact, starts[cells], ends[cells])
    return months.reshape(found.labels.shape)
