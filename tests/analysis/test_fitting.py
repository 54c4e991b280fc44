"""All data here are synthetic."""

import numpy as np
import pytest
from scipy import stats

import hantadash as hd
from hantadash.analysis.fitting import does_memory_help
from hantadash.analysis.likelihood import deviance_residuals, log_likelihood

TRUTH = hd.Scenario(
    model="basic", order=0.75, capacity=150, transmission=0.05, susceptible=6, infected=2
)
ELSEWHERE = TRUTH.replace(order=0.98, capacity=40)
MONTHS = np.arange(48.0)


def observed(states, effort=1):
    rows = [f"{t},{x + y:.9f},{y:.9f},{effort}" for t, (x, y) in zip(MONTHS, states, strict=True)]
    return hd.read_observations("\n".join(["t,total,infected,effort", *rows]).encode())


def counted(scenario, seed):
    return observed(np.random.default_rng(seed).poisson(hd.simulate(scenario, MONTHS).states))


def test_the_likelihood_is_scipys():
    counts, means = np.array([0.0, 3, 40]), np.array([0.5, 7, 31])
    assert log_likelihood(counts, means, 0) == pytest.approx(
        stats.poisson.logpmf(counts, means).sum()
    )

    def exact(mu):
        return stats.nbinom.logpmf(counts, 4, 4 / (4 + mu)).sum()

    assert log_likelihood(counts, means, 0.25) == pytest.approx(exact(means))
    assert (deviance_residuals(counts, means, 0.25) ** 2).sum() == pytest.approx(
        2 * (exact(counts) - exact(means))
    )


@pytest.mark.parametrize("order", [0.3, 0.75, 1])
@pytest.mark.parametrize("effort", [1, 7])
def test_noise_free_data_give_back_the_truth(order, effort):
    data = observed(effort * hd.simulate(TRUTH.replace(order=order), MONTHS).states, effort)
    found = hd.fit(ELSEWHERE, data, ["order", "capacity"])
    assert (found.scenario.order, found.scenario.capacity) == pytest.approx((order, 150), rel=1e-3)
    assert (found.converged, found.poor, found.correlated) == (True, False, False)
    assert any("order sits on a bound" in warning for warning in found.warnings) == (order == 1)


def test_seasons_and_starts_are_recovered_too():
    truth = TRUTH.replace(season_amplitude=0.4, season_peak=11.5)
    free = ["order", "capacity", "season_amplitude", "season_peak", "susceptible", "transmission"]
    found = hd.fit(
        ELSEWHERE.replace(susceptible=50, transmission=0.3),
        observed(hd.simulate(truth, MONTHS).states),
        free,
    )
    assert [getattr(found.scenario, n) for n in free] == pytest.approx(
        [getattr(truth, n) for n in free], rel=0.01
    )


def test_intervals_cover_the_truth_about_as_often_as_they_should():
    fits = [hd.fit(ELSEWHERE, counted(TRUTH, seed), ["order", "capacity"]) for seed in range(100)]
    for name in ("order", "capacity"):
        covered = sum(
            low <= getattr(TRUTH, name) <= high
            for low, high in (fit.intervals[name] for fit in fits)
        )
        assert 89 <= covered <= 99  # the central 99% of a binomial with n = 100 and p = 0.95
    assert not any(fit.poor for fit in fits)


def test_parameters_that_only_act_together_are_not_pinned_down():
    found = hd.fit(
        TRUTH.replace(harvest=0.1),
        counted(TRUTH.replace(harvest=0.1), 0),
        ["death", "harvest", "order"],
    )
    assert {w.split()[0] for w in found.warnings if "not pinned down" in w} == {"death", "harvest"}


def test_a_poor_fit_is_called_poor():
    found = hd.fit(
        ELSEWHERE, observed(np.outer(60 + 50 * np.sin(MONTHS / 3), [1, 0.5]).round()), ["capacity"]
    )
    assert (found.poor, found.correlated) == (True, True)
    assert found.warnings[0].startswith("The fit is poor")


def test_memory_is_found_only_where_it_is():
    helped = does_memory_help(ELSEWHERE, counted(TRUTH, 1), ["capacity"])
    assert helped.with_memory.aic + 10 < min(helped.without.aic, helped.constant)
    idle = does_memory_help(ELSEWHERE, counted(TRUTH.replace(order=1), 1), ["capacity"])
    assert -2.001 <= idle.without.aic - idle.with_memory.aic < 4


@pytest.mark.parametrize(
    ("free", "message"),
    [([], "from 1 to 12"), (["months"], "must be one of"), (["aliens"], "of the model basic")],
)
def test_a_bad_choice_of_parameters_is_explained(free, message):
    with pytest.raises(ValueError, match=message):
        hd.fit(TRUTH, counted(TRUTH, 0), free)


@pytest.mark.parametrize(
    ("scheme", "step", "words"),
    [
        ("theta-implicit", 1, "theta-implicit with step 1 is off by"),
        ("theta-explicit", 10, "theta-explicit with step 9.4 breaks down"),
        ("rk4", 0.01, "rk4 cannot run"),
        ("pece", 0.01, None),
        ("auto", 10, None),
    ],
)
def test_a_step_too_coarse_to_reproduce_the_fit_is_named(scheme, step, words):
    data, free = counted(TRUTH, 0), ["order", "capacity"]
    found = hd.fit(TRUTH.replace(order=1, scheme=scheme, step=step), data, free)
    about_step = [warning for warning in found.warnings if "scheme auto" in warning]
    assert [words in warning for warning in about_step] == ([True] if words else [])
    assert found.scenario.order == pytest.approx(hd.fit(TRUTH, data, free).scenario.order, abs=1e-3)
