"""Runs as they are drawn: with few points, and with the error of the line through them."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.scenario import Scenario
from hantadash.solvers.adaptive.auto import default_times
from hantadash.solvers.run import Run
from hantadash.solvers.simulate import between, errors_against_truth, probes, simulate

# About one pixel of a plot.
VISIBLE = 3e-3
# A line gets more points wherever it strays this far from the run.
_STRAY = VISIBLE / 4
_BUCKETS = 300


def kept_rows(states: Floats) -> NDArray[np.intp]:
    """Both ends, the first steps, and each state's extremes within each short stretch."""
    count = len(states)
    if count <= 4 * _BUCKETS:
        return np.arange(count)
    length = -(-count // _BUCKETS)
    whole = count // length * length
    offsets = np.arange(0, whole, length)
    kept = [np.geomspace(1, count, 120).astype(np.intp) - 1, np.array([count - 1])]
    for column in states.T:
        buckets, rest = column[:whole].reshape(-1, length), column[whole - 1 :]
        kept += [offsets + buckets.argmin(axis=1), offsets + buckets.argmax(axis=1)]
        kept.append(whole - 1 + np.array([rest.argmin(), rest.argmax()]))
    return np.unique(np.concatenate(kept))


def _only(run: Run, rows: NDArray[np.intp]) -> Run:
    return replace(run, t=run.t[rows], states=run.states[rows])


def _thinned(run: Run, rows: NDArray[np.intp]) -> tuple[Run, float]:
    """The run at these rows and at any more that its shape needs, and how far that line strays."""
    if len(run.t) < 2:
        return run, 0.0
    checked = np.searchsorted(run.t, probes(run.scenario)).clip(max=len(run.t) - 1)
    rows, scale = np.union1d(rows, checked[-1:]), abs(run.states).max() or 1
    while True:
        line = _only(run, rows)
        off = abs(between(line, run.t[checked]) - run.states[checked]).max(axis=1) / scale
        if not off.max() > _STRAY:
            return line, float(off.max())
        rows = np.union1d(rows, checked[off > _STRAY])


def drawn_run(scenario: Scenario) -> Run:
    """The run with no more points than a plot needs. Its `error` is that of the line drawn."""
    if scenario.scheme != "auto":
        run = simulate(scenario)
        return _thinned(run, kept_rows(run.states))[0]
    usual = default_times(scenario)
    run = simulate(scenario, np.union1d(usual, probes(scenario)))
    rows = np.searchsorted(run.t, usual[usual <= run.t.max(initial=-1)])
    line, stray = _thinned(run, rows[kept_rows(run.states[rows])])
    return replace(line, _error=(run.error or 0) + stray)


def errors_over_time(run: Run) -> tuple[Floats, Floats] | None:
    """The line's relative error, at enough times to draw; None where there is no truth."""
    if (found := errors_against_truth(run, as_line=True)) is None:
        return None
    rows = kept_rows(found[1][:, np.newaxis])
    return found[0][rows], found[1][rows]
