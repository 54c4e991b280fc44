"""The error model for counts: negative binomial, with variance μ + dispersion · μ².

At dispersion 0 it is Poisson. The formulas also take counts that are not whole.
"""

import numpy as np
from scipy.special import gammaln, xlogy

from hantadash.arrays import Floats

# Below this, the negative binomial formulas lose more to rounding than they differ from Poisson.
_LEAST_DISPERSION = 1e-6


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
