"""How far a fit can be trusted: its intervals, and warnings about its parameters and residuals."""

import numpy as np

from hantadash.analysis.fit_problem import FitProblem
from hantadash.analysis.likelihood import deviance_residuals
from hantadash.arrays import Floats
from hantadash.models.environment import YEAR

_Z_95 = 1.959964


def standard_errors(problem: FitProblem, point: Floats, dispersion: float) -> Floats:
    """On the search scales, from the Fisher information.

    A direction without any gets a huge one.
    """
    points, steps = problem.neighbours(point)
    means = problem.means(points)
    slopes = (
        (means[1:] - means[0])
        / steps[:, np.newaxis]
        / np.sqrt(means[0] * (1 + dispersion * means[0]))
    )
    directions, strengths, _ = np.linalg.svd(np.nan_to_num(slopes), full_matrices=False)
    return np.asarray(np.sqrt(((directions / np.maximum(strengths, 1e-6)) ** 2).sum(axis=1)))


def judge_parameters(
    problem: FitProblem, point: Floats, errors: Floats
) -> tuple[dict[str, tuple[float, float]], dict[str, str]]:
    """Each parameter's 95% Wald interval, and a warning for those that need one."""
    ends = np.clip(point + _Z_95 * np.outer([-1, 1], errors), problem.low, problem.high)
    intervals, warnings = {}, {}
    for index, (name, (low, high)) in enumerate(
        zip(problem.free, problem.values_at(ends).T.tolist(), strict=True)
    ):
        width, room = 2 * _Z_95 * errors[index], problem.high[index] - problem.low[index]
        # Unpinned: a factor of 100 on a log scale, most of a year, or most of what is allowed.
        limit = (
            np.log(100)
            if problem.logarithmic[index]
            else 0.75 * min(room, YEAR if name == "season_peak" else room)
        )
        if name == "season_peak":
            middle, half = point[index] % YEAR, min(width, YEAR) / 2
            low, high = float(middle - half), float(middle + half)
        elif min(
            point[index] - problem.low[index], problem.high[index] - point[index]
        ) < 1e-3 * min(room, 10):
            warnings[name] = "sits on a bound, so its interval is not reliable"
        if width > limit:
            warnings[name] = ", and ".join(
                filter(
                    None,
                    [warnings.get(name, "").partition(",")[0], "is not pinned down by these data"],
                )
            )
        intervals[name] = low, high
    return intervals, warnings


def constant_means(problem: FitProblem) -> Floats:
    """Each series at its own mean for a unit of effort."""
    efforts = [problem.data.effort[seen] for seen in problem.seen.values()]
    levels = [
        np.nansum(values) / effort.sum()
        for values, effort in zip(problem.series.values(), efforts, strict=True)
    ]
    return np.concatenate(
        [level * effort + 1e-9 for level, effort in zip(levels, efforts, strict=True)]
    )


def explained_share(problem: FitProblem, means: Floats, dispersion: float) -> float:
    """Of the deviance that a constant mean leaves."""
    left, null = (
        (deviance_residuals(problem.counts, m, dispersion) ** 2).sum()
        for m in (means, constant_means(problem))
    )
    return float(1 - left / null) if null > 1e-6 else 0.0


def serial_correlation(residuals: dict[str, Floats]) -> float:
    """Between each residual and the next of its series; 0 where they are too small to matter."""
    series = [values[np.isfinite(values)] for values in residuals.values()]
    power = sum(values @ values for values in series)
    if power < 0.01 * sum(map(len, series)):
        return 0.0
    return float(sum(values[1:] @ values[:-1] for values in series) / power)
