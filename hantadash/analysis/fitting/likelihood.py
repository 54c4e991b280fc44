"""The error models. Counts are negative binomial, with variance μ + dispersion · μ².

At dispersion 0 that is Poisson. The formulas also take counts that are not whole. Measurements have
normal errors, with one variance for each series.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln, xlogy

from hantadash.arrays import Floats, Values

# Below this, the negative binomial formulas lose more to rounding than they differ from Poisson.
_LEAST_DISPERSION = 1e-6
# Of a series' spread. Data without noise would otherwise be fitted to the solver's own error.
_LEAST_NOISE = 1e-4


def log_likelihood(counts: Floats, means: Floats, dispersion: float) -> float:
    terms = xlogy(counts, means) - gammaln(counts + 1)
    if not dispersion:
        return float((terms - means).sum())
    size = 1 / dispersion
    terms += gammaln(counts + size) - gammaln(size) - counts * np.log(size)
    return float((terms - (counts + size) * np.log1p(means / size)).sum())


def deviance_residuals(counts: Floats, means: Floats, dispersion: float) -> Floats:
    """Their squares add up to twice the log-likelihood that a perfect fit would gain."""
    excess = counts - means
    if dispersion:
        excess = (counts + 1 / dispersion) * np.log1p(
            dispersion * excess / (1 + dispersion * means)
        )
    half = xlogy(counts, counts / means) - excess
    return np.asarray(np.sign(counts - means) * np.sqrt(2 * np.maximum(half, 0)))


def best_dispersion(counts: Floats, means: Floats) -> float:
    from scipy.optimize import minimize_scalar  # slow to import

    found = minimize_scalar(
        lambda power: -log_likelihood(counts, means, np.exp(power)),
        bounds=(np.log(_LEAST_DISPERSION), np.log(100)),
        method="bounded",
    )
    return float(np.exp(found.x)) if -found.fun > log_likelihood(counts, means, 0) + 1e-6 else 0.0


class Counting:
    """`values` are the series end to end. A `noise` is the dispersion."""

    def __init__(self, series: Sequence[Floats]) -> None:
        self.values = np.concatenate(series)
        # To search with, until there is a fit to tell the noise.
        self.first_noise: Values = 0.1
        self.parameters = 1

    def possible(self, means: Floats) -> Floats:
        # A count where the model has none is very unlikely, but must not be impossible.
        return np.maximum(means, 0) + 1e-9

    def residuals(self, means: Floats, noise: Values) -> Floats:
        return deviance_residuals(self.values, means, float(noise))

    def variances(self, means: Floats, noise: Values) -> Values:
        return means * (1 + noise * means)

    def best(self, means: Floats) -> tuple[float, Values]:
        """The greatest log-likelihood of these means, and the noise that gives it."""
        dispersion = best_dispersion(self.values, means)
        return log_likelihood(self.values, means, dispersion), dispersion


class Measuring(Counting):
    """A `noise` is the variance of each value."""

    def __init__(self, series: Sequence[Floats]) -> None:
        super().__init__(series)
        self._series = np.repeat(np.arange(len(series)), [len(values) for values in series])
        spreads = [values.std() if np.ptp(values) else abs(values[0]) or 1.0 for values in series]
        self.first_noise = np.array(spreads)[self._series] ** 2
        self.parameters = len(series)

    def possible(self, means: Floats) -> Floats:
        return means

    def residuals(self, means: Floats, noise: Values) -> Floats:
        return np.asarray((self.values - means) / np.sqrt(noise))

    def variances(self, means: Floats, noise: Values) -> Values:
        return noise

    def best(self, means: Floats) -> tuple[float, Values]:
        squares = (self.values - means) ** 2
        mean_squares = np.bincount(self._series, squares) / np.bincount(self._series)
        noise = np.maximum(mean_squares[self._series], _LEAST_NOISE**2 * self.first_noise)
        return float(-(squares / noise + np.log(2 * np.pi * noise)).sum() / 2), noise
