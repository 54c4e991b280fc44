"""Fitting a model to trapping data by maximum likelihood, and asking whether memory helps."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from hantadash.analysis.fitting import diagnosis
from hantadash.analysis.fitting.diagnosis import Doubt
from hantadash.analysis.fitting.intervals import Interval, OrderProfile, wald_intervals
from hantadash.analysis.fitting.likelihood import deviance_residuals
from hantadash.analysis.fitting.matching import Match, matching
from hantadash.analysis.fitting.noise import uncertainty_of
from hantadash.analysis.fitting.problem import FitProblem, read_free
from hantadash.analysis.fitting.search import Candidate, search
from hantadash.analysis.progress import Progress, part_of, unwatched
from hantadash.arrays import Floats
from hantadash.observations.data import Observations
from hantadash.scenario import Scenario

# Differences in AIC below this are commonly taken as no evidence.
_CLEAR_DIFFERENCE = 4
# Between these, a 90% and a 99% interval would give different answers: the normal's 1.645 and
# 2.576, over its 1.960.
_CLOSE_CALL = (0.84, 1.31)
# Measurements have no counting noise to judge by. A fit that explains this much is never poor.
_NEARLY_ALL = 0.95


@dataclass(frozen=True, eq=False)
class Fit:
    """The scenario with its fitted values.

    `warnings` has a sentence for each reason to doubt it.
    """

    scenario: Scenario
    # 95% intervals, which allow for errors that are correlated in time.
    intervals: dict[str, Interval]
    # Deviance residuals at the data's times, for each series that was fitted.
    residuals: dict[str, Floats]
    aic: float
    # The variance of a count is μ + dispersion · μ². It is 0 for measurements.
    dispersion: float
    # The share of a constant mean's deviance that the model removes.
    explained: float
    converged: bool
    poor: bool
    correlated: bool
    doubts: list[Doubt]
    # How far off order 1 is, where 1 is the end of the order's interval. None at a fixed order.
    memory_evidence: float | None = None
    # What each column of the data was taken to measure.
    match: dict[str, str] = field(default_factory=dict)
    # The standard deviation of each series' errors, for measurements. It is empty for counts.
    noise: dict[str, float] = field(default_factory=dict)
    _matched: Any = None

    @property
    def warnings(self) -> list[str]:
        return [doubt.sentence() for doubt in self.doubts]

    def __repr__(self) -> str:
        lines = [
            f"{name} = {self.scenario[name]:.4g} (95%: {low:.4g} to {high:.4g})"
            for name, (low, high) in self.intervals.items()
        ]
        head = f"Fit: explains {max(self.explained, 0):.0%} of the variation, AIC {self.aic:.1f}"
        return "\n  ".join([head, *lines, *self.warnings])


def _aic(problem: FitProblem, likelihood: float, parameters: int) -> float:
    return 2 * (parameters + problem.errors.parameters) - 2 * likelihood


def _judged(problem: FitProblem, best: Candidate, profile: OrderProfile | None = None) -> Fit:
    likelihood, point, noise, converged = best
    standardised, slopes = problem.linearised(point, noise)
    errors = uncertainty_of(standardised, slopes)
    halves = errors.reach * errors.naive
    intervals, evidence = wald_intervals(problem, point, halves), None
    if profile:
        index = problem.free.index("order")
        low, high = intervals["order"] = profile.interval(errors.reach[index], errors.naive[index])
        halves[index] = (high - low) / 2
        evidence = float(profile.distance(1.0) / errors.reach[index])

    (means,) = problem.means(point[np.newaxis])
    residuals = problem.split(standardised.values)
    explained = diagnosis.explained_share(problem, means, noise)
    correlation = diagnosis.serial_correlation(residuals)
    correlated = bool(correlation > 2.5 / np.sqrt(len(means)))
    # Misfit far beyond counting noise, which the model leaves mostly unexplained or patterned.
    if problem.matched.is_counted:
        noisy = (deviance_residuals(problem.counts, means, 0) ** 2).mean() > 2
        dispersion, sizes, miss = float(noise), {}, "misses by far more than counting noise"
    else:
        noisy, dispersion = explained < _NEARLY_ALL, 0.0
        sizes = {
            n: float(np.nanmax(v)) for n, v in problem.split(np.sqrt(noise + 0 * means)).items()
        }
        miss = "its errors run in a pattern" if correlation > 0.5 else "leaves the rest as noise"
    poor = bool(noisy and (explained < 0.5 or correlation > 0.5))
    holds = {
        f"The fit is poor: it explains {max(explained, 0):.0%} of the variation about the "
        f"mean, and {miss}.": poor,
        "The search had not settled when it stopped, so a better fit may exist.": not converged,
        f"Successive residuals are correlated ({correlation:.2f}). The intervals allow for "
        "that, but AIC does not, and overstates differences.": correlated,
    }
    doubts = [Doubt(words) for words, true in holds.items() if true]
    doubts += diagnosis.parameter_doubts(problem, point, 2 * halves)
    return Fit(
        problem.scenario_at(point), intervals, residuals, _aic(problem, likelihood, len(point)),
        dispersion, explained, converged, poor, correlated, doubts, evidence,
        problem.matched.outputs, sizes, problem.matched,
    )  # fmt: skip


def _with_memory(problem: FitProblem, progress: Progress) -> tuple[Fit, Candidate]:
    """The fit with the order free, and the best that order 1 can do."""
    plain = problem.holding("order", 1)
    memoryless = search(plain, (), part_of(progress, 0, 0.35))
    # Starting also from that optimum, the larger model can never fit worse.
    best = search(problem, [plain.scenario_at(memoryless.point)], part_of(progress, 0.35, 0.8))
    profile = OrderProfile(problem, best, memoryless, part_of(progress, 0.8, 1))
    return _judged(problem, best, profile), memoryless


def _problem(
    scenario: Scenario, data: Observations, free: Sequence[str], match: Match | None
) -> FitProblem:
    matched = matching(scenario, data, match)
    names = read_free(scenario, matched, free)
    solved = scenario.replace(scheme="auto", months=max(scenario.months, matched.t[-1]))
    problem = FitProblem(solved, matched, names)
    problem.check_cost()
    return problem


def fit_watched(
    scenario: Scenario, data: Observations, free: Sequence[str], match: Match | None,
    progress: Progress,
) -> Fit:  # fmt: skip
    problem = _problem(scenario, data, free, match)
    if "order" in problem.free:
        found, _ = _with_memory(problem, progress)
    else:
        found = _judged(problem, search(problem, (), progress))
    more = diagnosis.range_doubts(found.scenario, problem.free)
    more += diagnosis.step_doubts(scenario, found.scenario, problem.matched.horizon)
    return replace(found, doubts=found.doubts + more + diagnosis.data_doubts(problem))


def fit(
    scenario: Scenario, data: Observations, free: Sequence[str], *, match: Match | None = None
) -> Fit:
    """Fit the `free` parameters to negative binomial counts, from several seeded starts.

    Month 0 is the first observation. The result's scenario uses `auto`, and spans the data.
    `match` says what a column measures, as in {"infected": "I"}, or None to leave it out; the
    others go by their names. If a column under its own heading has fractional or negative values,
    the errors are taken as normal.
    """
    return fit_watched(scenario, data, free, match, unwatched)


class MemoryTest(NamedTuple):
    with_memory: Fit
    without: Fit
    # The AIC of a constant mean for each series.
    constant: float

    @property
    def helps(self) -> bool:
        """Whether the order's interval leaves out 1."""
        return self.with_memory.intervals["order"][1] < 1

    @property
    def doubts(self) -> list[str]:
        """A clause for each reason not to trust that answer, whichever it is."""
        better = min(self.with_memory, self.without, key=lambda fit: fit.aic)
        settled = self.with_memory.converged and self.without.converged
        evidence = self.with_memory.memory_evidence or 0
        holds = {
            "neither model clearly beats a constant mean": (
                self.constant - better.aic < _CLEAR_DIFFERENCE
            ),
            "even the better fit is poor": better.poor,
            "a search had not settled": not settled,
            "it is a close call": _CLOSE_CALL[0] < evidence < _CLOSE_CALL[1],
        }
        return [words for words, true in holds.items() if true]


def does_memory_help(
    scenario: Scenario,
    data: Observations,
    free: Sequence[str],
    match: Match | None = None,
    progress: Progress = unwatched,
) -> MemoryTest:
    problem = _problem(scenario, data, [*free, "order"], match)
    with_memory, memoryless = _with_memory(problem, progress)
    without = _judged(problem.holding("order", 1), memoryless)
    likelihood, _ = problem.errors.best(diagnosis.constant_means(problem))
    return MemoryTest(with_memory, without, _aic(problem, likelihood, len(problem.series)))
