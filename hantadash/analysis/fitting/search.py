"""The search for a fit's greatest likelihood, from several seeded starts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hantadash.analysis.fitting.problem import FitProblem
from hantadash.analysis.outputs import counts_trapped_mice
from hantadash.analysis.progress import Progress, part_of
from hantadash.arrays import Floats, Values
from hantadash.environment import YEAR
from hantadash.inputs import InputError
from hantadash.observations.data import COUNTS
from hantadash.scenario import Scenario

_SEED = 1993
# So many random points are tried, and the best few become starts.
_SCREENED, _STARTS = 128, 5
EVALUATIONS = 60
_UNSOLVABLE = 1e4


class Candidate(NamedTuple):
    likelihood: float
    point: Floats
    # As the problem's error model has it.
    noise: Values
    converged: bool


def _informed(problem: FitProblem) -> Scenario:
    """The scenario, started from the first counts and scaled to their mean."""
    data, guess = problem.data, {}
    if not (counts_trapped_mice(problem.scenario) and problem.matched.outputs.keys() & COUNTS):
        for column, name in problem.matched.outputs.items():
            seen = data[column][np.isfinite(data[column])]
            guess[name] = max(seen[0], 0.02 * seen.mean()) if seen.min() >= 0 else seen[0]
        return problem.within_limits({n: v for n, v in guess.items() if n in problem.free})
    level = max(float(np.nanmean(data[name])) for name in data.observed() if name in COUNTS)
    for name in ("susceptible", "infected", "aliens"):
        seen = data[name][np.isfinite(data[name])]
        guess[name] = max(seen[0], 0.02 * level) if seen.size else level / 2
    guess |= {"capacity": 3 * level, "transmission": 1.5 / level}
    return problem.within_limits({n: v for n, v in guess.items() if n in problem.free})


def _starts(problem: FitProblem) -> list[Floats]:
    rng, centre = np.random.default_rng(_SEED), problem.point_of(_informed(problem))
    low = np.where(problem.logarithmic, centre - 1.5, problem.low)
    high = np.where(problem.logarithmic, centre + 1.5, problem.high)
    for index, name in enumerate(problem.free):
        spec = problem.specs[name]
        if not problem.logarithmic[index] and (spec.high < 1e6 or name in problem.own):
            span = (0, YEAR) if problem.is_yearly(name) else spec.span
            low[index], high[index] = np.divide(span, problem.units[index])
    points = np.clip(rng.uniform(low, high, (_SCREENED, len(centre))), problem.low, problem.high)
    errors = problem.errors
    misfit = (errors.residuals(problem.means(points), errors.first_noise) ** 2).sum(axis=1)
    return [problem.point_of(problem.scenario), centre, *points[np.argsort(misfit)[:_STARTS]]]


def descend(
    problem: FitProblem, start: Floats, noise: Values, evaluations: int, report: Progress
) -> Candidate:
    """Least squares on the deviance residuals is maximum likelihood at a fixed noise."""
    from scipy.optimize import least_squares  # slow to import

    def residuals(points: Floats) -> Floats:
        report(0.5)
        found = problem.errors.residuals(problem.means(np.atleast_2d(points)), noise)
        return np.asarray(np.nan_to_num(found, nan=_UNSOLVABLE))

    def slopes(point: Floats) -> Floats:
        points, steps = problem.neighbours(point)
        found = residuals(points)
        return np.asarray((found[1:] - found[0]).T / steps)

    point, converged = start, True
    if start.size:
        bounds = problem.low, problem.high
        found = least_squares(
            lambda p: residuals(p)[0],
            start,
            slopes,
            bounds,
            ftol=1e-7,
            xtol=1e-7,
            max_nfev=evaluations,
        )
        point, converged = found.x, found.status > 0
    (means,) = problem.means(point[np.newaxis])
    if np.isnan(means).any():
        return Candidate(-np.inf, point, noise, False)
    likelihood, noise = problem.errors.best(means)
    return Candidate(likelihood, point, noise, converged)


def search(problem: FitProblem, known: Sequence[Scenario], progress: Progress) -> Candidate:
    starts = [*map(problem.point_of, known), *_starts(problem)] if problem.free else [np.zeros(0)]
    first, stages = problem.errors.first_noise, len(starts) + 1
    best = Candidate(-np.inf, starts[0], first, False)
    for index, start in enumerate(starts):
        found = descend(
            problem,
            start,
            # Against a good fit's variances, a far start would look worse than an unsolvable one.
            best.noise if problem.matched.is_counted else first,
            EVALUATIONS,
            part_of(progress, index / stages, (index + 1) / stages),
        )
        best = found if found.likelihood > best.likelihood else best
    if best.likelihood == -np.inf:
        raise InputError(
            "free", "The model could not be solved from any start. Try less extreme values."
        )
    # The noise and the parameters each depend a little on the other.
    for _ in range(5):
        before = best
        best = descend(
            problem,
            best.point,
            best.noise,
            3 * EVALUATIONS,
            part_of(progress, 1 - 1 / stages, 1),
        )
        if best.likelihood - before.likelihood < 1e-3:
            return best
    return best._replace(converged=False)
