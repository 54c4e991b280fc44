"""Who lasts under seasons. There is no rest point then, so the seasonal run itself is judged."""

from typing import NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.models.catalogue import STATES
from hantadash.models.environment import YEAR, coefficients_when, last_change, lasting
from hantadash.models.equations import coefficients, jacobian
from hantadash.models.long_run import LongRun
from hantadash.scenario import Scenario
from hantadash.solvers.auto import solve_auto
from hantadash.solvers.problem import problem_of
from hantadash.solvers.run import Run, population

# The years that a run lasts after the last change. Each is divisible by _SPACING twice.
_YEARS = (96, 1024)
# Three years are compared, each this many times as late as the one before.
_SPACING = 4
_SAMPLES_A_YEAR = 48
_TOLERANCE = 1e-4
# A falling group has gone once it is under this many animals; before that it may level off.
_NEGLIGIBLE = 0.02
_GROUPS = ("total", "infected", "aliens")

# For all mice, the infected and the competitor: whether they last, or None if that is not known.
Survivors = dict[str, bool | None]


class Seasonal(NamedTuple):
    lasts: Survivors
    # Finely sampled over its first century and its last year.
    run: Run
    # Whether that last year is, to two digits, what every later one will be.
    repeats: bool


def _certain(scenario: Scenario) -> Survivors:
    """What holds whatever the seasons do, since the capacity keeps between its two extremes."""
    rest = LongRun(coefficients(lasting(scenario)))
    lean, rich = 1 - scenario.season_amplitude, 1 + scenario.season_amplitude
    mice, aliens = max(rest.mice_alone, 0), max(rest.aliens_alone, 0)
    if not scenario.susceptible + scenario.infected:
        mice = 0
    if not scenario.aliens:
        aliens = 0
    fewest_mice = lean * mice - rest.c.alien_on_mice * rich * aliens
    fewest_aliens = lean * aliens - rest.c.mice_on_alien * rich * mice

    def known(lasts: bool, goes: bool) -> bool | None:
        return True if lasts else False if goes else None

    return {
        "total": known(fewest_mice > 0, not mice),
        "infected": known(
            rest.r0_per_mouse * fewest_mice > 1 and scenario.infected > 0,
            rest.r0_per_mouse * rich * mice < 1,
        ),
        "aliens": known(fewest_aliens > 0, not aliens),
    }


def _share_left(means: Floats, order: float) -> Floats:
    """Of each mean but the first, the share that would be left if it closed in like t^-q."""
    to_come = np.diff(means) / (_SPACING**order - 1)
    return np.asarray(1 + to_come / np.maximum(means[1:], 1e-300))


def _growth_when_rare(scenario: Scenario, t: Floats, states: Floats) -> dict[str, float]:
    """Each group's mean rate over a year. Where it is positive, the smallest trace returns."""
    full = np.pad(states, ((0, 0), (0, len(STATES) - states.shape[1])))
    j = jacobian(coefficients_when(scenario, t), tuple(full.T))
    return {n: float(np.mean(rate)) for n, rate in zip(_GROUPS, (j.rr, j.yy, j.zz), strict=True)}


def trend(means: Floats, order: float, final: bool) -> bool | None:
    """Whether a group lasts, from its means in the three years of `seasonal_times`."""
    if not means[-1]:
        return False
    earlier, later = _share_left(means, order)
    if 0.8 < later < 1.3 and (final or abs(later - 1) < 0.03) and means[-1] > 1e-9:
        return True
    # Exactly on a threshold it falls like t^(-q/2), which leaves a share above a half.
    if later < 0.25 and (means[-1] < _NEGLIGIBLE or (final and earlier < 0.4)):
        return False
    return None


def seasonal_times(since: float, years: int) -> tuple[Floats, Floats]:
    """All the times to solve at, and [year, sample] those of the three years to compare."""
    one_year = np.arange(1 - _SAMPLES_A_YEAR, 1) * YEAR / _SAMPLES_A_YEAR
    compared = since + YEAR * years / _SPACING ** np.array([[2], [1], [0]]) + one_year
    early = np.arange(0, min(since + YEAR * _YEARS[0], 2400), 0.5)
    late = np.arange(0, since + YEAR * years, 2.0)
    return np.unique(np.concatenate([early, late, compared.ravel()])), compared


def under_seasons(scenario: Scenario) -> Seasonal:
    certain, since = _certain(scenario), last_change(scenario)
    found = Seasonal(certain, Run(scenario, np.zeros(0), np.zeros((0, 2)), "failed"), False)
    if since > YEAR * _YEARS[-1]:
        return found
    for years in _YEARS:
        t, compared = seasonal_times(since, years)
        solved = solve_auto(problem_of(scenario), t, _TOLERANCE, confirm=False)
        states, filled = solved.states[0], int(solved.filled[0])
        if filled < len(t):
            run = Run(scenario, t[:filled], states[:filled], "failed")
            return Seasonal(certain, run, False)
        yearly = states[np.searchsorted(t, compared)]
        means = {n: population(yearly.mean(axis=1), n) for n in _GROUPS[: states.shape[1]]}
        rates, seen = _growth_when_rare(scenario, compared[-1], yearly[-1]), {}
        for name, values in means.items():
            stays = trend(values, scenario.order, years == _YEARS[-1])
            returns = stays is False and rates[name] > 0 and certain[name] is not False
            seen[name] = None if returns else stays
        lasts = {name: seen.get(name) if sure is None else sure for name, sure in certain.items()}
        if lasts["total"] is False or not states[:, 1].any():
            lasts["infected"] = False
        elif seen["total"] is None or lasts["aliens"] is None:
            lasts["infected"] = certain["infected"]  # the mice have not settled, and may turn it
        staying = [values for name, values in means.items() if lasts[name] is not False]
        repeats = all(abs(_share_left(v, scenario.order)[1] - 1) < 0.005 for v in staying)
        found = Seasonal(lasts, Run(scenario, t, states), repeats)
        if None not in lasts.values():
            break
    return found
