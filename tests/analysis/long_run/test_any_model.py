"""The long run of typed models: outlooks, their words, basins and remedies."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import hantadash as hd
from hantadash.analysis.long_run import numerical_basins
from hantadash.analysis.long_run.basins import find_basins, settling_map
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.long_run.remedies import remedy
from hantadash.outcomes import CYCLING, UNDECIDED
from hantadash.words.verdict import verdict
from tests.helpers.claims import remedies_by_name
from tests.helpers.samples import BISTABLE, random_scenario
from tests.helpers.texts import BRUSSELATOR, HUNTED, LATENT, SIR, without_closed_forms

NAMES = {
    "E0": "none",
    "E1": "susceptible",
    "E2": "aliens",
    "E3": "susceptible, infected",
    "E4": "susceptible, aliens",
    "E5": "susceptible, infected, aliens",
    UNDECIDED: UNDECIDED,
}
# The origin is stable, inside an unstable cycle of radius 1 and a stable one of radius 2.
RINGS = "x(0)=2\ny(0)=0\nr=x^2+y^2\ng=-0.1*(r-1)*(r-4)/(1+r^2)\nx'=g*x-y\ny'=g*y+x"
ALLEE = "N(0)=30\n-> N: 0.06*N^2\nN -> : N + N^3/2000"
COUNTER = "C(0)=0\n-> C: a*S*I"


def words(text, **values):
    scenario = hd.Scenario(model=text, **{"order": 1} | values)
    return verdict(scenario, outlook(scenario))._asdict()


def owls_and_mice(t, u):
    mice, owls, _ = u
    hunted = 8 * owls / (100 + mice)
    return [mice * (1 - mice / 500 - hunted), hunted * mice / 8 - owls / 2, mice]


@pytest.mark.parametrize("forcing", ["none", "campaign", "wet spell", "seasons"])
def test_typed_copies_have_the_published_outlooks(forcing):
    agreed = 0
    for seed in range(25):
        a, b, c, d = np.random.default_rng([1, seed]).random(4)
        environment = {
            "none": {},
            "campaign": {"harvest_start": 60 * a, "harvest_months": 1 + 60 * b},
            "wet spell": {"boom_factor": 0.2 + 5 * a, "boom_start": 60 * b},
            "seasons": {"season_amplitude": 0.1 + 0.8 * a},
        }[forcing]
        s = random_scenario(seed, model="logistic", **environment)
        s = s.replace(death=0.9 * c * s.birth, harvest=0.3 * d * s.birth)
        known, found = outlook(s), outlook(without_closed_forms(s))
        assert found.infection in (known.infection, None) or known.infection is None
        if forcing != "seasons":
            assert found.label == NAMES[known.label]
            assert found.ends[found.label] == pytest.approx(known.ends[known.label][:3])
        agreed += found.infection == known.infection
    assert agreed >= (22 if forcing == "seasons" else 25)


@pytest.mark.parametrize("order", [1, 0.9, 0.5])
def test_a_typed_copy_has_the_published_basins_and_times(order):
    scenario = BISTABLE.replace(order=order, infected=1)
    axes = ("susceptible", np.linspace(0, 20, 9)), ("aliens", np.linspace(0, 9, 7))
    known, found = hd.basins(scenario, *axes), hd.basins(without_closed_forms(scenario), *axes)
    assert {"E2", "E3"} <= known.shares.keys()
    assert found.labels.tolist() == [[NAMES[label] for label in row] for row in known.labels]
    assert settling_map(found) == pytest.approx(settling_map(known), rel=0.05)


def test_a_cycle_around_a_stable_point_has_its_own_basin():
    values, reports = np.linspace(-2.5, 2.5, 8), []
    found = find_basins(
        hd.Scenario(model=RINGS, order=1), ("x", values), ("y", values / 2), reports.append
    )
    inside = np.hypot(*np.meshgrid(values, values / 2)) < 1
    assert found.labels.tolist() == np.where(inside, "none", CYCLING).tolist()
    assert (np.isfinite(settling_map(found)) == inside).all()
    assert reports == sorted(reports) != []
    assert words(RINGS)["detail"] == "Other starts come to rest at zero."


def test_basins_follow_a_conserved_sum():
    sis = "S(0)=9\nI(0)=1\nS -> I: 0.1*S*I\nI -> S: I"
    found = hd.basins(hd.Scenario(model=sis, order=0.8), ("S", [2, 6, 12]), ("I", [1, 5]))
    assert found.labels.tolist() == [["S", "S", "S, I"], ["S", "S, I", "S, I"]]


def test_basins_say_why_not(monkeypatch):
    axes = ("x", np.linspace(1, 2, 30)), ("y", np.linspace(1, 2, 30))
    with pytest.raises(ValueError, match="only one"):
        hd.basins(hd.Scenario(model=ALLEE), *axes)
    with pytest.raises(ValueError, match="depend on t"):
        hd.basins(hd.Scenario(model=BRUSSELATOR + " + sin(t)"), *axes)
    monkeypatch.setattr(numerical_basins, "BUDGET", 0.1)
    with pytest.raises(ValueError, match="900 starts of this model are too much work"):
        hd.basins(hd.Scenario(model=RINGS, order=0.5), *axes)


@pytest.mark.parametrize(("b", "cycles"), [(1.9, False), (1.99, False), (2.02, True), (3, True)])
def test_cycles_on_both_sides_of_a_hopf_point(b, cycles):
    text = BRUSSELATOR.replace("4*x", f"{b + 1}*x").replace("3*x", f"{b}*x")
    found = outlook(hd.Scenario(model=text, order=1))
    assert found.label == (CYCLING if cycles else "x, y")
    if cycles:

        def field(t, u):
            return [1 - (b + 1) * u[0] + u[0] ** 2 * u[1], b * u[0] - u[0] ** 2 * u[1]]

        t = found.late.t
        x = solve_ivp(field, (0, t[-1]), [1.2, 2.8], "LSODA", t, rtol=1e-8, atol=1e-10).y[0]
        assert found.late["x"] == pytest.approx(x, abs=0.01)


@pytest.mark.parametrize(("text", "critical"), [(BRUSSELATOR, 2 / 3), (HUNTED, 0.830744)])
def test_the_order_ends_a_cycle_where_it_should(text, critical):
    below, above = (outlook(hd.Scenario(model=text, order=critical + d)) for d in (-0.005, 0.005))
    assert below.label in below.ends
    assert above.label == CYCLING
    assert f"Below order {critical:.3f}," in words(text)["detail"]


@pytest.mark.parametrize("counter", ["", "\nC(0)=0\nC'=1"])
def test_a_slowly_fading_spiral_is_no_cycle(counter):
    spiral = "x(0)=1\ny(0)=0\nx'=-0.001*x-y\ny'=x-0.001*y"
    assert outlook(hd.Scenario(model=spiral + counter, order=1)).label != CYCLING


def test_an_epidemic_ends_at_its_final_size():
    found = outlook(hd.Scenario(model=SIR, order=1))
    left = brentq(lambda s: s - 999 * np.exp(-3 * (1 - s / 1000)), 1, 300)
    assert (found.on_a_line, found.infection) == (True, False)
    assert found.ends[found.label] == pytest.approx([left, 0, 1000 - left], rel=1e-4)
    assert words(SIR)["r0"] == f"R0 = 3; {3 * left / 1000:.2f} where the run ends"


@pytest.mark.parametrize(
    ("text", "values", "part", "expected"),
    [
        (LATENT + COUNTER, {}, "headline", "Infection persists: 25 infected hosts, 62"),
        ("x(0)=1\nx'=-x\nC(0)=0\nC'=1", {"order": 0.7}, "detail", "That leaves out C, a tally"),
        (LATENT + COUNTER, {"a": 0.01}, "headline", "The infection dies out"),
        (BRUSSELATOR + "\nC(0)=0\nC'=x", {}, "headline", "x swings between 0.37 and 3.8"),
        (ALLEE, {"N": 21}, "headline", "rest at N = 100."),
        (ALLEE, {"N": 19}, "detail", "Other starts come to rest at N = 100."),
        ("x(0)=1\nx'=x^2", {}, "headline", "breaks down soon after month 0.9"),
        ("x(0)=1\nx'=x-1", {}, "headline", "sits on an unstable rest point"),
        ("owls", {}, "r0", "R0 = 8.3 for mice alone"),
        ("owls", {}, "detail", "among real mice the virus would be gone"),
        (
            "owls",
            {"transmission": 0.002},
            "detail",
            "of susceptible mice swings between 3.6 and 448",
        ),
        ("andes", {}, "r0", "R0 = 0.5 after day 60;"),
        ("andes", {"order": 0.9}, "detail", "the number of susceptible people is still drifting"),
        (LATENT, {"c": 2, "season_amplitude": 0.5}, "detail", "no hosts are left"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_the_words(text, values, part, expected):
    assert expected in words(text, **values)[part]


@pytest.mark.parametrize("order", [1, 0.7])
def test_remedies_are_where_r0_is_one(order):
    # R0 = (contact + pickup shedding / decay) capacity (birth - death - harvest) / birth
    found = remedies_by_name(hd.Scenario(model="ground", order=order))
    assert found.pop("contact") is None
    assert {name: one.threshold for name, one in found.items()} == pytest.approx(
        {
            "capacity": 100 / 2.2, "harvest": 0.4 - 1 / 5.5, "birth": 3.3 / 4.5,
            "death": 1 - 1 / 5.5, "pickup": 0.005, "shedding": 0.5, "decay": 4,
        },
        rel=1e-3,
    )  # fmt: skip


def test_a_remedy_in_a_cycle_follows_the_mean_number_of_mice():
    def lap(t, u):
        return u[0] - 100

    lap.direction = 1
    run = solve_ivp(owls_and_mice, (0, 150), [150, 20, 0], events=lap, rtol=1e-8)
    mean = np.diff(run.y_events[0][-2:, 2]) / np.diff(run.t_events[0][-2:])
    found = remedy(hd.Scenario(model="owls", order=1), "transmission")
    assert found.rough
    assert found.threshold == pytest.approx(1.5 / mean[0], rel=0.02)


def test_a_campaign_that_ends_is_no_remedy():
    assert remedy(hd.Scenario(model="ground", harvest_months=12), "harvest") is None
