from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hantadash as hd
from hantadash.analysis.control.problem import COSTS, WEIGHTS, ControlProblem, read_goal
from hantadash.solvers.batch import simulate_batch
from tests.helpers import independent
from tests.helpers.samples import BISTABLE, FIXED_SCHEMES, random_scenario, relative_error

FORCING = {
    "season_amplitude": 0.4, "season_peak": 2, "boom_factor": 3, "boom_start": 3, "boom_months": 4,
    "harvest": 0.5, "harvest_start": 5, "harvest_months": 3.5, "months": 12,
}  # fmt: skip
PIECES = list(pairwise([0, 3, 5, 7, 8.5, 12]))


def in_force(t):
    capacity = 100 * (1 + 0.4 * np.cos(2 * np.pi * (t - 2) / 12)) * (3 if 3 <= t < 7 else 1)
    return {"capacity": capacity, "harvest": 0.5 * (5 <= t < 8.5)}


def by_scipy(s):
    """The state at the end of each piece."""
    states = [independent.start(s)]
    for a, b in PIECES:

        def rates(t, u, a=a, b=b):
            return independent.field(s, u, **in_force(np.clip(t, a, b - 1e-12)))

        states.append(
            solve_ivp(rates, (a, b), states[-1], "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
        )
    return np.array(states[1:])


@pytest.mark.parametrize("model", independent.SIZES)
@pytest.mark.parametrize("tolerance", [1e-6, 1e-10])
def test_at_order_one_a_forced_run_matches_scipy(model, tolerance):
    s = hd.Scenario(model=model, order=1, tolerance=tolerance, **FORCING)
    assert relative_error(hd.simulate(s, [b for _, b in PIECES]).states, by_scipy(s)) <= tolerance


@pytest.mark.parametrize("scheme", FIXED_SCHEMES)
def test_every_scheme_feels_the_forcing(scheme):
    s = hd.Scenario(model="spillover", order=1, scheme=scheme, step=0.0005, **FORCING)
    error = relative_error(hd.simulate(s, [b for _, b in PIECES]).states, by_scipy(s))
    assert error <= (1e-9 if scheme == "rk4" else 1e-3)


def test_with_memory_a_forced_run_matches_a_fine_direct_sum_across_the_jumps():
    s = hd.Scenario(order=0.7, **FORCING)
    graded = np.linspace(0, 1, 241)[1:] ** 3
    mesh = np.concatenate([[0], *(a + (b - a) * graded for a, b in PIECES)])
    fine, coarse = (independent.product_trapezoid(s, t, in_force) for t in (mesh, mesh[::2]))
    truth = (4 * fine[::2] - coarse) / 3
    assert relative_error(hd.simulate(s, mesh[::2]).states, truth) <= 1e-6
    stepped = hd.simulate(s.replace(scheme="pece", step=1e-4), mesh[::2][120::120] - 0.01)
    assert relative_error(stepped.states, hd.simulate(s, stepped.t).states) <= 1e-4


@pytest.mark.parametrize("seed", range(60))
def test_random_forced_scenarios_meet_the_tolerance(seed):
    rng = np.random.default_rng(seed)
    forcing = {
        name: rng.choice([0, rng.uniform(0, 60)])
        for name in ("boom_start", "boom_months", "harvest_start", "harvest_months")
    }
    s = random_scenario(
        seed,
        0.1,
        months=80,
        season_amplitude=rng.choice([0, rng.uniform(0, 0.95)]),
        boom_factor=rng.uniform(0.2, 6),
        **forcing,
    )
    run, truth = hd.simulate(s), hd.simulate(s.replace(tolerance=1e-10))
    assert (run.status, truth.status) == ("ok", "ok")
    assert relative_error(run.states, truth.states) <= 1e-6


@pytest.mark.parametrize("scheme", ["auto", "pece"])
def test_a_batch_may_vary_the_forcing(scheme):
    s, times = hd.Scenario(scheme=scheme, **FORCING), np.array([4.0, 12.0])
    varied = {"boom_start": np.array([0.0, 6, 50]), "season_amplitude": np.array([0, 0.2, 0.9])}
    for states, start, amplitude in zip(
        simulate_batch(s, varied, times).states, *varied.values(), strict=True
    ):
        assert states == pytest.approx(
            hd.simulate(s.replace(boom_start=start, season_amplitude=amplitude), times).states
        )


def test_control_feels_the_forcing_and_keeps_to_the_campaign():
    s = hd.Scenario(order=0.8, **FORCING)
    problem = ControlProblem(s, read_goal(s, WEIGHTS, COSTS, {}), 800)
    states = problem.trial(problem.constant(np.array([0.5]))).states[:, :3]
    assert relative_error(states, hd.simulate(s, problem.t).states) < 2e-3
    plan = hd.optimal_control(s)
    assert plan.converged
    assert plan.controls["harvest"][(plan.run.t < 4.9) | (plan.run.t > 8.6)].max() < 1e-4


def test_basins_describe_the_unforced_environment():
    axes = ("susceptible", [8]), ("infected", [5, 9])
    assert hd.basins(
        BISTABLE.replace(season_amplitude=0.9, boom_factor=5), *axes
    ).labels.tolist() == [["E2"], ["E3"]]


def test_a_constant_harvest_is_charged_only_for_its_campaign():
    s = hd.Scenario(harvest_start=10, harvest_months=6)
    problem = ControlProblem(s, read_goal(s, {}, COSTS, {}), 100)
    assert problem.trial(problem.constant(np.array([0.5]))).cost == pytest.approx(
        0.11 * 0.25 / 2 * 6
    )
