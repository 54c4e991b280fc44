"""Sensitivity and fits of typed models."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.special import erfcx

import hantadash as hd
from hantadash.analysis.fitting.fit import does_memory_help
from hantadash.analysis.fitting.matching import matching
from hantadash.language.built_in import PUBLISHED

LINE = hd.Model.from_text("a = 1\nlambda = -2\nx(0) = 0\nx' = a\ny = x + lambda")
SIR = """
b = 2
g = 1
S(0) = 99
I(0) = 1
N = S + I
-> S: 1 - S / 100
S -> I: b * S * I / 100
I -> : g * I
infected: I
"""
SPRING = hd.Model.from_text(
    "k = 1\ndrag = -0.1\ntheta = 0 in [-1, 1]\nu(0) = 1\nv(0) = 0\n"
    "u' = v\nv' = -k * u + drag * v + theta"
)
LATENT = SIR.replace("S -> I", "E(0) = 0\nE -> I: E\nS -> E").replace(
    "infected: I", "infected: E, I"
)


def table(headings, *columns):
    rows = (",".join(f"{value:.6g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([headings, *rows]).encode()


def swinging():
    t, random = np.arange(0, 12, 0.25), np.random.default_rng(1)
    field = lambda _, y: [y[1], -1.5 * y[0] - 0.3 * y[1] - 0.4]  # noqa: E731
    u, v = solve_ivp(field, (0, 12), [-0.8, 0], t_eval=t, rtol=1e-9, atol=1e-11).y
    return table("t,u,v", t, u + random.normal(0, 0.01, 48), v + random.normal(0, 0.05, 48))


def test_indices_of_a_derived_quantity_are_the_shares_of_a_sum():
    # y(2) = x(0) + 2 a + lambda, whose terms have variances as 1 : 4 : 9.
    ranges = {"x": (0, 1), "a": (0, 1), "lambda": (-3, 0)}
    scenario = hd.Scenario(model=LINE, order=1, months=2)
    found = hd.sensitivity(scenario, ranges, "y", "final", samples=256)
    assert list(found.total.values()) == pytest.approx(np.array([1, 4, 9]) / 14, abs=0.02)
    assert found.bands[2, -1, 0] == pytest.approx(1.5, abs=0.05)


def test_indices_of_r0_are_those_of_its_formula():
    ranges = {"b": (1, 3), "g": (0.5, 1), "I": (1, 2)}
    found = hd.sensitivity(hd.Scenario(model=SIR, months=1), ranges, "R0", samples=64)
    whole = 13 / 3 * 2 - (4 * np.log(2)) ** 2  # the variance of b / g
    assert found.first["b"] == pytest.approx((2 * np.log(2)) ** 2 / 3 / whole, abs=0.05)
    assert found.total["I"] == pytest.approx(0, abs=1e-9)


def test_a_costly_model_is_refused_before_the_work():
    fast = hd.Scenario(model=SPRING, order=1, k=1e4, drag=0, months=20)
    with pytest.raises(ValueError, match="seconds of work"):
        hd.sensitivity(fast, {"u": (1, 2)}, "u", samples=16_384)
    data = hd.read_observations(swinging(), model=SPRING)
    with pytest.raises(ValueError, match="too slow to fit"):
        hd.fit(fast.replace(k=1e7), data, ["drag"])


def test_a_fit_to_signed_measurements_recovers_negative_values_and_the_noise():
    data = hd.read_observations(swinging(), model=SPRING)
    truth = {"k": 1.5, "drag": -0.3, "theta": -0.4, "u": -0.8}
    found = hd.fit(hd.Scenario(model=SPRING, order=1, months=1), data, list(truth))
    for name, value in truth.items():
        low, high = found.intervals[name]
        assert abs(found.scenario[name] - value) < high - low < 0.04
    assert found.noise == pytest.approx({"u": 0.01, "v": 0.05}, rel=0.3)
    run = hd.simulate(found.scenario, data.t)
    density = sum(stats.norm.logpdf(data[n], run[n], found.noise[n]).sum() for n in "uv")
    assert found.aic == pytest.approx(2 * 6 - 2 * density, abs=0.05)
    assert not found.poor


def test_memory_is_found_in_measurements_that_have_it():
    model, t = hd.Model.from_text("r = 2\ny(0) = 1\ny' = -r * y"), np.linspace(0, 6, 25)
    noisy = erfcx(np.sqrt(t)) + np.random.default_rng(2).normal(0, 0.004, 25)  # order 1/2
    data = hd.read_observations(table("t,y", t, noisy), model=model)
    test = does_memory_help(hd.Scenario(model=model), data, ["r"])
    assert test.helps
    assert test.with_memory.scenario.order == pytest.approx(0.5, abs=0.02)


def test_a_typed_copy_gives_the_built_in_fit():
    t, random = np.arange(20.0), np.random.default_rng(3)
    run = hd.simulate(hd.Scenario(model="basic", capacity=150, transmission=0.05), t)
    text = table("month,susceptible,infected", t, *random.poisson(run.states).T)
    copy, free = PUBLISHED["basic"], ["capacity", "transmission"]
    built_in = hd.fit(hd.Scenario(model="basic"), hd.read_observations(text), free)
    typed = hd.fit(hd.Scenario(model=copy), hd.read_observations(text, model=copy), free)
    assert typed.aic == pytest.approx(built_in.aic, abs=1e-3)
    for name in free:
        assert typed.intervals[name] == pytest.approx(built_in.intervals[name], rel=1e-3)


@pytest.mark.parametrize("heading", ["day", "t"])
def test_a_model_in_days_is_fitted_in_days(heading):
    model, t = hd.Model.from_text("time: days\nr = 1\ny(0) = 1\ny' = -r * y"), np.arange(9.0)
    data = hd.read_observations(table(f"{heading},level", t, np.exp(-0.2 * t)), model=model)
    scenario = hd.Scenario(model=model, order=1)
    with pytest.raises(ValueError, match=r"No column .* \(match\): level"):
        hd.fit(scenario, data, ["r"])
    found = hd.fit(scenario, data, ["r"], match={"level": "y"})
    assert found.scenario["r"] == pytest.approx(0.2, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "headings", "expected", "doubt"),
    [
        (SIR, "t,negative,positive,rain", "total:total susceptible:S infected:I", "like “rain”"),
        (SIR, "t,S,I,N", "S:S I:I", "“N” is the sum"),
        (LATENT, "t,tested,positive,", "total:total susceptible:S infected:I", "also lists E"),
        (LINE, "t,x,y,z", "x:x y:y", "like “z”"),
    ],
    ids=["roles", "sum", "latent", "letters"],
)
def test_columns_are_matched_by_name_and_doubts_are_told(model, headings, expected, doubt):
    data = hd.read_observations(f"{headings}\n0,9,3,12\n1,8,5,13\n".encode(), model=model)
    found = matching(hd.Scenario(model=model), data)
    assert found.outputs == dict(pair.split(":") for pair in expected.split())
    assert doubt in " ".join(found.doubts)


@pytest.mark.parametrize(
    ("match", "message"), [({"w": "u"}, "They have u, v"), ({"u": "w"}, "It has u, v")]
)
def test_a_wrong_match_lists_what_there_is(match, message):
    data = hd.read_observations(swinging(), model=SPRING)
    with pytest.raises(ValueError, match=message):
        hd.fit(hd.Scenario(model=SPRING), data, ["k"], match=match)
