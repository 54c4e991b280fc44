"""Where a start of a published model ends up: closed forms say where it can, and a run which."""

import math
from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from hantadash.analysis.long_run.result import Outlook, months_to_rest
from hantadash.arrays import Floats, Values
from hantadash.environment import jumps, last_change, lasting
from hantadash.outcomes import UNDECIDED, Labels, Outcome, labels_of
from hantadash.published.catalogue import STATES, has_competitor, humans_infect_mice
from hantadash.published.equations import State, coefficients, initial_state
from hantadash.published.equilibria import closed_form_equilibria, growth_rates
from hantadash.published.long_run import E2, E4, E5, INFECTED, LongRun
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.adaptive.auto import LONGEST
from hantadash.solvers.batch import Batch, auto_batch
from hantadash.solvers.problem import problem_of

# A start whose outcome flips under this relative nudge lies on the border, and is undecided.
NUDGE = 2e-5
_TOLERANCE = 1e-7


class Presence(NamedTuple):
    """Which groups a start has. An absent one stays absent, so the run can rest at a saddle."""

    mice: Values
    infection: Values
    aliens: Values


def presence(scenario: Scenario, start: State) -> Presence:
    x, y, z, _, sick = start
    mice = x + y > 0
    return Presence(mice, mice & ((y > 0) | ((sick > 0) & humans_infect_mice(scenario))), z > 0)


def attractors(long_run: LongRun, present: Presence) -> dict[Outcome, State]:
    """The equilibria that no group which is present can leave."""
    if present.mice and present.aliens and long_run.has_line_of_rest_points():
        return {}
    complete = present.infection and (present.aliens or long_run.aliens_alone < 0)
    if complete and all(long_run.margins().values()):
        return {
            label: long_run.state(label) for label, stable in long_run.stable().items() if stable
        }
    found = {}
    for label, exists in long_run.exists().items():
        state = long_run.state(label)
        needed = Presence(state[0] > 0, label in INFECTED, state[2] > 0)
        if exists and all(has or not needs for has, needs in zip(present, needed, strict=True)):
            rates = growth_rates(long_run, label, state)
            if all(max(rates[group]) <= 0 for group, has in present._asdict().items() if has):
                found[label] = state
    # Where an eigenvalue is zero, the next term decides: under strong competition the invader wins.
    if long_run.coexistence < 0 and present.mice and present.aliens and len(found) > 1:
        if long_run.mice_invade == 0:
            found.pop(E2, None)
        elif long_run.aliens_invade == 0:
            found = {label: state for label, state in found.items() if label == E2}
    return found


def horizons(order: float) -> Iterator[float]:
    """Ever longer runs. A fractional run closes in like t^-q, so they grow in t^q."""
    for reach in (2e2, 1e4, 1e6, 1e9, 1e13):
        yield min(reach ** (1 / order), LONGEST)
        if reach ** (1 / order) >= LONGEST:
            return


def _run(scenario: Scenario, starts: Floats, times: Floats, tolerance: float) -> Batch:
    problem = problem_of(scenario, dict(zip(STATES, starts.T, strict=True)))
    return auto_batch(problem, times, tolerance, confirm=False)


def _late_times(scenario: Scenario, horizon: float) -> Floats:
    since = last_change(scenario)
    return np.array([since + 0.5 ** (1 / scenario.order) * horizon, since + horizon])


def _capture_radius(long_run: LongRun, state: State) -> float:
    """How near in (total mice, competitor) counts as arrived: far nearer than any other rest."""
    others = [long_run.state(label) for label, exists in long_run.exists().items() if exists]
    gaps = [math.hypot(o[0] + o[1] - state[0] - state[1], o[2] - state[2]) for o in others]
    return 0.1 * min((gap for gap in gaps if gap > 1e-11 * max(gaps)), default=1.0)


def _follow(
    scenario: Scenario, long_run: LongRun, ends: dict[Outcome, State], starts: Floats
) -> Labels:
    """Total mice and the competitor form a closed system, and where they go decides the rest."""
    labels = labels_of([UNDECIDED]).repeat(len(starts))
    for horizon in horizons(scenario.order):
        (open_,) = np.nonzero(labels == UNDECIDED)
        if not open_.size:
            break
        times = _late_times(scenario, horizon)
        states, ok = _run(scenario, starts[open_], times, _TOLERANCE)
        mice = states[..., 0] + states[..., 1]
        aliens = states[..., 2] if has_competitor(scenario) else 0.0
        for label, end in ends.items():
            distance = np.hypot(mice - end[0] - end[1], aliens - end[2])
            arrived = distance.max(axis=1) < _capture_radius(long_run, end)
            labels[open_[ok & arrived]] = labels_of([label])
    return labels


def fates(scenario: Scenario, present: Presence, starts: Floats) -> Labels:
    """The label that each row of `starts` reaches. All rows have the same groups present."""
    long_run = LongRun(coefficients(lasting(scenario)))
    ends = attractors(long_run, present)
    if not ends:
        return labels_of([UNDECIDED]).repeat(len(starts))
    if len(ends) == 1:
        return _follow(scenario, long_run, ends, starts)
    # More mice and fewer competitors never harm the mice, so two nudged runs enclose the true one.
    nudge = NUDGE * np.array([1, 1, -1, 0, 0])
    both = _follow(
        scenario, long_run, ends, np.vstack([starts * (1 + nudge), starts * (1 - nudge)])
    )
    favoured, hindered = np.split(both, 2)
    return np.where(favoured == hindered, favoured, labels_of([UNDECIDED]))


def _end_on_the_line(scenario: Scenario, long_run: LongRun, present: Presence) -> Outlook:
    for horizon in horizons(scenario.order):
        times = _late_times(scenario, horizon)
        (states,), (ok,) = _run(scenario, np.array([initial_state(scenario)]), times, _TOLERANCE)
        mice, aliens = states[:, 0] + states[:, 1], states[-1, 2]
        if ok and abs(mice[1] - mice[0]) <= 1e-4 * mice[1]:
            infection = bool(present.infection and long_run.r0_per_mouse * mice[1] > 1)
            label = E5 if infection else E4
            mix = copy(long_run)
            mix.mice_together, mix.aliens_together = mice[1], aliens
            return Outlook(
                label, infection, {label: mix.state(label)[: states.shape[1]]}, on_a_line=True
            )
    return Outlook(UNDECIDED, None, {}, on_a_line=True)


def certain_under_seasons(scenario: Scenario) -> list[bool | None]:
    """Whether mice, infection and competitor last, where the capacity's two extremes decide it."""
    rest, has = (
        LongRun(coefficients(lasting(scenario))),
        presence(scenario, initial_state(scenario)),
    )
    lean, rich = 1 - scenario.season_amplitude, 1 + scenario.season_amplitude
    mice, aliens = max(rest.mice_alone, 0) * has.mice, max(rest.aliens_alone, 0) * has.aliens
    fewest_mice = lean * mice - rest.c.alien_on_mice * rich * aliens
    fewest_aliens = lean * aliens - rest.c.mice_on_alien * rich * mice
    lasts_and_goes = [
        (fewest_mice > 0, not mice),
        (
            rest.r0_per_mouse * fewest_mice > 1 and scenario.infected > 0,
            rest.r0_per_mouse * rich * mice < 1 or not has.infection,
        ),
        (fewest_aliens > 0, not aliens),
    ]
    return [True if lasts else False if goes else None for lasts, goes in lasts_and_goes]


def closed_form_outlook(scenario: Scenario) -> Outlook:
    """Without seasons."""
    start, long_run = initial_state(scenario), LongRun(coefficients(lasting(scenario)))
    present, size = presence(scenario, start), model_of(scenario).size
    ends = {label: end[:size] for label, end in attractors(long_run, present).items()}
    if not ends:
        return _end_on_the_line(scenario, long_run, present)
    label = next(iter(ends)) if len(ends) == 1 else fates(scenario, present, np.array([start]))[0]
    possible = {end in INFECTED for end in ends if label in (end, UNDECIDED)}
    infection, stability = possible.pop() if len(possible) == 1 else None, ""
    if label in ends and not long_run.stable()[label]:
        points = closed_form_equilibria(lasting(scenario))
        stability = next(point.stability for point in points if point.label == label)
    return Outlook(label, infection, ends, stability=stability)


def times_until(scenario: Scenario, horizon: float) -> Floats:
    """Ever sparser times after the start and after each change, until `horizon` past the last."""
    spread = np.geomspace(0.05 ** (1 / scenario.order), horizon, 160)
    return np.unique(np.add.outer([0.0, *jumps(scenario, math.inf)], spread))


def settling_times(scenario: Scenario, starts: Floats, ends: Floats) -> Floats:
    """The month from which each start stays near its row of `ends`; NaN if that is not found."""
    scale = np.where(ends.max(axis=1) > 0, ends.max(axis=1), starts.max(axis=1))
    months = np.full(len(starts), np.nan)
    for horizon in horizons(scenario.order):
        (open_,) = np.nonzero(np.isnan(months))
        if open_.size and horizon > last_change(scenario):
            times = times_until(scenario, horizon)
            states, _ = _run(scenario, starts[open_], times, 1e-5)
            months[open_] = months_to_rest(times, states, ends[open_], scale[open_])
    return months
