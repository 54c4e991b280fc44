import math

import numpy as np
import pytest
from scipy.integrate import quad

import hantadash as hd
from hantadash.analysis.convergence.orders import convergence, expected_order
from hantadash.analysis.convergence.step_limits import positivity_limits, step_table
from hantadash.figures.schemes import memory_weights
from tests.helpers.samples import BASIC_PAPER, FIXED_SCHEMES, random_scenario, reference

FIRST_ORDER = ("theta-explicit", "theta-implicit", "nsfd-explicit", "nsfd-implicit")
THEORY = [
    *((scheme, order, 1) for scheme in FIRST_ORDER for order in (0.4, 0.7, 1)),
    ("theta", 0.7, 1), ("theta", 1, 2),
    ("nim", 0.4, 0.8), ("nim", 0.9, 1), ("nim", 1, 1),
    ("pece", 0.4, 1.4), ("pece", 0.7, 1.7), ("pece", 1, 2),
    ("rk4", 1, 4),
]  # fmt: skip


@pytest.mark.parametrize(("scheme", "order", "theory"), THEORY)
def test_the_measured_order_of_convergence_is_that_of_theory(scheme, order, theory):
    s = BASIC_PAPER.replace(order=order, months=20, scheme=scheme)
    assert expected_order(s) == pytest.approx(theory)
    assert convergence(s, [scheme])[scheme].order == pytest.approx(theory, abs=0.1)


def test_the_papers_table_two_with_its_corrections():
    table = {
        scheme: [cell.verdict for cell in cells]
        for scheme, cells in step_table(BASIC_PAPER).items()
    }
    assert set(table) == set(FIXED_SCHEMES)
    assert table["theta-explicit"] == ["converges"] * 2 + ["diverges"] * 3
    assert table["rk4"] == ["converges"] * 3 + ["diverges"] * 2
    for scheme in ("theta-implicit", "nsfd-explicit", "nsfd-implicit"):
        assert table[scheme] == ["converges"] * 5


def test_the_table_tells_wrong_limits_and_negative_runs_from_divergence():
    s = hd.Scenario(order=1, infected=60, susceptible=20)
    for scheme, cells in (table := step_table(s)).items():
        for step, cell in zip((0.01, 0.1, 1, 10, 100), cells, strict=True):
            run = hd.simulate(s.replace(scheme=scheme, step=step, months=cell.months))
            arrived = run.status == "ok" and abs(run.states[-1] - (10, 19.412, 35.294)).max() < 0.5
            assert (cell.verdict == "converges") == arrived
    assert {"wrong limit", "goes negative", "diverges"} <= {
        c.verdict for row in table.values() for c in row
    }


@pytest.mark.parametrize("seed", range(40))
def test_no_scheme_goes_negative_within_its_limit(seed):
    s = random_scenario(seed, order=0.5 + seed / 78, months=30)
    for scheme, limit in positivity_limits(s).items():
        step = min(limit, 10)
        run = hd.simulate(s.replace(scheme=scheme, step=step, months=max(100 * step, 0.001)))
        assert run.states.min() >= -1e-9, scheme


def test_the_badge_gives_a_fixed_step_runs_true_error():
    row = reference("solutions")[2]
    run = hd.simulate(hd.Scenario(**row["scenario"], scheme="theta-explicit"), row["times"])
    true = abs(run.states - row["states"]).max() / np.max(row["states"])
    assert run.error == pytest.approx(true, rel=1e-5)


def test_memory_weights_are_the_caputo_kernel_month_by_month():
    sums = [quad(lambda t: t**-0.7 / math.gamma(0.3), j, j + 1)[0] for j in range(25)]
    assert memory_weights(0.7) == pytest.approx(np.array(sums) / sums[0])
    assert memory_weights(1).tolist() == [1] + [0] * 24
