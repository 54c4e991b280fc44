"""Reasons to doubt a fit: its parameters, its residuals, and the scheme that will draw it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hantadash.analysis.accuracy import VISIBLE, drawn_run
from hantadash.analysis.fitting.matching import HUMAN_CASES
from hantadash.analysis.fitting.noise import NEGLIGIBLE
from hantadash.analysis.fitting.problem import FitProblem
from hantadash.arrays import Floats, Values
from hantadash.environment import YEAR
from hantadash.inputs import InputError
from hantadash.scenario import Scenario, model_of, own_inputs, step_used


class Doubt(NamedTuple):
    words: str
    # Where there is one, its name begins the sentence.
    parameter: str = ""

    def sentence(self, label: str = "") -> str:
        return f"{label or self.parameter} {self.words}" if self.parameter else self.words


def parameter_doubts(problem: FitProblem, point: Floats, widths: Floats) -> list[Doubt]:
    """`widths` are those of the intervals, on the search scales."""
    doubts = []
    for index, name in enumerate(problem.free):
        low, high = problem.low[index], problem.high[index]
        room = YEAR if problem.is_yearly(name) else high - low
        if name in problem.own and not problem.logarithmic[index]:
            # Its bounds are far off, so its slider or its own size is the measure.
            room = max(1, 2 * abs(point[index]))
        # Unpinned: a factor of 100 on a log scale, most of a year, or most of what is allowed.
        unpinned = widths[index] > (np.log(100) if problem.logarithmic[index] else 0.75 * room)
        margin = min(point[index] - low, high - point[index])
        on_bound = not problem.is_yearly(name) and margin < 1e-3 * min(room, 10)
        at_zero = on_bound and point[index] < (low + high) / 2 and (low == 0 or unpinned)
        if at_zero and name in problem.own and problem.specs[name].low < 0:
            words = (
                "was kept from falling below 0, so its interval is not reliable. If it may be "
                "negative, give it a range that says so in the model's text."
            )
            doubts.append(Doubt(words, name))
        elif on_bound and unpinned:
            doubts.append(Doubt("sits on a bound, and is not pinned down by these data.", name))
        elif unpinned:
            doubts.append(Doubt("is not pinned down by these data.", name))
        elif on_bound and name == "order":
            # A profile interval holds at a bound too.
            doubts.append(Doubt("sits on a bound, so its interval is one-sided.", name))
        elif on_bound:
            doubts.append(Doubt("sits on a bound, so its interval is not reliable.", name))
    return doubts


def range_doubts(fitted: Scenario, free: Sequence[str]) -> list[Doubt]:
    """For values beyond the range that the model's text gives them."""
    own, doubts = own_inputs(fitted.model), []
    for name in (one for one in free if one in own and one in model_of(fitted).ranged):
        (low, high), value = own[name].span, fitted[name]
        if not low - 1e-6 * (high - low) <= value <= high + 1e-6 * (high - low):
            words = f"is {value:.4g}, outside its range in the model's text, {low:g} to {high:g}."
            doubts.append(Doubt(words, name))
    return doubts


def step_doubts(asked: Scenario, fitted: Scenario, months: float) -> list[Doubt]:
    """Whether the fixed-step scheme of `asked` would misdraw the fit over the data's months."""
    if asked.scheme == "auto":
        return []
    lead = f"The fit used the scheme auto. At the fitted values, {asked.scheme}"
    try:
        weight = {} if "theta" in own_inputs(asked.model) else {"theta": asked.theta}
        stepped = fitted.replace(scheme=asked.scheme, step=asked.step, months=months, **weight)
    except InputError as error:
        return [Doubt(f"{lead} cannot run: {error}")]
    run, lead = drawn_run(stepped), f"{lead} with step {step_used(stepped):.3g}"
    if run.status != "ok":
        return [Doubt(f"{lead} breaks down, so it will not reproduce the fit.")]
    if run.error is None:
        return [Doubt(f"{lead} cannot be checked, so it may not reproduce the fit.")]
    if run.error >= VISIBLE:
        return [Doubt(f"{lead} is off by {run.error:.1%}, so it will not reproduce the fit.")]
    return []


def constant_means(problem: FitProblem) -> Floats:
    """Each series at its own mean for a unit of effort, and one share of positives."""
    effort, partly, expected = problem.data.effort, np.isfinite(problem.tested), {}
    for name, values in problem.series.items():
        counted = problem.seen[name] & ~(partly & (name in ("susceptible", "infected")))
        expected[name] = effort * values[counted].sum() / (effort[counted].sum() or 1)
    positives = problem.data.counts["infected"][partly].sum()
    return problem.laid_out(expected, positives / (problem.tested[partly].sum() or 1))


def data_doubts(problem: FitProblem) -> list[Doubt]:
    counts, doubts = problem.data.counts, list(map(Doubt, problem.matched.doubts))
    if problem.matched.mistaken:
        doubts.append(Doubt(HUMAN_CASES))
    unknown = np.isfinite(counts["total"] + counts["infected"]) & np.isnan(counts["susceptible"])
    if unknown.any():
        words = f"Results were left out at {unknown.sum()} of the times: no number tested is given."
        doubts.append(Doubt(words))
    return doubts


def explained_share(problem: FitProblem, means: Floats, noise: Values) -> float:
    """Of the deviance that a constant mean leaves."""
    left, null = (
        (problem.errors.residuals(m, noise) ** 2).sum() for m in (means, constant_means(problem))
    )
    return float(1 - left / null) if null > 1e-6 else 0.0


def serial_correlation(residuals: dict[str, Floats]) -> float:
    """Between each residual and the next of its series; 0 where they are too small to matter."""
    series = [values[np.isfinite(values)] for values in residuals.values()]
    power = sum(values @ values for values in series)
    if power < NEGLIGIBLE * sum(map(len, series)):
        return 0.0
    return float(sum(values[1:] @ values[:-1] for values in series) / power)
