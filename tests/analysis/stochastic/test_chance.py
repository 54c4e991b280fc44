import math
import re

import mpmath
import numpy as np
import pytest
from scipy import integrate, stats

import hantadash as hd
from hantadash.analysis.progress import unwatched
from hantadash.analysis.stochastic import chance as engine
from hantadash.solvers import pool
from hantadash.solvers.stochastic import ensemble
from tests.helpers.texts import HUNTED, LATENT

PAPER = hd.Scenario(model="basic", death=0.5, capacity=40, susceptible=10, infected=10, order=1)
ARRIVAL = hd.Scenario(model="basic", susceptible=40, infected=1, order=1)
LINEAR = "b = 0.4\nc = 0.6\nX(0) = 20\nX -> 2 X: b * X\nX -> : c * X"


def typed(text, order=1, **values):
    return hd.Scenario(model=hd.Model.from_text(text), order=order, **values)


def assert_mean(samples, expected):
    """Within four standard errors."""
    error = np.std(samples, axis=0) / math.sqrt(len(samples))
    assert np.all(abs(np.mean(samples, axis=0) - expected) <= 4 * error), np.mean(samples, axis=0)


@pytest.mark.parametrize(
    ("scenario", "order", "month", "expected"),
    [
        (PAPER, 1, 60, (0.9084, 15.503, 0.767)),
        (PAPER, 0.8, 60, (0.5989, 13.747, 3.399)),
        (ARRIVAL, 1, 12, (0.2613, 17.163, 20.134)),
        (ARRIVAL, 0.7, 12, (0.2542, 19.074, 19.247)),
    ],
)
def test_runs_match_the_master_equation(scenario, order, month, expected):
    runs = hd.chance(scenario.replace(order=order), 6000, times=[month])
    assert_mean(np.column_stack([runs["infected"] == 0, runs.states[:, 0]]), expected)


def test_births_and_deaths_have_their_known_mean_variance_and_extinction():
    t = np.array([5, 0, 15])
    runs, decay = hd.chance(typed(LINEAR), 20_000, times=t), np.exp(-0.2 * t)
    assert_mean(runs["X"], 20 * decay)
    assert_mean((runs["X"] - 20 * decay) ** 2, 20 * decay * (1 - decay) / 0.2)
    extinct, share = (0.6 * (1 - decay) / (0.6 - 0.4 * decay)) ** 20, runs.absent("X")
    assert_mean(runs["X"] == 0, extinct)
    exact = stats.binomtest(int((runs["X"][:, -1] == 0).sum()), 20_000).proportion_ci(
        method="wilson"
    )
    assert (share.low[-1], share.high[-1]) == pytest.approx(tuple(exact))


@pytest.mark.parametrize("order", [0.1, 0.5, 0.9])
def test_below_order_1_a_linear_mean_is_mittag_leffler(order):
    t = [0.1, 5, 100]
    exact = [
        mpmath.invertlaplace(lambda s: 20 * s ** (order - 1) / (s**order + 0.2), at) for at in t
    ]
    assert_mean(hd.chance(typed(LINEAR, order), 20_000, times=t)["X"], np.array(exact, float))


@pytest.mark.parametrize(
    ("rate", "function", "values"),
    [
        (
            "capacity",
            lambda t: 2 + 1.8 * math.cos(math.pi * (t - 2) / 6),
            {"season_amplitude": 0.9, "season_peak": 2},
        ),
        (
            "1 / capacity",
            lambda t: 0.5 / (1 + 0.99 * math.cos(math.pi * t / 6)),
            {"season_amplitude": 0.99},
        ),
        (
            "capacity",
            lambda t: 10 if 3 <= t < 3.5 else 2,
            {"boom_factor": 5, "boom_start": 3, "boom_months": 0.5},
        ),
        ("harvest", lambda t: 3 * (4 <= t < 6), {"harvest_start": 4, "harvest_months": 2}),
        ("900 * pulse(7, 0.01)", lambda t: 900 * (7 <= t < 7.01), {}),
        ("400 * exp(-((t - 7) / 0.01)^2)", lambda t: 400 * math.exp(-(((t - 7) / 0.01) ** 2)), {}),
        ("max(0, 9 * sin(5 * t))", lambda t: max(0, 9 * math.sin(5 * t)), {}),
        (
            "sqrt(abs(t - 3)) + (t - 5)^6 / 9000 + log(1 + t)",
            lambda t: abs(t - 3) ** 0.5 + (t - 5) ** 6 / 9000 + math.log(1 + t),
            {},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_rates_that_change_are_never_frozen(rate, function, values):
    """Arrivals are Poisson, with the rate's integral as their mean."""
    s = typed(f"capacity = 2\nharvest = 3\nX(0) = 0\n-> X: {rate}", months=10, **values)
    points = [3, 3.5, 4, 6, 6.95, 7, 7.01, 7.05]
    expected = integrate.quad(function, 0, 10, points=points, limit=400)[0]
    counts = hd.chance(s, 4000, times=[10])["X"]
    assert_mean(counts, expected)
    assert_mean((counts - expected) ** 2, expected)


def test_a_run_depends_on_its_seed_and_not_on_times_runs_or_cores(monkeypatch):
    s = PAPER.replace(season_amplitude=0.7, months=24)
    fine = hd.chance(s, 300, 5, np.arange(25.0))
    for module in (pool, ensemble):
        monkeypatch.setattr(module, "core_count", lambda: 1)
    assert np.array_equal(hd.chance(s, 21, 5, [24, 3]).states, fine.states[:21, [24, 3]])
    assert (
        len(np.unique(np.vstack([fine.states, hd.chance(s, 300, 6, fine.t).states]), axis=0)) == 600
    )


def test_as_the_habitat_grows_runs_approach_the_smooth_one():
    def distance(size):
        s = typed(LATENT, capacity=100 * size, a=0.1 / size, S=8 * size, I=9 * size, months=6)
        runs = hd.chance(s, 48, times=np.arange(7.0))
        return abs(runs.states - hd.simulate(s, runs.t).states).mean() / size

    assert distance(100) < distance(4) / 3.5 < 0.6


def test_counts_are_whole_and_never_negative_and_a_zero_rate_never_fires():
    s = typed("X(0) = 4.5\nY(0) = 0.4\n2 X -> : 3\nX -> Y: 0 * X\nY -> X: Y / Y")
    runs = hd.chance(s, 50)
    assert ({*runs["X"].ravel()} <= {1, 3, 5}, {*runs["X"][:, -1]}, runs["Y"].any()) == (
        True,
        {1},
        False,
    )
    assert (
        runs.message == "The start is rounded to whole numbers: X from 4.5 to 5, Y from 0.4 to 0."
    )


def test_cases_are_those_of_people():
    s = hd.Scenario(
        model="spillover", order=1, recovery=0, human_inflow=0, human_death=1e-4, months=1
    )
    runs = hd.chance(s.replace(susceptible_humans=50), 200, times=[1])
    assert runs.cases.mean() == pytest.approx(50 - runs["susceptible_humans"].mean(), abs=0.05)


@pytest.mark.parametrize(
    ("scenario", "arguments", "words"),
    [
        (typed(HUNTED), {}, "Line 3: u is given by an equation"),
        (typed("X(0) = 1\nX -> 0.5 X: X"), {}, "Line 2: this flow moves a fraction"),
        (typed("X(0) = 5\n-> X: 3\n-> X: 10 - X"), {}, "Line 3: this rate is negative"),
        (
            typed("X(0) = 0\n-> X: 1e-9\n-> X: 1e-3 * (50 - t)"),
            {},
            "Line 3: this rate is negative at month 50",
        ),
        (typed("X(0) = 1\nX -> : 1\n-> X: 0.01 / X"), {}, "Line 3: this rate is not a number"),
        (PAPER.replace(order=0.9, season_amplitude=0.5), {}, "Set order to 1"),
        (PAPER.replace(order=0.9, boom_factor=2), {}, "Set order to 1"),
        (PAPER.replace(capacity=1e6, transmission=1e-5), {}, "the smooth run already describes"),
        (PAPER.replace(months=1e5), {}, "Lower runs to 40"),
        (PAPER, {"runs": 0}, "runs must be a whole number"),
        (PAPER, {"seed": -1}, "seed must be a whole number"),
        (PAPER, {"runs": 10**6, "times": np.linspace(0, 1, 100)}, "over 400 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_run_is_refused_with_its_cause(scenario, arguments, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        hd.chance(scenario, **arguments)


def test_a_run_cut_short_is_counted_and_widens_the_interval():
    s = typed("X(0) = 1\nX -> 2 X: X^2\nX -> : 3 * X", months=50)
    runs = engine.chance_within(s, 400, 1, np.array([0, 50.0]), 1e6, unwatched)
    share = runs.absent("X")
    assert 0 < runs.cut_short == np.isnan(runs["X"][:, -1]).sum() == (runs["X"][:, -1] != 0).sum()
    assert (share.value[-1], share.high[-1]) == pytest.approx((1 - runs.cut_short / 400, 1))
    assert runs.message.startswith(f"{runs.cut_short} of 400 runs were cut short")
