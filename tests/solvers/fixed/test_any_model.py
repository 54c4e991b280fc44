import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hantadash as hd
from hantadash.scenario import model_of
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.batch import simulate_batch
from hantadash.solvers.fixed.driver import PUBLISHED_KERNELS
from tests.helpers.samples import BASIC_PAPER, random_scenario, relative_error
from tests.solvers import random_models

GENERAL = [name for name, scheme in METHODS.items() if scheme.advance]
FORCING = {
    "season_amplitude": 0.4, "season_peak": 1, "boom_factor": 2, "boom_start": 0.3,
    "boom_months": 0.505, "harvest": 0.2, "harvest_start": 0.5, "harvest_months": 0.25,
}  # fmt: skip


def typed(text, /, **values):
    return hd.Scenario(model=hd.Model.from_text(text), **({"order": 1} | values))


def copy_of(s):
    return s.replace(model=model_of(s))


@pytest.mark.parametrize("scheme", GENERAL)
@pytest.mark.parametrize("model", ["basic", "biodiversity", "logistic", "spillover"])
def test_a_typed_copy_takes_the_same_steps_as_the_built_in_model(model, scheme):
    for seed, order in enumerate((1, 0.95, 0.7, 0.6) if scheme != "rk4" else (1, 1)):
        s = random_scenario([seed, len(model)], model=model, order=order, months=1, capacity=150)
        s = s.replace(scheme=scheme, theta=0.3, step=2e-4, transmission=0.05)
        s = s.replace(**FORCING) if seed % 2 else s
        ours, built_in = hd.simulate(copy_of(s)), hd.simulate(s)
        assert ours.status == built_in.status == "ok"
        assert relative_error(ours.states, built_in.states) < 1e-10


def test_a_scheme_needs_no_kernel_of_its_own_for_the_published_models(monkeypatch):
    s = hd.Scenario(model="spillover", infection_source="humans", scheme="nim", months=2, birth=2)
    expected = hd.simulate(s).states
    monkeypatch.delitem(PUBLISHED_KERNELS, "nim")
    assert relative_error(hd.simulate(s).states, expected) < 1e-12


@pytest.mark.parametrize("seed", range(12))
def test_random_models_equal_the_direct_sums(seed):
    text, f, start = random_models.random_model(seed)
    q, steps = 0.4 + 0.05 * seed, 40
    s = typed(text, order=q, step=0.02, months=0.02 * steps, theta=0.3)
    weights = {"theta-explicit": 0, "theta-implicit": 1, "theta": 0.3, "nim": None}
    expected = {n: random_models.grunwald(f, start, q, 0.02, steps, w) for n, w in weights.items()}
    expected["pece"] = random_models.pece(f, start, q, 0.02, steps)
    for scheme, states in expected.items():
        run = hd.simulate(s.replace(scheme=scheme))
        assert run.status == "ok"
        assert relative_error(run.states, states) < 1e-9, scheme


@pytest.mark.parametrize("seed", range(12))
def test_auto_agrees_with_a_direct_sum_on_random_models(seed):
    text, f, start = random_models.random_model(seed)
    q = 0.5 + 0.04 * seed
    found = hd.simulate(typed(text, order=q, months=1), 1).states[0]
    assert abs(found - random_models.extrapolated(f, start, q, 1, 300)).max() < 5e-6


@pytest.mark.parametrize("seed", range(12))
def test_random_models_agree_with_scipy_at_order_one(seed):
    text, f, start = random_models.random_model(seed)
    t = np.linspace(0, 3, 7)
    exact = solve_ivp(f, (0, 3), start, "DOP853", t, rtol=1e-12, atol=1e-12).y.T
    allowed = {"auto": 1e-6, "rk4": 1e-10, "pece": 1e-5, "theta": 1e-5}
    for scheme in ("auto", *GENERAL):
        run = hd.simulate(typed(text, months=3, scheme=scheme, step=1e-3), t)
        assert relative_error(run.states, exact) < allowed.get(scheme, 3e-3), scheme


@pytest.mark.parametrize("scheme", GENERAL)
def test_a_pulse_acts_for_its_span_in_single_runs_and_batches(scheme):
    text = "x(0) = 0\nfrom = 1\nx' = pulse(from, 0.5)"
    s, t = typed(text, scheme=scheme, months=3, step=1e-3), np.linspace(0, 3, 13)
    starts = np.array([0.25, 1, 2.75])
    batch = simulate_batch(s, {"from": starts}, t)
    assert batch.ok.all()
    assert abs(batch.states[..., 0] - np.clip(t - starts[:, None], 0, 0.5)).max() < 1.01e-3


@pytest.mark.parametrize(
    "line", ["theta = 0.9\nx' = -x + 0 * theta", "theta(0) = 1\ntheta' = 0\nx' = -x"]
)
def test_a_models_own_theta_is_not_the_weight(line):
    run = hd.simulate(typed(f"x(0) = 1\n{line}", scheme="theta", step=1, months=1))
    assert run["x"][-1] == pytest.approx(1 / 3)  # the trapezoidal rule


def test_the_nonstandard_schemes_are_refused():
    with pytest.raises(ValueError, match="nsfd-implicit is built on the published .* no general"):
        typed("x(0) = 1\nx' = -x", scheme="nsfd-implicit")


def test_only_a_population_can_be_said_to_go_negative():
    values = {"scheme": "theta-explicit", "step": 1.5, "months": 6}
    run = hd.simulate(typed('S(0) = 1 "Voles"\nS -> : S\ntime: days', **values))
    assert run.status == "negative"
    assert "made “Voles” go negative at day 1.5" in run.message
    assert hd.simulate(typed("x(0) = 1\nx' = -x", **values)).status == "ok"
    # Here the model itself takes it below zero.
    assert "because line 2" in hd.simulate(typed("S(0) = 1\nS -> : 1", **values)).message


@pytest.mark.parametrize("scheme", GENERAL)
def test_exponential_growth_is_no_divergence(scheme):
    run = hd.simulate(typed("x(0) = 1\n-> x: x", scheme=scheme, months=60, step=0.002))
    assert run.status == "ok"
    assert run["x"][-1] == pytest.approx(np.exp(60), rel=0.1)


def test_an_unstable_scheme_is_blamed_as_it_is_for_a_built_in_model():
    s = BASIC_PAPER.replace(scheme="theta-explicit", step=10)
    ours, built_in = hd.simulate(copy_of(s)), hd.simulate(s)
    assert (ours.status, ours.message, len(ours.t)) == (
        "diverged",
        built_in.message,
        len(built_in.t),
    )
    # It ends at 4^30, far short of overflow.
    slow = hd.simulate(typed("x(0) = 1\nx' = -x", scheme="theta-explicit", step=5, months=150))
    assert "The scheme theta-explicit diverged at month 110" in slow.message


@pytest.mark.parametrize("scheme", GENERAL)
@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        ("x(0) = 1\n\nx' = x^2\ntime: days", "diverged", "x blows up at day 1, driven by line 3"),
        ("x(0) = 1\nk = 0\nx' = -x / k", "failed", "At month 0, line 3 divides by zero"),
        ("x(0) = 1\nx' = sqrt(1 - t)", "failed", "At month 1, line 2 takes the root"),
    ],
)
def test_a_fault_of_the_model_has_its_time_and_line(text, status, words, scheme):
    run = hd.simulate(typed(text, scheme=scheme, months=2))
    assert (run.status, words in run.message) == (status, True), run.message
    assert run.t[-1] <= 1.001
    assert np.isfinite(run.states).all()


def test_a_scheme_that_oversteps_into_a_fault_is_blamed_with_the_line():
    text = "x(0) = 1\nx' = -x * sqrt(x)"
    run = hd.simulate(typed(text, scheme="theta-explicit", step=2, months=10))
    assert run.status == "failed"
    assert re.match("At month 2, line 2 takes the root .* theta-explicit ran into", run.message)
