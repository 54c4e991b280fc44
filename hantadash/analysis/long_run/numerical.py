"""Where a start of any model ends up. Nothing is assumed of the model: a long run is judged.

A run that comes to rest takes ever longer steps, and reaches a far horizon cheaply. One that keeps
moving uses up its steps, and its last stretch is then looked at closely.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.long_run.result import Outlook, follow, months_to_rest, swings, turns
from hantadash.analysis.stability.equilibria import (
    found_equilibria,
    holds,
    outcome_at,
    with_tallies,
)
from hantadash.arrays import Floats
from hantadash.environment import jumps, last_change, lasting
from hantadash.language.infection import infection_of
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.outcomes import CYCLING, UNDECIDED, Equilibrium
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.adaptive.auto import LONGEST
from hantadash.solvers.equilibria.search import laws_at
from hantadash.solvers.problem import Problem, problem_of
from hantadash.solvers.run import Run

# The steps of the first try, and of the second.
STEPS = (500, 4000)
# In time^q, since a fractional run closes in like t^-q.
_REACH = 1e9
# A run has arrived within this share of each state's size, and has stopped within the second.
_NEAR, _STILL = 0.02, 1e-5
# At the far horizon, a state that keeps below this share of its peak has gone.
_TRACE = 1e-7
# A cycle's swing changes by less than this from stretch to stretch, over at least so many turns.
_STEADY, _FEWEST_TURNS = 0.01, 6
# Where there is nowhere to rest, a swing need only grow by less than this factor.
_BOUNDED = 1.1
# A cycle comes back within this share of its swing.
_REPEATS = 0.02
# A run that stops with every state below this share of the largest has died out, and not failed.
_UNDERFLOW = 1e-100
_LATE = np.linspace(0.6, 1, 2000)


def long_times(scenario: Scenario) -> Floats:
    """Ever sparser after the start and after each change."""
    order = scenario.order
    horizon = min(max(_REACH ** (1 / order), 1e3 * scenario.months), LONGEST / 2)
    spread = np.geomspace(min(0.01 ** (1 / order), 1e-3 * scenario.months), horizon, 400)
    since = [0.0, *jumps(scenario, LONGEST / 2)]
    return np.unique(np.add.outer(since, np.append(0.0, spread)))


def _carriers(scenario: Scenario, states: Floats) -> Floats:
    model = model_of(scenario)
    return model.sum_of(infection_of(model).states, states)


def present_states(model: Model, start: Floats) -> NDArray[np.bool_]:
    """Those that the start has, or that can arise from it."""
    absent = model.stay_absent(
        [name for name, size in zip(model.states, start, strict=True) if not size]
    )
    return np.array([name not in absent for name in model.states])


def _infection(scenario: Scenario, states: Floats) -> bool | None:
    """From the states that hold for ever. NaN stands for one that is not known."""
    model = model_of(scenario)
    amounts = _carriers(scenario, abs(states))
    return bool(amounts.any()) if model.infected and np.isfinite(amounts).all() else None


def _infection_in_cycle(run: Run, late: Run) -> bool | None:
    halves = np.array_split(_carriers(run.scenario, late.states), 2)
    before, after = (half.max() for half in halves)
    fading = after < 1e-3 * _carriers(run.scenario, run.states).max() and after < 0.95 * before
    return False if fading or not after else True if after > 0.98 * before else None


class Judge:
    """Of starts that have the same states present, and the same rest points as the scenario."""

    def __init__(self, scenario: Scenario, present: NDArray[np.bool_]) -> None:
        self._scenario, self._present, self._rest = scenario, present, lasting(scenario)
        self._t, self._change = long_times(scenario), last_change(scenario)
        self._problem, self._model = problem_of(scenario), model_of(scenario)
        self._tallies, points = structure_of(self._model).tallies, found_equilibria(self._rest)
        within = [point for point in points if not point.state[~present & ~self._tallies].any()]
        self._lined = any(point.one_of_many for point in points)
        # The isolated rest points at which such a start can end.
        self._points = [
            point
            for point in within
            if not point.one_of_many
            and (
                point.stability != "unstable"
                or (not present.all() and holds(self._rest, point.state, present))
            )
        ]
        self._restless = bool(within) and not self._points and not self._lined
        ends = {p.label: p.state.tolist() for p in self._points if p.stable or not present.all()}
        never = self._model.infected and not _carriers(scenario, present.astype(float))
        self._open = Outlook(UNDECIDED, False if never else None, ends)

    def outlook(self, start: Floats, tries: tuple[int, ...] = STEPS) -> Outlook:
        problem, work = replace(self._problem, starts=np.array([start], dtype=float)), 0.0
        for steps in tries:
            run, spent = follow(self._scenario, problem, self._t, steps)
            found = self._judged(run, problem, steps)
            work += spent + found.work
            if found.label != UNDECIDED or run.status != "ok" or len(run.t) == len(self._t):
                break
        return found._replace(followed=run, work=work)

    def _since(self, run: Run, share: float) -> Floats:
        """The states over the last part of the time since the last change."""
        return run.states[np.searchsorted(run.t, run.t[-1] - share * (run.t[-1] - self._change)) :]

    def _arrival(self, run: Run) -> Equilibrium | None:
        """The rest point that the run has kept close to for the second half of its time."""
        last, peaks = self._since(run, 0.5), abs(run.states).max(axis=0)

        def distance(point: Equilibrium) -> float:
            state = np.where(self._tallies, 0.0, point.state)
            sizes = np.where(state, abs(state), 1e-3 * peaks) + 1e-100
            near = _NEAR if point.stable else _NEAR / 100
            return float((abs(last - state) / sizes).max() / near)

        nearest = min(self._points, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= 1 else None

    def _standstill(self, run: Run) -> Floats | None:
        """Each state's final value, or NaN for one that moves. None if it stopped too soon."""
        last, peaks = self._since(run, 0.75), abs(run.states).max(axis=0)
        finished = len(run.t) == len(self._t)
        if len(last) < 3 or run.t[-1] < 100 * self._scenario.months:
            return None
        gone = (abs(last[-1]) <= 1e-3 * peaks) & (abs(last[-1]) <= 0.95 * abs(last[0]))
        if finished:
            gone |= abs(last).max(axis=0) <= _TRACE * peaks
        still = np.ptp(last, axis=0) <= _STILL * abs(last[-1])
        end = np.where(gone, 0.0, np.where(still, last[-1], math.nan))
        # A slow cycle, or one under a short horizon, also gets this far before its steps run out.
        return end if finished or still.all() else None

    def _keeps_cycling(self, late: Run) -> bool:
        shares = np.where(turns(late.states) >= _FEWEST_TURNS, swings(late), 0.0)
        if shares.max() < 1e-3:
            return False
        before, after = map(np.ptp, np.array_split(late.states[:, shares.argmax()], 2))
        if self._restless:
            return bool(after < _BOUNDED * before)
        # A spiral into a stable point fades like exp(λ^(1/q) t), which may be too slow to see.
        order, stretch = self._scenario.order, (late.t[-1] - late.t[0]) / 2
        rates = [
            abs(value) ** (1 / order) * math.cos(min(abs(np.angle(value)) / order, math.pi))
            for point in self._points
            for value in point.eigenvalues
            if point.stable and value.imag
        ]
        visible = max(rates, default=-math.inf) * stretch < -10 * _STEADY
        return bool(visible and abs(after - before) < _STEADY * before)

    def _judged(self, run: Run, problem: Problem, steps: int) -> Outlook:
        scenario, found = self._scenario, self._open
        sizes = abs(run.states * ~self._tallies).max(axis=1)
        if run.status == "failed" and len(sizes) and sizes[-1] < _UNDERFLOW * sizes.max():
            zero = np.zeros(self._model.size)
            label, end = outcome_at(self._model, zero), with_tallies(scenario, zero).tolist()
            return Outlook(label, _infection(scenario, zero), {**found.ends, label: end})
        if run.status != "ok" or not len(run.t) or run.t[-1] <= 2 * self._change:
            return found
        run = replace(run, states=run.states * ~self._tallies)
        if point := self._arrival(run):
            ends = {**found.ends, point.label: point.state.tolist()}
            stability = "" if point.stable else point.stability
            return Outlook(
                point.label, _infection(scenario, point.state), ends, stability=stability
            )
        if (end := self._standstill(run)) is not None:
            if np.isnan(end).any():
                return found._replace(infection=_infection(scenario, end))
            if not holds(self._rest, end, self._present):
                return found._replace(stability="unstable")
            label, end = outcome_at(self._model, end), with_tallies(scenario, end)
            return Outlook(label, _infection(scenario, end), {label: end.tolist()}, self._lined)
        late, work = follow(scenario, problem, _LATE * run.t[-1], 2 * steps)
        found = found._replace(work=work)
        if len(late.t) < len(_LATE) or not self._keeps_cycling(late):
            return found
        infection = _infection_in_cycle(run, late) if self._model.infected else None
        return found._replace(label=CYCLING, infection=infection, late=late)


def months_to_settle(found: Outlook) -> float:
    """NaN if that is not known."""
    if not found.followed or found.label not in found.ends:
        return math.nan
    run = found.followed
    own = ~structure_of(model_of(run.scenario)).tallies
    states, end = run.states[np.newaxis][..., own], np.array([found.ends[found.label]])[:, own]
    scale = abs(end).max() or abs(states[0, 0]).max()
    return float(months_to_rest(run.t, states, end, np.array([scale]))[0])


def _misses_itself(run: Run, roughly: bool) -> bool:
    """Whether no number of turns brings it back to where it crossed its mean before."""
    tallies = structure_of(model_of(run.scenario)).tallies
    shares = np.where(tallies, 0.0, swings(run))
    states = run.states[:, shares > 1e-3]
    states, section = states / np.ptp(states, axis=0), run.states[:, shares.argmax()]
    section = section - section.mean()
    (at,) = np.nonzero((section[:-1] < 0) & (section[1:] >= 0))
    strides = states[at + 1] - states[at]
    crossings = states[at] - strides * (section[at] / (section[at + 1] - section[at]))[:, None]
    # A sharp spike is placed less exactly.
    allowed = _REPEATS + (0 if roughly else abs(strides).max(initial=0) ** 2)
    gaps = (abs(crossings[lag:] - crossings[:-lag]).max() for lag in range(1, len(at) // 2))
    return len(at) >= _FEWEST_TURNS and min(gaps) > allowed


def never_repeats(late: Run) -> bool:
    scenario = late.scenario
    # In a plane it has no room for that.
    if len(laws_at(scenario).kept) < 3 or not _misses_itself(late, roughly=True):
        return False
    t = np.linspace(late.t[0], late.t[-1], 10 * len(late.t))
    fine, _ = follow(scenario, problem_of(scenario), t, 4 * STEPS[-1], 1e-7)
    return len(fine.t) == len(t) and _misses_itself(fine, roughly=False)
