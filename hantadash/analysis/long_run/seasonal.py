"""Who lasts under seasons. There is no rest point then, so the seasonal run itself is judged."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from hantadash.analysis.long_run.result import Outlook, follow
from hantadash.analysis.species import Species, is_plain, rivals
from hantadash.analysis.stability.equilibria import outcome_at
from hantadash.arrays import Floats
from hantadash.environment import YEAR, in_force, last_change
from hantadash.language.model import Model
from hantadash.outcomes import CYCLING, UNDECIDED
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.adaptive.auto import STEP_BUDGET
from hantadash.solvers.problem import problem_of
from hantadash.solvers.run import Run

# The years that a run lasts after the last change. Each is divisible by _SPACING twice.
_YEARS = (96, 1024)
# Three years are compared, each this many times as late as the one before.
_SPACING = 4
_SAMPLES_A_YEAR = 48
_TOLERANCE = 1e-4
# A falling group has gone once it is under this many animals; before that it may level off.
_NEGLIGIBLE = 0.02
# A run may take so many steps for each year, unless closed forms vouch for the model.
_STEPS_A_YEAR = 40

# For each group of states: whether it lasts, or None if that is not known.
Survivors = Sequence[bool | None]


def _share_left(means: Floats, order: float) -> Floats:
    """Of each mean but the first, the share that would be left if it closed in like t^-q."""
    to_come = np.diff(means) / (_SPACING**order - 1)
    return np.asarray(1 + to_come / np.maximum(means[1:], 1e-300))


def _returns(year: Run, group: Species) -> bool:
    """Whether the smallest trace of a group would grow, by its mean rates over a year."""
    scenario, model = year.scenario, model_of(year.scenario)
    own = [model.states.index(state) for state in group]
    places = [model.slopes[row][by] for row in own for by in own]
    slopes = model.evaluate(
        places, vars(scenario) | in_force(scenario, year.t), year.t, year.states
    )
    means = np.nan_to_num(slopes).mean(axis=1).reshape(len(own), -1)
    return bool(np.linalg.eigvals(means).real.max() > 0)


def _trend(means: Floats, order: float, final: bool) -> bool | None:
    """Whether a group lasts, from its means in the three years of `_times`."""
    if not means[-1]:
        return False
    earlier, later = _share_left(means, order)
    if 0.8 < later < 1.3 and (final or abs(later - 1) < 0.03) and means[-1] > 1e-9:
        return True
    # Exactly on a threshold it falls like t^(-q/2), which leaves a share above a half.
    if later < 0.25 and (means[-1] < _NEGLIGIBLE or (final and earlier < 0.4)):
        return False
    return None


def _times(since: float, years: int) -> tuple[Floats, Floats]:
    """All the times to solve at, and [year, sample] those of the three years to compare."""
    one_year = np.arange(1 - _SAMPLES_A_YEAR, 1) * YEAR / _SAMPLES_A_YEAR
    compared = since + YEAR * years / _SPACING ** np.array([[2], [1], [0]]) + one_year
    early = np.arange(0, min(since + YEAR * _YEARS[0], 2400), 0.5)
    late = np.arange(0, since + YEAR * years, 2.0)
    return np.unique(np.concatenate([early, late, compared.ravel()])), compared


def _groups(model: Model) -> list[Species]:
    """As in a `Standing`, where that says it all. Else each state is judged alone."""
    if is_plain(model):
        return [model.hosts, model.infected, next(iter(rivals(model)), ())]
    return [(state,) for state in model.states]


def _outlook(model: Model, lasts: Survivors, late: Run | None) -> Outlook:
    groups = _groups(model)
    if is_plain(model):
        infection, healthy = lasts[1], {*model.hosts} - {*model.infected}
        left = {s for group in compress([healthy, *groups[1:]], lasts) for s in group}
        state = np.array([name in left for name in model.states], dtype=float)
        return Outlook(UNDECIDED if None in lasts else outcome_at(model, state), infection, {})
    sick = [lasts[model.states.index(name)] for name in model.infected]
    infection = True if any(sick) else None if None in sick or not sick else False
    if set(lasts) == {False}:
        nobody = outcome_at(model, np.zeros(model.size))
        return Outlook(nobody, infection, {nobody: [0.0] * model.size})
    moving = np.ptp(late.states, axis=0) > 1e-3 * abs(late.states).max(axis=0) if late else ()
    return Outlook(CYCLING if any(compress(lasts, moving)) else UNDECIDED, infection, {})


def _judged(
    run: Run, compared: Floats, certain: Survivors, final: bool
) -> tuple[Survivors, Run, bool]:
    """Who lasts, the last year, and whether that repeats."""
    scenario, model = run.scenario, model_of(run.scenario)
    years = run.states[np.searchsorted(run.t, compared)]
    late, seen = Run(scenario, compared[-1], years[-1]), []
    means = [model.sum_of(group, abs(years).mean(axis=1)) for group in _groups(model)]
    for group, own, sure in zip(_groups(model), means, certain, strict=True):
        stays = _trend(own, scenario.order, final or not is_plain(model))
        ever = stays is False and sure is not False and model.sum_of(group, run.states).any()
        seen.append(None if ever and _returns(late, group) else stays)
    lasts = [own if sure is None else sure for own, sure in zip(seen, certain, strict=True)]
    if is_plain(model) and model.sum_of(model.infected, run.states).any():
        hosts, _, rival = (_share_left(own, scenario.order)[1] for own in means)
        # Fewer hosts cannot bring an infection back, nor will a little more of a rival end one.
        unsettled = (seen[0] is None and not (final and seen[1] is False and hosts < 1)) or (
            lasts[2] is None and not (rival < 2 if seen[1] else final and rival > 1)
        )
        if lasts[0] is False and not seen[1]:
            lasts[1] = False
        elif unsettled:
            lasts[1] = certain[1]
    staying = (own for own, stays in zip(means, lasts, strict=True) if stays is not False)
    return lasts, late, all(abs(_share_left(own, scenario.order)[1] - 1) < 0.005 for own in staying)


def under_seasons(scenario: Scenario, certain: Survivors = ()) -> Outlook:
    """`certain` is what closed forms know of the hosts, the infection and the rival."""
    model, since, work = model_of(scenario), last_change(scenario), 0.0
    known = certain or [None] * len(_groups(model))
    found = _outlook(model, known, None)
    for years in _YEARS if since <= YEAR * _YEARS[-1] else ():
        (t, compared), steps = _times(since, years), _STEPS_A_YEAR * years
        run, spent = follow(
            scenario, problem_of(scenario), t, STEP_BUDGET if certain else steps, _TOLERANCE
        )
        work += spent
        if len(run.t) < len(t):
            return found._replace(followed=found.followed or run, work=work)
        lasts, late, repeats = _judged(run, compared, known, years == _YEARS[-1])
        found = _outlook(model, lasts, late)._replace(followed=run, late=late, repeats=repeats)
        if None not in (lasts if is_plain(model) else [found.infection][: len(model.infected)]):
            break
    return found._replace(work=work)
