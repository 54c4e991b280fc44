"""All data here are synthetic."""

import numpy as np
import pytest
from scipy.optimize import minimize

from hantadash.analysis.fitting.noise import (
    Noise,
    Residuals,
    estimate_noise,
    uncertainty_of,
    variance_of_sums,
)

NOISE = Noise(np.array([0.3, 0.6]), np.array([[0.7, -0.3], [-0.3, 0.4]]), 3.0)


def covariance(noise, series, times):
    fading = np.exp(-abs(times[:, None] - times) / noise.duration)
    return noise.persistent[np.ix_(series, series)] * fading + np.diag(noise.white[series])


def drawn(count, seed=0):
    """Two series at uneven times, some shared, and the slopes of a level for each and a trend."""
    rng = np.random.default_rng(seed)
    times = np.concatenate([np.sort(rng.choice(count, count * 4 // 5, False)) for _ in range(2)])
    series = np.repeat([0, 1], len(times) // 2)
    root = np.linalg.cholesky(covariance(NOISE, series, times))
    slopes = np.column_stack([series, 1 - series, times / count])
    return Residuals(root @ rng.normal(size=len(times)), series, times.astype(float)), slopes


def test_the_one_pass_variance_is_that_of_the_whole_matrix():
    residuals, weights = drawn(50)
    whole = weights.T @ covariance(NOISE, residuals.series, residuals.times) @ weights
    assert variance_of_sums(NOISE, residuals, weights) == pytest.approx(whole.diagonal())


def test_the_noise_maximises_the_likelihood_of_what_no_fit_could_absorb():
    residuals, slopes = drawn(60)
    contrasts = np.linalg.svd(slopes)[0][:, 3:]
    seen = contrasts.T @ residuals.values

    def deviance(noise):
        matrix = contrasts.T @ covariance(noise, residuals.series, residuals.times) @ contrasts
        return np.linalg.slogdet(matrix)[1] + seen @ np.linalg.solve(matrix, seen)

    def noise_at(p):
        factor = np.array([[p[2], 0], [p[3], p[4]]])
        return Noise(np.exp(p[:2]), factor @ factor.T, np.exp(p[5]))

    best = minimize(lambda p: deviance(noise_at(p)), [-1, -1, 0.8, -0.3, 0.5, 1])
    assert deviance(estimate_noise(residuals, slopes)) == pytest.approx(best.fun, abs=0.01)


def test_a_long_record_gives_the_true_inflation():
    residuals, slopes = drawn(1000)
    weights = np.linalg.pinv(slopes)
    true = weights @ covariance(NOISE, residuals.series, residuals.times) @ weights.T
    spread = uncertainty_of(residuals, slopes)
    assert spread.naive**2 == pytest.approx(np.linalg.inv(slopes.T @ slopes).diagonal())
    assert spread.naive**2 * spread.inflation == pytest.approx(true.diagonal(), rel=0.25)


def test_quiet_residuals_never_narrow_an_interval():
    residuals, slopes = drawn(60)
    quiet = residuals._replace(values=0.2 * residuals.values)
    assert uncertainty_of(quiet, slopes).inflation.tolist() == [1, 1, 1]
