import math

import numpy as np
import pytest

import hantadash as hd
from hantadash.published.equations import coefficients, field
from hantadash.published.thresholds import long_run_bounds
from tests.helpers import independent
from tests.helpers.samples import (
    BASIC_PAPER,
    BIODIVERSITY_PAPER,
    BISTABLE,
    DEGENERATE,
    SPILLOVER_PAPER,
    logistic,
    random_scenario,
)

PUBLISHED = [
    (BASIC_PAPER, "E3", (10, 10)),
    (BIODIVERSITY_PAPER.replace(capacity=20), "E4", (6.122, 0, 9.388)),
    (BIODIVERSITY_PAPER.replace(capacity=250), "E5", (10, 66.531, 117.347)),
    (BIODIVERSITY_PAPER.replace(capacity=20, harvest=0.5), "E2", (0, 0, 10)),
    (hd.Scenario(harvest=0.1), "E5", (10, 7.647, 41.176)),
    (logistic(1.5, 0.5), "E2", (0, 0, 50)),
    (logistic(0.5, 1.5), "E3", (10, 30, 0)),
    (logistic(0.7, 0.1), "E4", (5.376, 0, 49.462)),
    (logistic(0.3, 0.5), "E5", (10, 19.412, 35.294)),
    (logistic(0.4, 0.8, harvest=0.4, capacity=150), "E2", (0, 0, 75)),
    (logistic(0.4, 0.8, harvest=0.1, capacity=15), "E4", (2.206, 0, 5.735)),
    (logistic(0.4, 0.8, harvest=0.1, capacity=200), "E5", (10, 19.412, 76.471)),
]


@pytest.mark.parametrize(("scenario", "label", "state"), PUBLISHED)
def test_published_cases_rest_where_they_should_and_runs_go_there(scenario, label, state):
    (stable,) = [e for e in hd.equilibria(scenario) if e.stable]
    assert stable.label == label
    assert stable.state == pytest.approx(state, abs=6e-4)
    run = hd.simulate(scenario.replace(scheme="pece", step=0.05, months=5000))
    assert run.states[-1] == pytest.approx(state, abs=0.02)


def test_strong_competition_has_two_fates():
    assert [e.label for e in hd.equilibria(BISTABLE) if e.stable] == ["E2", "E3"]
    long = BISTABLE.replace(months=2000)
    assert hd.simulate(long).states[-1] == pytest.approx((10, 30, 0), abs=0.02)
    assert hd.simulate(long.replace(infected=5)).states[-1] == pytest.approx((0, 0, 50), abs=0.02)


@pytest.mark.parametrize("scenario", [*DEGENERATE, *(random_scenario(n, 0.1) for n in range(200))])
def test_equilibria_are_at_rest_and_have_the_numerical_eigenvalues(scenario):
    for e in hd.equilibria(scenario):
        assert e.state.min() >= 0
        assert abs(independent.field(scenario, e.state)).max() <= 1e-9 * (1 + e.state.max() ** 2)
        numerical = np.linalg.eigvals(independent.jacobian(scenario, e.state))
        assert np.sort_complex(numerical) == pytest.approx(e.eigenvalues, abs=1e-6)
        assert e.stable == (numerical.real.max() < -1e-7)
    assert all(value >= 0 for value in hd.thresholds(scenario).values())


@pytest.mark.parametrize("seed", range(20))
def test_the_field_is_the_one_in_the_papers(seed):
    s = random_scenario(seed)
    u = independent.start(s)
    found = field(coefficients(s), (*u, 0, 0, 0)[:5])[: len(u)]
    assert found == pytest.approx(independent.field(s, u))


def test_a_threshold_of_exactly_one_is_on_the_boundary():
    found = {e.label: e for e in hd.equilibria(BASIC_PAPER.replace(capacity=20))}
    assert set(found) == {"E0", "E1"}
    assert (found["E1"].stability, found["E1"].stable) == ("boundary", False)


def test_published_thresholds():
    assert hd.thresholds(BASIC_PAPER) == pytest.approx({"R0": 2, "critical_capacity": 20})
    assert hd.thresholds(SPILLOVER_PAPER)["R0"] == pytest.approx(3.3488, abs=1e-4)
    along_capacity = hd.thresholds(logistic(0.4, 1.3))
    assert along_capacity["R2"] == pytest.approx(0.961538, abs=1e-6)
    assert along_capacity["critical_capacity"] == pytest.approx(25)
    assert hd.thresholds(hd.Scenario())["R0_with_aliens"] == pytest.approx(2.9412, abs=1e-4)
    assert hd.thresholds(hd.Scenario(transmission=0))["critical_capacity"] == math.inf


def test_thresholds_follow_the_formulas_of_moustafa_et_al():
    s = hd.Scenario(birth=1.4, harvest=0.15, alien_birth=0.8, alien_death=0.3)
    a, b, k, zeta, d, beta, alpha, eps = 0.1, 1.4, 100, 0.75, 0.5, 0.8, 0.3, 0.5
    expected = {
        "R0": a * k * (b - zeta) / b**2,
        "R1": b * beta / (b * d * alpha + beta * zeta),
        "R2": b * d / (beta * eps * (b - zeta)),
        "R3": b
        * beta
        * (eps * alpha * b + a * k)
        / (a * k * (b * d * alpha + beta * zeta) + b**2 * beta),
    }
    assert {name: hd.thresholds(s)[name] for name in expected} == pytest.approx(expected)
    assert long_run_bounds(s) == pytest.approx(
        {"total": b * k / (4 * zeta), "aliens": d * k / beta}
    )
