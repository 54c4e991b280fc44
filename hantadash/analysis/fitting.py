"""Fitting a model to trapping data by maximum likelihood, and asking whether memory helps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hantadash.analysis import fit_diagnosis
from hantadash.analysis.fit_problem import FitProblem, read_free
from hantadash.analysis.likelihood import best_dispersion, deviance_residuals, log_likelihood
from hantadash.analysis.progress import Progress, part_of, unwatched
from hantadash.arrays import Floats
from hantadash.inputs import InputError
from hantadash.models.environment import YEAR
from hantadash.observations.data import Observations
from hantadash.scenario import NUMBERS, Scenario

_SEED = 1993
# So many random points are tried, and the best few become starts.
_SCREENED, _STARTS = 128, 5
_EVALUATIONS = 60
_UNSOLVABLE = 1e4


@dataclass(frozen=True, eq=False)
class Fit:
    """The scenario with its fitted values.

    `warnings` has a sentence for each reason to doubt it.
    """

    scenario: Scenario
    # 95% intervals, which assume independent errors.
    intervals: dict[str, tuple[float, float]]
    # Deviance residuals at the data's times, for each series that was fitted.
    residuals: dict[str, Floats]
    aic: float
    # The variance of a count is μ + dispersion · μ².
    dispersion: float
    # The share of a constant mean's deviance that the model removes.
    explained: float
    converged: bool
    poor: bool
    correlated: bool
    warnings: list[str]


class _Candidate(NamedTuple):
    likelihood: float
    point: Floats
    dispersion: float
    converged: bool


def _informed(problem: FitProblem) -> Scenario:
    """The scenario, started from the first counts and scaled to their mean."""
    data, guess = problem.data, {}
    level = max(float(np.nanmean(data[name])) for name in data.observed())
    for name in ("susceptible", "infected", "aliens"):
        seen = data[name][np.isfinite(data[name])]
        guess[name] = max(seen[0], 0.02 * level) if seen.size else level / 2
    guess |= {"capacity": 3 * level, "transmission": 1.5 / level}
    return problem.scenario.replace(
        **{
            n: np.clip(v, NUMBERS[n].low, NUMBERS[n].high)
            for n, v in guess.items()
            if n in problem.free
        }
    )


def _starts(problem: FitProblem) -> list[Floats]:
    rng, centre = np.random.default_rng(_SEED), problem.point_of(_informed(problem))
    low = np.where(problem.logarithmic, centre - 1.5, problem.low)
    high = np.where(problem.logarithmic, centre + 1.5, problem.high)
    for index, name in enumerate(problem.free):
        if not problem.logarithmic[index] and NUMBERS[name].high < 1e6:
            low[index], high[index] = (0, YEAR) if name == "season_peak" else NUMBERS[name].span
    points = np.clip(rng.uniform(low, high, (_SCREENED, len(centre))), problem.low, problem.high)
    misfit = (deviance_residuals(problem.counts, problem.means(points), 0.1) ** 2).sum(axis=1)
    return [problem.point_of(problem.scenario), centre, *points[np.argsort(misfit)[:_STARTS]]]


def _descend(
    problem: FitProblem, start: Floats, dispersion: float, evaluations: int, report: Progress
) -> _Candidate:
    """Least squares on the deviance residuals is maximum likelihood at a fixed dispersion."""
    from scipy.optimize import least_squares  # slow to import

    def residuals(points: Floats) -> Floats:
        report(0.5)
        found = deviance_residuals(problem.counts, problem.means(np.atleast_2d(points)), dispersion)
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
        return _Candidate(-np.inf, point, dispersion, False)
    dispersion = best_dispersion(problem.counts, means)
    return _Candidate(
        log_likelihood(problem.counts, means, dispersion), point, dispersion, converged
    )


def _search(problem: FitProblem, known: Sequence[Scenario], progress: Progress) -> _Candidate:
    starts = [*map(problem.point_of, known), *_starts(problem)] if problem.free else [np.zeros(0)]
    best, stages = _Candidate(-np.inf, starts[0], 0.1, False), len(starts) + 1
    for index, start in enumerate(starts):
        found = _descend(
            problem,
            start,
            best.dispersion,
            _EVALUATIONS,
            part_of(progress, index / stages, (index + 1) / stages),
        )
        best = found if found.likelihood > best.likelihood else best
    if best.likelihood == -np.inf:
        raise InputError(
            "free", "The model could not be solved from any start. Try less extreme values."
        )
    # The dispersion and the parameters each depend a little on the other.
    for _ in range(5):
        before = best
        best = _descend(
            problem,
            best.point,
            best.dispersion,
            3 * _EVALUATIONS,
            part_of(progress, 1 - 1 / stages, 1),
        )
        if best.likelihood - before.likelihood < 1e-3:
            return best
    return best._replace(converged=False)


def _aic(likelihood: float, parameters: int) -> float:
    return 2 * (parameters + 1) - 2 * likelihood  # the dispersion is a parameter too


def _fit(problem: FitProblem, known: Sequence[Scenario], progress: Progress) -> Fit:
    likelihood, point, dispersion, converged = _search(problem, known, progress)
    (means,) = problem.means(point[np.newaxis])
    errors = fit_diagnosis.standard_errors(problem, point, dispersion) if point.size else point
    intervals, doubts = fit_diagnosis.judge_parameters(problem, point, errors)
    residuals = problem.split(deviance_residuals(problem.counts, means, dispersion))
    explained = fit_diagnosis.explained_share(problem, means, dispersion)
    correlation = fit_diagnosis.serial_correlation(residuals)
    correlated = correlation > 2.5 / np.sqrt(len(means))
    # Misfit far beyond counting noise, which the model leaves mostly unexplained or patterned.
    noisy = (deviance_residuals(problem.counts, means, 0) ** 2).mean() > 2
    poor = noisy and (explained < 0.5 or correlation > 0.5)
    warnings = [
        f"The fit is poor: it explains {max(explained, 0):.0%} of the variation about the "
        "mean, and misses by far more than counting noise."
    ] * bool(poor)
    warnings += ["The search had not settled when it stopped, so a better fit may exist."] * (
        not converged
    )
    warnings += [
        f"Successive residuals are correlated ({correlation:.2f}), so the intervals are too "
        "narrow and AIC overstates differences."
    ] * bool(correlated)
    warnings += [f"{name} {doubt}." for name, doubt in doubts.items()]
    return Fit(
        problem.scenario_at(point), intervals, residuals, _aic(likelihood, len(point)), dispersion,
        explained, converged, bool(poor), bool(correlated), warnings,
    )  # fmt: skip


def _for_data(scenario: Scenario, data: Observations) -> Scenario:
    return scenario.replace(scheme="auto", months=max(scenario.months, data.t[-1]))


def fit_watched(
    scenario: Scenario, data: Observations, free: Sequence[str], progress: Progress
) -> Fit:
    names = read_free(scenario, data, free)
    return _fit(FitProblem(_for_data(scenario, data), data, names), (), progress)


def fit(scenario: Scenario, data: Observations, free: Sequence[str]) -> Fit:
    """Fit the `free` parameters to negative binomial counts, from several seeded starts.

    Month 0 is the first observation. The result's scenario uses `auto`, and spans the data.
    """
    return fit_watched(scenario, data, free, unwatched)


class MemoryTest(NamedTuple):
    with_memory: Fit
    without: Fit
    # The AIC of a constant mean for each series.
    constant: float


def does_memory_help(
    scenario: Scenario, data: Observations, free: Sequence[str], progress: Progress = unwatched
) -> MemoryTest:
    names, scenario = read_free(scenario, data, [*free, "order"]), _for_data(scenario, data)
    others = [name for name in names if name != "order"]
    without = _fit(
        FitProblem(scenario.replace(order=1), data, others), (), part_of(progress, 0, 0.4)
    )
    # Starting also from that optimum, the larger model can never fit worse.
    problem = FitProblem(scenario, data, names)
    with_memory = _fit(problem, [without.scenario], part_of(progress, 0.4, 1))
    flat = fit_diagnosis.constant_means(problem)
    likelihood = log_likelihood(problem.counts, flat, best_dispersion(problem.counts, flat))
    return MemoryTest(with_memory, without, _aic(likelihood, len(problem.series)))
