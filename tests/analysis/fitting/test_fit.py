"""All data here are synthetic."""

import numpy as np
import pytest
from scipy import stats

import hantadash as hd
from hantadash.analysis.fitting.fit import does_memory_help
from hantadash.analysis.fitting.likelihood import deviance_residuals, log_likelihood
from hantadash.analysis.fitting.problem import FitProblem
from tests.helpers.poisson_counts import ELSEWHERE, MONTHS, TRUTH, counted, observed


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


def partly_tested(scenario, untested):
    """Noise-free catches, of which `untested` of each month's have no result."""
    healthy, infected = hd.simulate(scenario, MONTHS).states.T
    rows = zip(MONTHS, healthy + infected, (1 - untested) * infected, strict=True)
    lines = [f"{t},{total:.9f},{(1 - untested) * total:.9f},{sick:.9f}" for t, total, sick in rows]
    return hd.read_observations("\n".join(["t,total,tested,positive", *lines]).encode())


@pytest.mark.parametrize("untested", [0.02, 0.7])
def test_untested_animals_do_not_hide_the_infection(untested):
    start = TRUTH.replace(capacity=40, transmission=0.01)
    found = hd.fit(start, partly_tested(TRUTH, untested), ["capacity", "transmission"])
    assert hd.thresholds(found.scenario)["R0"] == pytest.approx(3, rel=1e-3)
    assert {"infected", "total"} <= found.residuals.keys()


def test_positives_among_the_tested_have_the_binomial_likelihood():
    data = hd.read_observations(b"t,total,tested,positive\n0,9,5,1\n3,20,8,6\n9,41,10,4\n")
    problem, points = FitProblem(TRUTH, data, ["transmission"]), np.log([[0.03], [0.08]])
    ours = [log_likelihood(problem.counts, means, 0) for means in problem.means(points)]
    runs = [hd.simulate(TRUTH.replace(transmission=a), data.t) for a in (0.03, 0.08)]
    exact = [stats.binom.logpmf([1, 6, 4], [5, 8, 10], run["prevalence"]).sum() for run in runs]
    assert np.diff(ours) == pytest.approx(np.diff(exact), rel=1e-5)


def test_a_fit_says_what_it_cannot_use():
    rows = "\n".join(f"{t},{20 + t},{9 if t else ''},3" for t in range(6))
    data = hd.read_observations(f"t,total,tested,positive\n{rows}".encode())
    assert "left out at 1 of the times" in " ".join(hd.fit(TRUTH, data, ["capacity"]).warnings)
    with pytest.warns(UserWarning, match="human"):
        data = hd.read_observations(b"t,cases\n0,1\n1,4\n2,3\n3,9\n4,2\n")
    assert "human cases" in " ".join(hd.fit(TRUTH, data, ["capacity"]).warnings)
