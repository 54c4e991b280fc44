"""Where a start of a typed model ends up. Nothing is assumed of the model: a long run is judged.

A run that comes to rest takes ever longer steps, and reaches a far horizon cheaply. One that keeps
moving uses up its steps, and its last stretch is then looked at closely.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.outlook import CYCLING, UNDECIDED, Outlook, months_to_rest
from hantadash.analysis.rests import equilibria, wedge_margin, who_persists
from hantadash.analysis.seasonal import seasonal_times, trend
from hantadash.arrays import Floats
from hantadash.models.environment import finally_at, has_seasons, jumps, last_change, lasting
from hantadash.models.equilibria import Equilibrium
from hantadash.scenario import Scenario, model_of, start_of
from hantadash.solvers.auto import LONGEST, solve_auto
from hantadash.solvers.diagnosis import diagnose_auto
from hantadash.solvers.outcome import FINISHED, OUT_OF_STEPS
from hantadash.solvers.problem import MOST_SECONDS, problem_of
from hantadash.solvers.run import Run, carriers

_TOLERANCE = 1e-5
# The steps of the first try, and of the second. Each change of the environment gets some more.
STEPS, _STEPS_A_CHANGE = (500, 4000), 150
# In time^q, since a fractional run closes in like t^-q.
_REACH = 1e9
# A run has arrived within this share of each state's size, and has stopped within the second.
_NEAR, _STILL = 0.02, 1e-5
# At the far horizon, a state that keeps below this share of its peak has gone.
_TRACE = 1e-7
# A cycle's swing changes by less than this from stretch to stretch, over at least so many turns.
_STEADY, _FEWEST_TURNS = 0.01, 6
_SEASONAL_YEARS = 96


def long_times(scenario: Scenario) -> Floats:
    """Ever sparser after the start and after each change."""
    order = scenario.order
    horizon = min(max(_REACH ** (1 / order), 1e3 * scenario.months), LONGEST / 2)
    spread = np.geomspace(min(0.01 ** (1 / order), 1e-3 * scenario.months), horizon, 400)
    since = [0.0, *jumps(scenario, LONGEST / 2)]
    return np.unique(np.add.outer(since, np.append(0.0, spread)))


def _follow(scenario: Scenario, t: Floats, steps: int) -> Run:
    """As far as the steps go. Its status is "ok" unless the model itself breaks down."""
    steps += _STEPS_A_CHANGE * len(jumps(scenario, math.inf))
    problem = problem_of(scenario)
    solved = solve_auto(problem, t, _TOLERANCE, confirm=False, most_steps=steps)
    cut_short = solved.endings[0] == OUT_OF_STEPS and solved.steps[0] <= steps
    if cut_short and problem.seconds < MOST_SECONDS:
        raise TimeoutError
    filled, sound = int(solved.filled[0]), solved.endings[0] in (FINISHED, OUT_OF_STEPS)
    ending = () if sound else diagnose_auto(scenario, solved)
    return Run(scenario, t[:filled], solved.states[0, :filled], *ending)


def present_states(scenario: Scenario) -> NDArray[np.bool_]:
    """Those that the start has, or that can arise from it."""
    model = model_of(scenario)
    absent = model.stay_absent([name for name in model.states if not scenario[name]])
    return np.array([name not in absent for name in model.states])


def _holds(scenario: Scenario, state: Floats, present: NDArray[np.bool_]) -> bool:
    """Whether none of the states that are present can leave a rest point."""
    (own,) = np.nonzero(present)
    slopes = finally_at(
        scenario, [model_of(scenario).slopes[i][j] for i in own for j in own], state
    )
    eigenvalues = np.linalg.eigvals(np.nan_to_num(slopes).reshape(len(own), len(own)))
    return bool(wedge_margin(eigenvalues.astype(complex), scenario.order) >= 0)


def reachable(scenario: Scenario, present: NDArray[np.bool_]) -> list[Equilibrium]:
    """The isolated rest points at which a start with these states can end."""
    rest = lasting(scenario)
    return [
        point
        for point in equilibria(rest)
        if not (point.one_of_many or point.state[~present].any())
        and (
            point.stability != "unstable"
            or (not present.all() and _holds(rest, point.state, present))
        )
    ]


def _since(run: Run, share: float) -> Floats:
    """The states over the last part of the time since the last change."""
    change = last_change(run.scenario)
    return run.states[np.searchsorted(run.t, change + (1 - share) * (run.t[-1] - change)) :]


def _arrival(run: Run, points: Sequence[Equilibrium]) -> Equilibrium | None:
    """The rest point that the run has kept close to for the second half of its time."""
    last, peaks = _since(run, 0.5), abs(run.states).max(axis=0)
    for point in points:
        sizes = np.where(point.state, abs(point.state), 1e-3 * peaks) + 1e-300
        near = _NEAR if point.stable else _NEAR / 100
        if (abs(last - point.state) <= near * sizes).all():
            return point
    return None


def _standstill(run: Run) -> Floats | None:
    """Each state's final value, or NaN for one that still moves. None if it stopped too soon."""
    last, peaks = _since(run, 0.75), abs(run.states).max(axis=0)
    if len(last) < 3 or run.t[-1] < 100 * run.scenario.months:
        return None
    gone = (abs(last[-1]) <= 1e-3 * peaks) & (abs(last[-1]) <= 0.95 * abs(last[0]))
    if run.t[-1] == long_times(run.scenario)[-1]:
        gone |= abs(last).max(axis=0) <= _TRACE * peaks
    still = np.ptp(last, axis=0) <= _STILL * abs(last[-1])
    return np.where(gone, 0.0, np.where(still, last[-1], math.nan))


def _turns(values: Floats) -> int:
    return int(np.count_nonzero(np.diff(values > values.mean())))


def _keeps_cycling(late: Run, points: Sequence[Equilibrium]) -> bool:
    halves = [np.ptp(half, axis=0) for half in np.array_split(late.states, 2)]
    widest = int((halves[1] / (abs(late.states).max(axis=0) + 1e-300)).argmax())
    before, after = (half[widest] for half in halves)
    if (
        _turns(late.states[:, widest]) < _FEWEST_TURNS
        or after < 1e-3 * abs(late.states[:, widest]).max()
    ):
        return False
    if not any(point.stable for point in points):
        return bool(after < 1.5 * before)
    # A spiral into a stable point fades like exp(λ^(1/q) t), which may be too slow to see.
    order, stretch = late.scenario.order, (late.t[-1] - late.t[0]) / 2
    rates = [
        abs(value) ** (1 / order) * math.cos(min(abs(np.angle(value)) / order, math.pi))
        for point in points
        for value in point.eigenvalues
        if point.stable and value.imag
    ]
    visible = max(rates, default=-math.inf) * stretch < -10 * _STEADY
    return bool(visible and abs(after - before) < _STEADY * before)


def _infection(scenario: Scenario, states: Floats) -> bool | None:
    """From the states that hold for ever. NaN stands for one that is not known."""
    model = model_of(scenario)
    amounts = carriers(scenario, abs(states))
    return bool(amounts.any()) if model.infected and np.isfinite(amounts).all() else None


def _judged(scenario: Scenario, steps: int) -> Outlook:
    model, present = model_of(scenario), present_states(scenario)
    run, points = _follow(scenario, long_times(scenario), steps), reachable(scenario, present)
    ends = {
        point.label: point.state.tolist() for point in points if point.stable or not present.all()
    }
    never = bool(model.infected) and not model.sum_of(model.infected, present.astype(float))
    found = Outlook(UNDECIDED, False if never else None, ends, followed=run)
    if run.status != "ok" or not len(run.t) or run.t[-1] <= 2 * last_change(scenario):
        return found
    if point := _arrival(run, points):
        return found._replace(
            label=point.label, infection=_infection(scenario, point.state),
            ends=ends | {point.label: point.state.tolist()},
            stability="" if point.stable else point.stability,
        )  # fmt: skip
    if (end := _standstill(run)) is not None:
        if np.isnan(end).any():
            return found._replace(infection=_infection(scenario, end))
        if not _holds(lasting(scenario), end, present):
            return found
        label, lined = (
            who_persists(model, end),
            any(p.one_of_many for p in equilibria(lasting(scenario))),
        )
        return Outlook(label, _infection(scenario, end), {label: end.tolist()}, lined, followed=run)
    late = _follow(scenario, np.linspace(0.6, 1, 2000) * run.t[-1], 2 * steps)
    if len(late.t) < 2000 or not _keeps_cycling(late, points):
        return found
    infection = found.infection
    if model.infected:
        before, after = (half.max() for half in np.array_split(carriers(scenario, late.states), 2))
        fading = after < 1e-3 * carriers(scenario, run.states).max() and after < 0.95 * before
        infection = False if fading or not after else True if after > 0.98 * before else None
    return found._replace(label=CYCLING, infection=infection, late=late)


def _under_seasons(scenario: Scenario) -> Outlook:
    t, compared = seasonal_times(last_change(scenario), _SEASONAL_YEARS)
    run = _follow(scenario, t, STEPS[-1])
    if len(run.t) < len(t):
        return Outlook(UNDECIDED, None, {}, followed=run)
    years, model = run.states[np.searchsorted(t, compared)], model_of(scenario)
    lasts = [trend(means, scenario.order, True) for means in abs(years).mean(axis=1).T]
    sick = [lasts[model.states.index(name)] for name in model.infected]
    infection = True if any(sick) else None if None in sick or not sick else False
    late = Run(scenario, compared[-1], years[-1])
    swings = np.ptp(late.states, axis=0) > 1e-3 * abs(late.states).max(axis=0)
    cycles = any(stays and swing for stays, swing in zip(lasts, swings, strict=True))
    return Outlook(CYCLING if cycles else UNDECIDED, infection, {}, followed=run, late=late)


@lru_cache(maxsize=64)
def typed_outlook(scenario: Scenario) -> Outlook:
    """Within `patience`, it raises TimeoutError rather than give a poorer answer."""
    if model_of(scenario).uses_time or last_change(scenario) > 1e4 * scenario.months:
        return Outlook(UNDECIDED, None, {})
    if has_seasons(scenario):
        return _under_seasons(scenario)
    for steps in STEPS:
        found = _judged(scenario, steps)
        assert found.followed
        stopped = found.followed.status != "ok" or len(found.followed.t) == len(
            long_times(scenario)
        )
        if found.label != UNDECIDED or stopped:
            break
    return found


def months_to_settle(found: Outlook) -> float:
    """NaN if that is not known."""
    if not found.followed or found.label not in found.ends:
        return math.nan
    run, end = found.followed, np.array([found.ends[found.label]])
    scale = abs(end).max() or abs(start_of(run.scenario)).max()
    return float(months_to_rest(run.t, run.states[np.newaxis], end, np.array([scale]))[0])
