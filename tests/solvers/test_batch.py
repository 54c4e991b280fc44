import numpy as np
import pytest

import hantadash as hd
from hantadash.solvers.batch import simulate_batch
from hantadash.solvers.fixed.history import EXACT
from tests.helpers.samples import relative_error

TIMES = np.array([0, 0.004, 0.005, 1, 3.333, 5])


def one_by_one(s, varied):
    rows = zip(*varied.values(), strict=True)
    return [hd.simulate(s.replace(**dict(zip(varied, row, strict=True))), TIMES) for row in rows]


@pytest.mark.parametrize("model", ["basic", "logistic", "spillover"])
@pytest.mark.parametrize("order", [0.6, 0.999, 1])
def test_lanes_equal_single_runs(model, order):
    rng = np.random.default_rng(1)
    s = hd.Scenario(model=model, order=order, scheme="pece", months=5)
    varied = {"capacity": rng.uniform(20, 200, 37), "infected": rng.uniform(0, 9, 37)}
    expected = np.array([run.states for run in one_by_one(s, varied)])
    assert relative_error(simulate_batch(s, varied, TIMES, EXACT).states, expected) < 1e-10
    quick = simulate_batch(s, varied, TIMES)
    assert quick.ok.all()
    assert relative_error(quick.states, expected) < 2e-5


@pytest.mark.parametrize("scheme", ["auto", "pece", "nim"])
def test_the_order_may_differ_between_trajectories(scheme):
    s, varied = hd.Scenario(scheme=scheme, months=5), {"order": np.array([1, 0.7, 0.7, 0.9])}
    expected = np.array([run.states for run in one_by_one(s, varied)])
    assert relative_error(simulate_batch(s, varied, TIMES).states, expected) < 1e-12


def test_a_lane_that_goes_wrong_is_flagged_and_spares_the_others():
    s = hd.Scenario(scheme="pece", step=0.1, months=5)
    varied = {"transmission": np.geomspace(0.01, 50, 40)}
    expected = [run.status == "ok" for run in one_by_one(s, varied)]
    assert 0 < sum(expected) < 40
    assert simulate_batch(s, varied, TIMES).ok.tolist() == expected
