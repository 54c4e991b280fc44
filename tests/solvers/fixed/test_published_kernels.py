import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import gammaln

import hantadash as hd
from hantadash.solvers.fixed.history import difference_memory
from tests.helpers import independent
from tests.helpers.samples import (
    BASIC_PAPER,
    FIXED_SCHEMES,
    random_scenario,
    reference,
    relative_error,
)

RATES = ("birth", "death", "harvest", "alien_birth", "alien_death", "recovery", "human_death")


@pytest.mark.parametrize("row", reference("schemes"))
def test_each_scheme_gives_its_reference_values(row):
    run = hd.simulate(hd.Scenario(**row["scenario"]))
    assert run.status == "ok"
    assert abs(run.states[row["steps"]] - row["states"]).max() <= 1e-8 * run.states.max()


@pytest.mark.parametrize("order", [0.1, 0.25, 0.5, 0.8, 0.98, 0.999, 1 - 1e-9, 1])
@pytest.mark.parametrize("scheme", [name for name in FIXED_SCHEMES if name != "rk4"])
@pytest.mark.parametrize("model", independent.SIZES)
def test_the_fast_history_equals_the_direct_sum(model, scheme, order):
    seed = [len(model), FIXED_SCHEMES.index(scheme), round(order * 1e4)]
    s = random_scenario(seed, model=model, order=order, susceptible=10, infected=5, aliens=8)
    step = max(0.03 ** (1 / order), 1e-5)
    # Explicit schemes need a small h^q times each rate, so low orders get slower rates.
    slower = 0.03 / step**order
    rates = {name: slower * getattr(s, name) for name in RATES}
    s = s.replace(**rates, scheme=scheme, theta=0.3, step=step, months=150 * step)
    s = s.replace(capacity=150, transmission=0.02 * slower, spillover=0.01 * slower)
    assert relative_error(hd.simulate(s).states, independent.direct_sum(s)) <= 1e-8


@pytest.mark.parametrize("order", [0.1, 0.6, 0.999])
def test_the_memory_weights_hold_over_two_million_steps(order):
    decay, (weights,), _ = difference_memory(order, 2_000_000)
    lag = np.unique(np.geomspace(2, 2_000_000, 200).round())
    exact = np.exp(gammaln(lag + 1 - order) - gammaln(lag + 1) - gammaln(1 - order))
    assert decay ** (lag[:, None] - 2) @ weights == pytest.approx(exact, rel=2e-8)


def test_runge_kutta_agrees_with_scipy():
    s = hd.Scenario(model="spillover", order=1, scheme="rk4", months=10)
    exact = solve_ivp(
        lambda _, u: independent.field(s, u), (0, 10), independent.start(s), rtol=1e-11, atol=1e-11
    )
    assert relative_error(hd.simulate(s).states[-1], exact.y[:, -1]) < 1e-8


@pytest.mark.parametrize(("months", "step", "steps"), [(1, 0.3, 4), (0.3, 0.1, 3), (2, 100, 1)])
def test_a_run_ends_at_the_horizon(months, step, steps):
    run = hd.simulate(hd.Scenario(scheme="theta-implicit", months=months, step=step))
    assert (run.t[-1], len(run.t)) == (months, steps + 1)


def test_requested_times_come_back_in_the_order_given():
    s = hd.Scenario(scheme="pece", months=5)
    every = hd.simulate(s).states
    expected = [every[500], every[0], (every[100] + every[101]) / 2]
    assert hd.simulate(s, times=[5, 0, 1.005]).states == pytest.approx(np.array(expected))


@pytest.mark.parametrize("times", [[], [-1], [101], [float("nan")], "soon", [[1, 2]]])
def test_bad_times_are_named(times):
    with pytest.raises(ValueError, match="times must be .* from 0 to months"):
        hd.simulate(hd.Scenario(), times=times)


def test_a_diverging_run_says_when_and_what_to_try():
    run = hd.simulate(BASIC_PAPER.replace(scheme="theta-explicit", step=10))
    assert run.status == "diverged"
    assert (
        f"diverged at month {run.t[-1] + 10:g}. Try a step of 1, or the scheme auto" in run.message
    )
    assert np.isfinite(run.states).all()


def test_a_negative_run_is_reported_and_not_clipped():
    run = hd.simulate(BASIC_PAPER.replace(scheme="theta-explicit", step=1, months=2))
    assert run.status == "negative"
    assert "“Susceptible mice” go negative at month 1" in run.message
    assert run["susceptible"][1] == pytest.approx(25 + 40 - 12.5 - 25 - 37.5)


def test_a_step_with_no_solution_fails_in_newtons_method():
    # Total mice obey r + r²/80 - r/4 = known, which has no real root once known < -11.25.
    run = hd.simulate(BASIC_PAPER.replace(scheme="theta", step=1, susceptible=500))
    assert (run.status, len(run.t)) == ("failed", 1)
    assert "Newton's method found no solution at month 1" in run.message
