import math

import mpmath
import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.stability.equilibria import critical_order
from tests.helpers.samples import random_scenario, relative_error
from tests.helpers.texts import BRUSSELATOR, HUNTED, LATENT, SIR, without_closed_forms


def typed(text, **values):
    return hd.Scenario(model=hd.Model.from_text(text), **values)


@pytest.mark.parametrize(
    ("text", "order", "month", "expected"),
    [
        (LATENT, 1, 5, (16.70747712, 6.02192369, 11.08006339)),
        (LATENT, 0.7, 5, (15.39883393, 4.55768155, 9.25004394)),
        (BRUSSELATOR, 0.6, 20, (1.00207991, 2.98249901)),
        (BRUSSELATOR, 0.7, 20, (1.25482365, 2.46909106)),
        (HUNTED, 0.75, 50, (0.18929763, 0.29996282)),
        (HUNTED, 0.9, 50, (0.49242169, 0.25181067)),
    ],
    ids=lambda value: str(value)[:6],
)
@pytest.mark.parametrize("tolerance", [1e-4, 1e-8])
def test_runs_meet_their_tolerance(text, order, month, expected, tolerance):
    run = hd.simulate(typed(text, order=order, tolerance=tolerance), [month])
    assert (run.status, relative_error(run.states[0], expected) < 2 * tolerance) == ("ok", True)


@pytest.mark.parametrize("start", [1, -1, 1e-30, 1e9])
@pytest.mark.parametrize("order", [0.3, 0.8])
def test_decay_is_mittag_leffler_for_negative_and_tiny_states(order, start):
    t = np.array([1e-3, 0.1, 1, 30])
    exact = [mpmath.invertlaplace(lambda s: s ** (order - 1) / (s**order + 10), at) for at in t]
    run = hd.simulate(typed("y(0) = 1\ny' = -10*y", order=order, y=start), t)
    assert run["y"] / start == pytest.approx(np.array(exact, float), abs=1e-6)


@pytest.mark.parametrize("order", [0.5, 1])
def test_a_short_pulse_and_a_rate_in_t_are_integrated_exactly(order):
    text = "day = 50\nx(0) = 0\ny(0) = 0\nx' = pulse(day, 0.01)\ny' = t\nboth = x + y"
    run = hd.simulate(typed(text, order=order, day=60, tolerance=1e-9), [100])
    x, y = (
        (40**order - 39.99**order) / math.gamma(1 + order),
        100 ** (1 + order) / math.gamma(2 + order),
    )
    assert [*run.states[0], *run["both"]] == pytest.approx([x, y, x + y], rel=1e-6)


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        ("y(0) = 1\ny' = y^2", "diverged", "y blows up at month 1, driven by line 2."),
        ("y(0) = 1\n\ny' = -1/y", "failed", "At month 0.5, line 3 divides by zero."),
        ("y(0) = 0\nr = 1/y\n-> y: r", "failed", "At month 0, line 2 divides by zero."),
        ("y(0) = 0\ny' = 1/(t - 3)\ntime: days", "failed", "At day 3, line 2 divides by zero."),
        (
            "y(0) = 1\nz(0) = 0\ny' = -1\nz' = sqrt(y)",
            "failed",
            "At month 1, line 4 takes the root",
        ),
    ],
)
def test_a_run_that_breaks_down_says_when_and_in_which_line(text, status, words):
    run = hd.simulate(typed(text, order=1))
    assert (run.status, run.message[: len(words)]) == (status, words)


@pytest.mark.parametrize("seed", range(40))
def test_typed_copies_agree_with_the_published_models(seed):
    forcing = [
        {},
        {"season_amplitude": 0.6},
        {"boom_factor": 3},
        {"harvest_start": 5, "harvest_months": 9},
    ]
    s = random_scenario(seed, **forcing[seed % 4])
    copy, times = without_closed_forms(s), np.linspace(0, s.months, 30)
    assert relative_error(hd.simulate(copy, times).states, hd.simulate(s, times).states) < 3e-6
    exact, found = (
        sorted(hd.equilibria(one), key=lambda p: p.state.round(6).tolist()) for one in (s, copy)
    )
    assert [p.stability for p in found] == [p.stability for p in exact]
    for one, other in zip(found, exact, strict=True):
        assert [*one.state, *one.eigenvalues] == pytest.approx(
            [*other.state, *other.eigenvalues], 1e-6
        )
    # Through people, a mouse takes two generations to infect a mouse.
    generations = 2 if (s.model, s.infection_source) == ("spillover", "humans") else 1
    if hd.thresholds(s)["R0"]:
        assert hd.thresholds(copy)["R0"] ** generations == pytest.approx(hd.thresholds(s)["R0"])


def test_the_latent_stage_lowers_r0():
    s = typed(LATENT)
    (rest,) = [point for point in hd.equilibria(s) if point.stable]
    assert (rest.label, rest.state) == ("S, E, I", pytest.approx([15, 25 / 3, 50 / 3]))
    assert hd.thresholds(s) == {"R0": pytest.approx(8 / 3)}


@pytest.mark.parametrize(
    ("text", "value", "order"),
    [(BRUSSELATOR, 0.5 + 0.866025j, 2 / 3), (HUNTED, 0.114766 + 0.421448j, 0.830744)],
    ids=["brusselator", "hunted"],
)
def test_memory_steadies_a_spiral(text, value, order):
    below, above = (hd.equilibria(typed(text, order=order + gap))[-1] for gap in (-1e-5, 1e-5))
    assert below.eigenvalues == pytest.approx([value.conjugate(), value], abs=1e-6)
    assert (below.stability, above.stability) == ("stable", "unstable")
    assert critical_order(above) == pytest.approx(order, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "states"),
    [
        ("x(0) = 0.5\nx' = x - x^3", [0, -1, 1]),
        ("x(0) = 0.5\nx' = 4 - x^2", [-2, 2]),
        ("x(0) = 0.5\nx' = x * (1 - x) * (x + 2)", [0, 1]),
        ("x(0) = 0.5 in [-3, 3]\nx' = x * (1 - x) * (x + 2)", [0, -2, 1]),
        ("x(0) = 1e-12\nx' = x * (1 - 1e11 * x)", [0, 1e-11]),
        ("x(0) = 1\nx' = 1", []),
    ],
)
def test_the_search_finds_negative_rest_points_except_of_populations(text, states):
    assert [p.state[0] for p in hd.equilibria(typed(text))] == pytest.approx(
        states, rel=1e-12, abs=0
    )


def test_a_conserved_total_is_kept_and_a_line_of_rest_points_is_marked():
    closed = typed("S(0)=999\nI(0)=1\nS + I -> 2 I: 3e-4*S*I\nI -> S: 0.1*I\ninfected: I", S=1999)
    assert hd.equilibria(closed)[-1].state == pytest.approx([1000 / 3, 5000 / 3])
    assert (hd.equilibria(closed)[-1].stable, hd.thresholds(closed)) == (
        True,
        {"R0": pytest.approx(6)},
    )
    assert any(point.one_of_many for point in hd.equilibria(typed(SIR)))
    assert hd.thresholds(typed(SIR)) == {"R0": pytest.approx(3)}


def test_without_a_clear_split_there_is_a_growth_rate_in_place_of_r0():
    text = "S(0)=9\nI(0)=1\nS' = 2 - 0.1*S - 0.05*S*I\nI' = 0.05*S*I - 0.3*I\ninfected: I"
    assert hd.thresholds(typed(text)) == pytest.approx({"R0": 1 / 0.3, "growth_rate": 0.7})
    alone = "I(0)=1\nI' = 0.7*I*(1 - I/9)\ninfected: I"
    assert hd.thresholds(typed(alone)) == {"growth_rate": pytest.approx(0.7)}
    with pytest.raises(ValueError, match="depend on t"):
        hd.equilibria(typed("x(0) = 1\nx' = sin(t) - x"))
