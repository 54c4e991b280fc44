"""How a fit's errors hang together over time, and how much that widens its intervals.

A standardised residual is taken as white noise plus a part that persists, whose correlation fades
as exp(-lag / duration) and which the series may share. Their sizes are estimated by restricted
maximum likelihood (REML) on the linearised model, which allows for the noise that the fit absorbs.
"""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from hantadash.arrays import Floats

# REML takes stretches of so many residuals as independent, which keeps its cost linear.
_STRETCH = 200
# A mean square below this is rounding, not noise.
NEGLIGIBLE = 0.01
# A direction that the data say nothing about gets a huge error rather than an infinite one.
_LEAST_STRENGTH = 1e-6
# Fewer degrees of freedom would let one unlucky estimate of the noise rule out nothing at all.
_LEAST_FREEDOM = 3.0
# A margin on the variance where noise persists, since real noise is not as even over a record as
# assumed. Chosen on synthetic censuses, other than the benchmark's, where it cut false memory from
# 31 in 600 to 20.
_MARGIN = 1.3


class Residuals(NamedTuple):
    """Each would have variance 1, and be independent of the rest, if the likelihood were exact."""

    values: Floats
    # Numbered from 0.
    series: NDArray[np.intp]
    times: Floats

    def at(self, rows: NDArray[np.intp]) -> "Residuals":
        return Residuals(self.values[rows], self.series[rows], self.times[rows])


class Noise(NamedTuple):
    # The variance of each series' white part.
    white: Floats
    # [series, series]: the covariance of the persistent parts at one time.
    persistent: Floats
    duration: float


class Uncertainty(NamedTuple):
    """For each parameter, on its search scale."""

    # The standard error if the residuals were independent.
    naive: Floats
    # The sandwich variance over the naive one, and at least 1.
    inflation: Floats
    # Student's 97.5% point, since the inflation is itself an estimate, with any margin.
    critical: Floats

    @property
    def reach(self) -> Floats:
        """Half a 95% interval in naive standard errors: the root of its likelihood ratio."""
        return np.asarray(self.critical * np.sqrt(self.inflation))


def _noise_at(point: Floats, size: int) -> tuple[Noise, Floats]:
    """From log variances, a Cholesky factor and a log duration. Also returns the factor."""
    factor = np.zeros((size, size))
    factor[np.tril_indices(size)] = point[size:-1]
    return Noise(np.exp(point[:size]), factor @ factor.T, float(np.exp(point[-1]))), factor


class _Stretch:
    def __init__(self, residuals: Residuals, basis: Floats, size: int) -> None:
        self.values, self.basis = residuals.values, basis
        self.member = np.eye(size)[residuals.series]
        self.lags = abs(np.subtract.outer(residuals.times, residuals.times))

    def under(self, noise: Noise) -> tuple[Floats, Floats, Floats, float]:
        """The fading, the persistent covariance, and the whole's inverse and log determinant."""
        from scipy.linalg.lapack import dpotrf, dpotri  # slow to import

        # The cap keeps clear of subnormal numbers, which are slow.
        fading = np.exp(-np.minimum(self.lags / noise.duration, 40))
        persistent = self.member @ noise.persistent @ self.member.T * fading
        root, _ = dpotrf(persistent + np.diag(self.member @ noise.white), lower=True)
        half, _ = dpotri(root, lower=True)
        inverse = half + np.tril(half, -1).T
        return fading, persistent, inverse, 2 * float(np.log(root.diagonal()).sum())


def _stretches(residuals: Residuals, basis: Floats) -> list[_Stretch]:
    in_order, size = np.argsort(residuals.times, kind="stable"), int(residuals.series.max()) + 1
    return [
        _Stretch(residuals.at(rows), basis[rows], size)
        for rows in np.array_split(in_order, -(-len(in_order) // _STRETCH))
    ]


def _restricted_deviance(
    point: Floats, stretches: list[_Stretch], size: int
) -> tuple[float, Floats]:
    """Minus twice the restricted log-likelihood, and its gradient."""
    noise, factor = _noise_at(point, size)
    parts = [(stretch, *stretch.under(noise)) for stretch in stretches]
    information = sum(s.basis.T @ inverse @ s.basis for s, _, _, inverse, _ in parts)
    covariance = np.linalg.inv(information)
    shift = covariance @ sum(s.basis.T @ (inverse @ s.values) for s, _, _, inverse, _ in parts)
    deviance = float(np.linalg.slogdet(information)[1])
    by_white, by_persistent, by_duration = np.zeros(size), np.zeros((size, size)), 0.0
    for stretch, fading, persistent, inverse, log_determinant in parts:
        left = stretch.values - stretch.basis @ shift
        weighted, absorbed = inverse @ left, inverse @ stretch.basis
        deviance += log_determinant + float(left @ weighted)
        by_entry = inverse - absorbed @ covariance @ absorbed.T - np.outer(weighted, weighted)
        by_white += by_entry.diagonal() @ stretch.member
        by_persistent += stretch.member.T @ (by_entry * fading) @ stretch.member
        by_duration += (by_entry * persistent * stretch.lags).sum() / noise.duration
    by_factor = (2 * by_persistent @ factor)[np.tril_indices(size)]
    return deviance, np.concatenate([by_white * noise.white, by_factor, [by_duration]])


def estimate_noise(residuals: Residuals, basis: Floats) -> Noise:
    """The columns of `basis` are the directions in which the fit could move the residuals.

    The persistent part is left out unless it gains more than chance would: 1 a parameter.
    """
    from scipy.optimize import minimize  # slow to import

    size, power = int(residuals.series.max()) + 1, float((residuals.values**2).mean())
    scaled = residuals._replace(values=residuals.values / np.sqrt(power))
    stretches = _stretches(scaled, basis)
    times = np.unique(residuals.times)
    gap = float(np.median(np.diff(times))) if len(times) > 1 else 1.0
    # Anything briefer is white noise, and anything longer cannot be told from a trend.
    briefest, longest = np.log(gap / 2), np.log(max(gap, np.ptp(times) / 4))
    factor = np.sqrt(0.5) * np.eye(size)[np.tril_indices(size)]

    def best_from(factor: Floats) -> tuple[float, Floats]:
        found = minimize(
            _restricted_deviance,
            np.concatenate([np.full(size, np.log(0.5)), factor, [min(np.log(2 * gap), longest)]]),
            (stretches, size),
            method="L-BFGS-B",
            jac=True,
            # An empty factor stays empty.
            bounds=[(-7, 5)] * size
            + [(-10, 10) if factor.any() else (0, 0)] * len(factor)
            + [(briefest, longest)],
            options={"ftol": 1e-6, "maxfun": 80},
        )
        return found.fun, found.x

    (deviance, point), (white_deviance, white) = best_from(factor), best_from(0 * factor)
    noise, _ = _noise_at(point if white_deviance - deviance > len(factor) + 1 else white, size)
    return Noise(power * noise.white, power * noise.persistent, noise.duration)


def variance_of_sums(noise: Noise, residuals: Residuals, weights: Floats) -> Floats:
    """Of `weights.T @ residuals.values`, over the whole record and in one pass."""
    own = (noise.white + noise.persistent.diagonal())[residuals.series]
    variance = own @ weights**2
    earlier, before = np.zeros((len(noise.white), weights.shape[1])), residuals.times.min()
    for row in np.argsort(residuals.times):
        series, time = residuals.series[row], residuals.times[row]
        earlier *= np.exp((before - time) / noise.duration)
        variance += 2 * weights[row] * (noise.persistent[series] @ earlier)
        earlier[series] += weights[row]
        before = time
    return np.asarray(variance)


def _freedom(noise: Noise, residuals: Residuals, basis: Floats, weights: Floats) -> Floats:
    """Satterthwaite's degrees of freedom: how well the data tell each sandwich variance."""
    stretches = _stretches(residuals, basis)
    parts = [(stretch, *stretch.under(noise)[:3]) for stretch in stretches]
    covariance = np.linalg.inv(sum(s.basis.T @ inverse @ s.basis for s, _, _, inverse in parts))
    informations, rises = [], []
    for stretch, fading, persistent, inverse in parts:
        # How the covariance changes with each white variance, persistent entry and the duration.
        members = stretch.member.T
        pairs = [np.outer(*pair) * fading for pair in combinations_with_replacement(members, 2)]
        longer = persistent * stretch.lags / noise.duration
        changes = np.array([*map(np.diag, members), *(pair + pair.T for pair in pairs), longer])
        absorbed, own = inverse @ stretch.basis, stretch.basis @ (basis.T @ weights)
        seen = (inverse - absorbed @ covariance @ absorbed.T) @ changes
        informations.append(np.einsum("aij,bji->ab", seen, seen, optimize=True) / 2)
        rises.append((own * (changes @ own)).sum(axis=1))
    rise, information = np.sum(rises, axis=0), np.sum(informations, axis=0)
    uncertainty = (rise * (np.linalg.pinv(information, hermitian=True) @ rise)).sum(axis=0)
    return np.asarray(2 * variance_of_sums(noise, residuals, weights) ** 2 / uncertainty)


def uncertainty_of(residuals: Residuals, slopes: Floats) -> Uncertainty:
    """`slopes[residual, parameter]` is how the standardised means move with the parameters."""
    basis, strengths, directions = np.linalg.svd(slopes, full_matrices=False)
    # To first order, the errors of the estimates are `weights.T @ residuals.values`.
    weights = basis / np.maximum(strengths, _LEAST_STRENGTH) @ directions
    naive = (weights**2).sum(axis=0)
    margin = 1.0
    inflation, freedom = np.ones_like(naive), np.full_like(naive, len(slopes) - len(naive))
    if naive.size and (residuals.values**2).mean() >= NEGLIGIBLE:
        noise = estimate_noise(residuals, basis)
        inflation = np.maximum(variance_of_sums(noise, residuals, weights) / naive, 1)
        if noise.persistent.any():
            freedom, margin = _freedom(noise, residuals, basis, weights), _MARGIN
    critical = np.sqrt(margin) * stdtrit(np.fmax(freedom, _LEAST_FREEDOM), 0.975)
    return Uncertainty(np.sqrt(naive), inflation, critical)
