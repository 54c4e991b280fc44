"""The verdict, the remedies and the badge are results, and are tested as such."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hantadash as hd
from hantadash.analysis.accuracy import VISIBLE, drawn_run
from hantadash.analysis.long_run.outlook import outlook
from hantadash.inputs import split_query
from hantadash.words.verdict import verdict
from tests.helpers import claims, independent, long_runs

CAMPAIGN = "harvest=0.17&harvest_start=36&harvest_months=18"
SEASONS = "season_amplitude=0.5&harvest=0.3&harvest_start=36&harvest_months=18"
LINE = "alien_on_mice=1&mice_on_alien=1&death=0.5"
BASIC = "model=basic&order=1&death=0.5&capacity=40&susceptible=25&infected=15&months=20"
ONE_STEP = f"{BASIC}&scheme=nsfd-implicit&step=20"
BISTABLE = "alien_on_mice=1.3&mice_on_alien=1.3"

CASES = {
    "": "Infection persists: 19 infected mice, 66\u202f% of all mice.",
    CAMPAIGN: "19 infected mice, 66\u202f% of all mice. In the long run after the campaign ends",
    "harvest=0.17&harvest_start=36": "The infection dies out",
    "boom_factor=0.3&boom_months=1000000": "dies out",
    "capacity=20&boom_factor=5&boom_months=1000000": "19 infected mice",
    SEASONS: "Infection persists with seasons: 9.5 to 25 infected mice each year.",
    # R0 is above 1 without seasons, but lean months cost more mice than rich ones add.
    "model=basic&order=1&capacity=27&season_amplitude=0.8": "The infection dies out",
    "order=0.5&harvest=0.17": "below one infected mouse after 420 years",
    "order=0.4": "It takes 620 years to settle",
    LINE: "37 infected mice, 79\u202f% of all mice",
    f"{LINE}&order=0.5&alien_birth=2&alien_death=1&aliens=30": "the start decides",
    "model=basic&order=1&harvest=1&harvest_months=24&months=200": (
        "infected mice to 4e-24: real mice would be gone"
    ),
    f"{BISTABLE}&infected=5": "no mice (E2). From some other starts, mice live with the virus",
    # The campaign leaves no trace in the equilibria, but it hands the habitat to the competitor.
    f"{BISTABLE}&harvest=0.3&harvest_months=10": "dies out with the mice",
    "infected=0": "only because a group is missing",
    "model=basic&death=0.5&capacity=20": "exactly on a threshold",
    "model=basic&capacity=25.1": "less than one mouse: a real infection would be gone. R0 = 1.004",
}


def state_of(query):
    return dict(split_query(query))


@pytest.mark.parametrize("query", CASES)
def test_the_verdict_says_what_an_independent_run_shows(query):
    s = hd.Scenario.from_query(query)
    said = verdict(s, outlook(s))._asdict()
    assert CASES[query] in " ".join(said[part] for part in ("headline", "detail", "r0"))
    assert claims.faults(s)[0] == []


# In the last two, a long campaign leaves so few mice that they take a century to return.
@pytest.mark.parametrize("seed", [*range(80), 184, 1846])
def test_no_claim_is_false_anywhere_on_the_sliders(seed):
    assert claims.faults(claims.on_the_stops(seed))[0] == []


def test_the_yardstick_agrees_with_solve_ivp_and_the_product_rule():
    s, t = (
        hd.Scenario(model="spillover", infection_source="humans", order=1),
        np.linspace(0, 5, 5001),
    )
    true = solve_ivp(lambda _, u: independent.field(s, u), (0, 5), independent.start(s), rtol=1e-9)
    assert long_runs.run(s, t)["infected"][-1] == pytest.approx(true.y[1, -1], rel=2e-3)
    s = s.replace(order=0.6)
    true = independent.product_trapezoid(s, 5 * np.linspace(0, 1, 200) ** 2)[-1, 1]
    for even in (False, True):
        assert long_runs.run(s, t[::5], even)["infected"][-1] == pytest.approx(true, rel=2e-3)


def test_a_campaign_that_ends_is_no_remedy_but_an_endless_one_is(visitor):
    content = str(visitor.content("remedies", **state_of(CAMPAIGN)))
    assert "already ends" not in content
    assert "the infection returns after the campaign" in content
    assert "never stopping" in content
    assert "Raise above 0.165. At 0.17" in content


@pytest.mark.parametrize("query", [CAMPAIGN, SEASONS])
def test_the_panels_on_equilibria_describe_what_holds_after_the_campaign(visitor, query):
    state = state_of(query)
    assert (
        visitor.content("equilibria", **state)["reading"] == "Stable: Both species, infection (E5)."
    )
    shown = visitor.frame("harvest_map", **state)["panels"]["harvest_map"]
    assert shown["marks"]["marker"]["x"] == 0
    assert "after the campaign ends" in shown["caveat"]


def test_a_line_of_rest_points_is_no_single_attractor(visitor):
    found = outlook(hd.Scenario.from_query(LINE))
    assert found.ends[found.label][:3] == pytest.approx((10, 50 * 17 / 18 - 10, 50 / 18), rel=1e-3)
    assert "There is no single attractor" in str(visitor.content("basins", **state_of(LINE)))
    assert "A line of them" in str(visitor.content("equilibria", **state_of(LINE)))


def test_the_error_is_that_of_the_line_and_not_of_its_steps(visitor):
    s = hd.Scenario.from_query(ONE_STEP)
    run, t = hd.simulate(s), np.linspace(0, 20, 2001)
    true = solve_ivp(lambda _, u: independent.field(s, u), (0, 20), [25, 15], t_eval=t, rtol=1e-9).y
    line = np.array([np.interp(t, run.t, column) for column in run.states.T])
    assert run.error == pytest.approx(abs(line - true).max() / true.max(), rel=1e-4)
    assert hd.simulate(s, [20]).error < 1e-4
    assert hd.simulate(s.replace(scheme="theta-explicit", step=1)).error == np.inf
    series = visitor.content("series", **state_of(ONE_STEP))
    assert (series["badge"], series["warning"]) == ("Error 57\u202f%", True)
    schemes = visitor.content("scheme_series", **state_of(ONE_STEP), schemes="nsfd-implicit")
    assert "Visibly off" in schemes["reading"]


@pytest.mark.parametrize("query", ["season_amplitude=0.9&months=500", "scheme=pece&months=500"])
def test_a_drawn_line_keeps_within_a_pixel_of_the_run(query):
    s = hd.Scenario.from_query(query)
    line, t = drawn_run(s), np.linspace(0, 500, 1001 * 2 - 1)
    true = hd.simulate(s.replace(scheme="auto"), t).states
    off = abs(np.interp(t, line.t, line["infected"]) - true[:, 1]).max() / true.max()
    assert off <= 1.01 * line.error < VISIBLE


def test_the_step_shown_is_the_step_used(visitor):
    state = {"months": "10", "step": "3"}
    assert visitor.content("scheme_series", **state)["reading"].startswith("Step 2.5 (3 does not")
    state["scheme"] = "theta-implicit"
    assert "Step 2.5" in visitor.content("series", **state)["reading"]
    assert "'2.5'" in str(visitor.content("compare", **state, pin1="months=10&step=1")["body"])


def test_with_memory_trapped_mice_return_even_with_no_transmission(visitor):
    query = "model=basic&order=0.6&transmission=0&harvest=1&harvest_start=10&harvest_months=20"
    assert "trapped mice return" in visitor.content("series", **state_of(query))["reading"]
    infected = long_runs.run(hd.Scenario.from_query(query), np.arange(801) / 20, True)["infected"]
    assert infected[-1] > 1.3 * infected[600]
    assert "return" not in visitor.content("series", **state_of(query) | {"order": "1"})["reading"]
