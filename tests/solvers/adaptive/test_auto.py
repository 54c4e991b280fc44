import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hantadash as hd
from hantadash.solvers.adaptive.auto import solve_auto
from hantadash.solvers.problem import problem_of
from tests.helpers import independent
from tests.helpers.samples import BISTABLE, random_scenario, reference, relative_error


def mittag_leffler(order, rate, t):
    """E_q(-rate t^q), by inverting its Laplace transform in high precision."""
    with mpmath.workdps(30):
        q = mpmath.mpf(order)
        return float(mpmath.invertlaplace(lambda p: p ** (q - 1) / (p**q + rate), t))


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
@pytest.mark.parametrize("row", reference("solutions"))
def test_it_meets_the_tolerance_on_the_reference_solutions(row, tolerance):
    run = hd.simulate(hd.Scenario(**row["scenario"], tolerance=tolerance), times=row["times"])
    assert run.status == "ok"
    assert relative_error(run.states, row["states"]) <= tolerance


@pytest.mark.parametrize("order", [0.1, 0.35, 0.7, 0.999, 1])
def test_a_linear_problem_follows_the_mittag_leffler_function(order):
    # Without mice, infected people only recover: D I = -(μ + ρ) I.
    s = hd.Scenario(model="spillover", susceptible=0, infected=0, aliens=0, human_inflow=0)
    times = [1e-30, 1e-7, 0.01, 1, 30, 1e5]
    run = hd.simulate(s.replace(order=order, tolerance=1e-10, months=1e5), times)
    exact = [5 * mittag_leffler(order, 3.225, t) for t in times]
    assert run.status == "ok"
    assert relative_error(run["infected_humans"], exact) <= 1e-10


def solve_in_logarithms(s, times):
    """At order 1, by scipy, with relative accuracy however small a population gets."""
    solved = solve_ivp(
        lambda _, v: independent.field(s, np.exp(v)) / np.exp(v),
        (0, times[-1]), np.log(independent.start(s)), "LSODA", times, rtol=1e-12, atol=1e-12,
    )  # fmt: skip
    return np.exp(solved.y.T)


@pytest.mark.parametrize("seed", range(12))
def test_at_order_one_it_agrees_with_scipy(seed):
    s = random_scenario(seed, order=1, tolerance=1e-8, months=30)
    run = hd.simulate(s)
    assert relative_error(run.states, solve_in_logarithms(s, run.t)) <= 1e-8


@pytest.mark.parametrize("seed", range(6))
def test_below_order_one_it_agrees_with_a_fine_direct_sum(seed):
    s = random_scenario(seed, months=10)
    mesh = 10 * np.linspace(0, 1, 601) ** (2 / s.order + 1)
    fine, coarse = (independent.product_trapezoid(s, t) for t in (mesh, mesh[::2]))
    extrapolated = (4 * fine[::2] - coarse) / 3
    assert relative_error(hd.simulate(s, mesh[::2][100:]).states, extrapolated[100:]) <= 2e-5


@pytest.mark.parametrize("infected", [1e-6, 1e-100])
def test_a_tiny_infection_breaks_out_at_the_right_time(infected):
    s = hd.Scenario(order=1, infected=infected, months=200)
    run = hd.simulate(s)
    assert run["infected"][-1] > 19
    assert relative_error(run.states, solve_in_logarithms(s, run.t)) <= 1e-6


def test_a_tiny_infection_breaks_out_at_the_right_time_with_memory():
    s = hd.Scenario(order=0.7, infected=1e-6, susceptible=30, months=15)
    mesh = 15 * np.linspace(0, 1, 1601) ** 1.5
    fine, coarse = (independent.product_trapezoid(s, t) for t in (mesh, mesh[::2]))
    run = hd.simulate(s, mesh[::2][50:])
    assert run["infected"][-1] > 10
    assert relative_error(run.states, ((4 * fine[::2] - coarse) / 3)[50:]) <= 1e-4


def test_a_population_that_dips_very_low_comes_back():
    s = hd.Scenario(
        model="basic", order=1, susceptible=1e-3, infected=1e-3, death=0.9, capacity=300
    )
    run = hd.simulate(s.replace(months=300))
    assert run["infected"].min() < 1e-30 < 19 < run["infected"][-1]
    assert relative_error(run.states, solve_in_logarithms(s, run.t)) <= 1e-6


def test_a_dip_beyond_floating_point_is_reported():
    s = hd.Scenario(model="basic", order=1, susceptible=1e-3, infected=1e-3, months=5000)
    run = hd.simulate(s.replace(death=0.99, capacity=3000))
    assert run.status == "failed"
    assert "fell below 1e-220" in run.message
    assert np.isfinite(run.states).all()


@pytest.mark.parametrize("order", [0.2, 0.98, 1])
@pytest.mark.parametrize("source", ["rodents", "humans"])
def test_exactly_zero_stays_zero(order, source):
    s = hd.Scenario(model="spillover", infection_source=source, order=order, months=1e4)
    run = hd.simulate(s.replace(infected=0, infected_humans=0, aliens=0))
    assert run.status == "ok"
    assert not run.states[:, [1, 2, 4]].any()


@pytest.mark.parametrize("order", [0.1, 0.98, 1])
def test_a_hundred_thousand_months_take_few_steps(order):
    solved = solve_auto(problem_of(hd.Scenario(order=order)), np.array([1.0, 1e5]), 1e-6)
    assert (solved.endings[0], solved.filled[0]) == (0, 2)
    assert solved.steps[0] < 200


def test_a_start_on_the_border_between_two_fates_is_not_called_ok():
    s, low, high = BISTABLE.replace(order=1, months=2000, tolerance=1e-10), 5.0, 9.0
    for _ in range(50):
        middle = (low + high) / 2
        run = hd.simulate(s.replace(infected=middle))
        low, high = (middle, high) if run["aliens"][-1] > 25 else (low, middle)
    assert run.status == "failed"
    assert "could not confirm the tolerance" in run.message


@pytest.mark.parametrize("seed", range(300))
def test_random_scenarios_meet_their_tolerance(seed):
    s = random_scenario(seed, edges=0.2, tolerance=10.0 ** -(3 + seed % 7))
    run, truth = hd.simulate(s), hd.simulate(s.replace(tolerance=1e-10))
    assert (run.status, truth.status) == ("ok", "ok")
    assert relative_error(run.states, truth.states) <= s.tolerance
    assert run.states.min() >= 0
