"""A model in space: each cell runs it with its own parameters, and the animals diffuse."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import maximum_filter

from hantadash.analysis.progress import Progress, unwatched
from hantadash.analysis.spatial.inputs import Diffusion, Maps, read_land
from hantadash.arrays import Floats
from hantadash.environment import has_seasons, jumps
from hantadash.inputs import InputError, Number
from hantadash.scenario import Scenario, model_of
from hantadash.solvers import exit_codes
from hantadash.solvers.adaptive.auto import solve_auto
from hantadash.solvers.faults import can_overdraw, fault_in_text, overdrawn
from hantadash.solvers.pool import on_all_cores
from hantadash.solvers.problem import problem_of, work_limit
from hantadash.solvers.run import Status, quantity
from hantadash.solvers.simulate import read_times
from hantadash.solvers.spatial.grid import watch_front
from hantadash.solvers.spatial.stepper import MEMORY_ERROR, Land, Stepper, Stopped

TOLERANCE = Number(default=1e-3, label="Tolerance", low=MEMORY_ERROR * 2, high=0.1)
# In steps × cells × states, over all runs: a few minutes on a laptop.
BUDGET = 2e9
# A step costs at least as much as this many values, however small the land.
_OVERHEAD = 4000
_MOST_VALUES = 6e7
# Each run's local tolerance is tighter than the last's by a factor between these. The error goes
# as a power of it, and is overstated for caution.
_TIGHTENING, _MOST_TIGHTENING, _POWER, _CAUTION, _MOST_RUNS = 8.0, 300.0, 0.75, 1.9, 6
# A front is watched where it passes this share of its state's peak, in cells that later reach the
# second. If it falls by more than e^_STEEP a cell there, the grid changes its speed by over 3%.
_FOOT, _INVADED, _STEEP = 0.01, 0.2, 0.85


@dataclass(frozen=True, eq=False)
class Spread:
    """`states[time, ..., state]`, with the land's own axes between.

    Unless `status` is "ok", `message` says what went wrong, and a run that stopped holds only the
    times that it reached. `message` also warns of a grid that is too coarse for a front.
    """

    scenario: Scenario
    t: Floats
    states: Floats
    status: Status
    message: str
    # In time, on this grid, relative to the largest population.
    error: float
    _habitat: Mapping[str, Floats]
    _cell: float

    @property
    def names(self) -> tuple[str, ...]:
        return model_of(self.scenario).states

    def __repr__(self) -> str:
        cells = " × ".join(map(str, self.states.shape[1:-1]))
        times = f"{len(self.t)} times up to {self.t.max(initial=0):g}"
        said = f"<Spread of {', '.join(self.names)} over {cells} cells, at {times}"
        return f"{said}: {self.status}, error {self.error:.1g}. {self.message}".strip(" .") + ">"

    def __getitem__(self, name: str) -> Floats:
        t = self.t.reshape(-1, *[1] * (self.states.ndim - 2))
        return quantity(self.scenario, name, t, self.states, self._habitat)


class _Pass(NamedTuple):
    frames: Floats  # [time, state, cell]
    steps: int
    # How and when it stopped early, and the worst cell's states then.
    stopped: tuple[int, float, Floats] | None
    coarse_for: list[str]


class _Fronts:
    """Finds the states whose fronts are too steep for the grid."""

    def __init__(self, land: Land) -> None:
        self._land, self._peaks = land, land.start.copy()
        # Beside the start, any edge is steep at first.
        settled = land.start > 0.1 * _FOOT * land.start.max(axis=1, keepdims=True)
        near = maximum_filter(settled.reshape(-1, *land.shape), size=(1, 7, 7))
        empty = ~near.reshape(settled.shape)
        self._steepness = np.where(empty, np.nan, -np.inf)
        self._watched = np.nonzero(empty.any(axis=1) & land.counted & (land.spreading > 0))[0]

    def see(self, field: Floats) -> None:
        for state in self._watched:
            peak = np.maximum(self._peaks[state], field[state], out=self._peaks[state]).max()
            values, steepness = (
                a[state].reshape(self._land.shape) for a in (field, self._steepness)
            )
            watch_front(values, _FOOT * peak, steepness)

    def too_steep(self) -> list[str]:
        invaded = self._peaks > _INVADED * self._peaks.max(axis=1, keepdims=True)
        seen = [
            own[cells & np.isfinite(own)]
            for own, cells in zip(self._steepness, invaded, strict=True)
        ]
        names = model_of(self._land.scenario).states
        return [
            n
            for n, own in zip(names, seen, strict=True)
            if len(own) > 2 and np.median(own) > _STEEP
        ]


def _run(
    land: Land, times: Floats, tolerance: float, most_steps: float, progress: Progress
) -> _Pass:
    frames, fronts = np.empty((len(times), *land.start.shape)), _Fronts(land)
    done, steps, reached, last = int((times == 0).sum()), 0, 0.0, land.start
    frames[:done] = land.start

    def tick() -> None:
        nonlocal steps
        steps += 1
        progress(reached / times[-1])
        if steps > most_steps:
            raise Stopped(exit_codes.OUT_OF_STEPS, reached)

    try:
        for step in Stepper(land, times, tolerance, tick) if times[-1] else ():
            reached, last = step.begin + step.length, step.end.copy()
            fronts.see(last)
            while done < len(times) and times[done] <= reached * (1 + 1e-12):
                step.at(times[done], frames[done])
                frames[done, land.counted] = frames[done, land.counted].clip(0)
                done += 1
    except Stopped as stop:
        worst = last[:, abs(last).max(axis=0).argmax()]
        return _Pass(frames[:done], steps, (stop.args[0], stop.args[1], worst), [])
    return _Pass(frames, steps, None, fronts.too_steep())


def _difference(land: Land, coarse: _Pass, fine: _Pass) -> float:
    pairs = list(zip(coarse.frames, fine.frames, strict=False))
    largest = max(abs(frame).max() for frame in (land.start, *fine.frames))
    return float(max((abs(one - other).max() for one, other in pairs), default=0) / (largest or 1))


def _expected_steps(land: Land, until: float) -> float:
    """Over two runs, from the well-mixed run's own steps and from the changes."""
    scenario = land.scenario
    with work_limit(0.5):
        solved = solve_auto(problem_of(scenario), np.array([until]), 1e-3, confirm=False)
    seasons = 5 * until if has_seasons(scenario) else 0
    return float(150 * (1 + len(jumps(scenario, until))) + max(8 * solved.steps[0], seasons))


def check_work(land: Land, times: Floats, budget: float) -> None:
    size = land.start.size
    if size * len(times) > _MOST_VALUES:
        raise InputError("times", "These cells and times need over 1 GB. Ask for fewer of either.")
    if (work := _expected_steps(land, times.max()) * (size + _OVERHEAD)) > budget:
        raise InputError(
            "months",
            f"This would take about {work / budget:.2g} times the budget of work. Use fewer cells, "
            "or a shorter horizon.",
        )


def _diagnosis(land: Land, fine: _Pass, error: float, tolerance: float) -> tuple[Status, str]:
    unit = model_of(land.scenario).time_unit
    if fine.stopped:
        ending, time, state = fine.stopped
        if ending == exit_codes.OUT_OF_STEPS:
            return "failed", (
                f"The solver used up its work at {unit} {time:.4g}. Try fewer cells, a shorter "
                "horizon or a higher order."
            )
        told = f"The solver could not go on after {unit} {time:.4g}. Try less extreme rates."
        return fault_in_text(land.scenario, time, state) or ("failed", told)
    if error > tolerance:
        return "failed", (
            f"The error is about {error:.1e} of the largest population, and the budget of work "
            "allows no better. Try fewer cells or a shorter horizon."
        )
    if fine.coarse_for:
        return "ok", (
            f"The grid is too coarse for the front of {' and '.join(fine.coarse_for)}, which "
            "changes "
            "its speed. Use smaller cells, or more diffusion."
        )
    return "ok", ""


def _overdraft(scenario: Scenario, t: Floats, frames: Floats, tolerance: float) -> str:
    """In the cell that falls lowest, from `frames[time, state, ...]`."""
    if not can_overdraw(model_of(scenario)):
        return ""
    cells = frames.reshape(*frames.shape[:2], -1)
    return overdrawn(scenario, t, cells[..., cells.min(axis=(0, 1)).argmin()], tolerance)


def spread_over(
    scenario: Scenario, land: Land, shape: tuple[int, ...], times: Floats,
    tolerance: float, budget: float, progress: Progress,
) -> Spread:  # fmt: skip
    """Runs are repeated ever more tightly until two agree, and the tighter is kept."""
    check_work(land, times, budget)
    rising, steps_left = np.argsort(times, kind="stable"), budget / (land.start.size + _OVERHEAD)
    # Where the land is small, more exactness costs next to nothing.
    first = tolerance * (0.05 if land.start.size < _OVERHEAD / 4 else 1)

    def run(local: float) -> _Pass:
        return _run(
            land, times[rising], local, steps_left, progress if local < first else unwatched
        )

    local, tighter = first / _TIGHTENING, _TIGHTENING
    fine, coarse = on_all_cores(run, [local, first])
    for left in reversed(range(_MOST_RUNS - 1)):
        error = _CAUTION * _difference(land, coarse, fine) / (tighter**_POWER - 1)
        error += MEMORY_ERROR * (scenario.order < 1)
        steps_left -= fine.steps
        tighter = float(
            np.clip((1.5 * error / tolerance) ** (1 / _POWER), _TIGHTENING, _MOST_TIGHTENING)
        )
        if error <= tolerance or fine.stopped or not left or steps_left < tighter**0.3 * fine.steps:
            break
        local /= tighter
        coarse, fine = fine, run(local)
    back = np.argsort(rising[: len(fine.frames)])
    frames = fine.frames if (np.diff(back) == 1).all() else fine.frames[back]
    states = np.moveaxis(frames.reshape(len(back), len(land.start), *shape), 1, -1)
    habitat = {name: cells.reshape(shape) for name, cells in land.habitat.items()}
    status, message = _diagnosis(land, fine, error, tolerance)
    t = times[rising][: len(back)][back]
    if status == "ok" and (fault := _overdraft(scenario, times[rising], fine.frames, tolerance)):
        status, message = "negative", fault
    return Spread(
        scenario,
        t,
        states,
        status,
        message,
        math.inf if fine.stopped else error,
        habitat,
        land.cell,
    )


def spread(
    scenario: Scenario,
    habitat: Maps = None,
    diffusion: Diffusion = 1.0,
    cell: float = 1.0,
    start: Maps = None,
    times: ArrayLike | None = None,
    tolerance: float = 1e-3,
) -> Spread:
    """Solve on a line or a grid of square cells, with nothing crossing its edges.

    `habitat` maps parameters and `start` maps states; whatever they leave out is uniform. Without
    `times`, there are 101 even ones from 0 to `months`.
    """
    land, shape = read_land(scenario, habitat, diffusion, cell, start)
    wanted = np.linspace(0, scenario.months, 101) if times is None else read_times(scenario, times)
    allowed = TOLERANCE.read("tolerance", tolerance)
    return spread_over(scenario, land, shape, wanted, allowed, BUDGET, unwatched)
