"""What the panels claim about plans, rankings, schemes and species."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq

import hantadash as hd
from hantadash.schemes.catalogue import METHODS
from hantadash.web.panels.registry import PANELS
from tests.helpers import independent
from tests.helpers.replies import curve, parts_of, values

PEOPLE = r"people|human|vaccin|spillover|protection|recovery"
COMPETITOR = r"competit|alien|species|two fates|\bR[123]\b|\bE[245]\b|alpha z"
LACKS = {"basic": f"{PEOPLE}|{COMPETITOR}", "biodiversity": rf"{PEOPLE}|\bR3\b", "logistic": PEOPLE}
LACKS["spillover"] = r"\bR3\b"
# These teach all four models, whichever is chosen.
GENERAL = ("guide", "lessons", "glossary")


@pytest.mark.parametrize("model", LACKS)
@pytest.mark.parametrize("panel", [name for name in PANELS if name not in GENERAL])
def test_no_panel_cites_a_threshold_or_species_that_the_model_lacks(visitor, panel, model):
    state = {"model": model, "months": "12", "samples": "256", "pin1": "model=basic"}
    variants = {"map": [{"map_colour": "r0"}], "bifurcation": [{"along": "capacity"}]}
    shown = [visitor.content(panel, **state, **more) for more in [{}, *variants.get(panel, [])]]
    if PANELS[panel].marks:
        shown.append(visitor.frame(panel, **state)["panels"][panel]["marks"])
    packed = {(shown[0]["movie"] or {}).get(name) for name in ("frames", "ground")}
    texts = {part for part in parts_of(shown) if isinstance(part, str)} - packed
    hits = {text for text in texts if re.search(LACKS[model], text, re.IGNORECASE)}
    # A button's values are JSON that no one reads, and an "Open" button leads to another model.
    assert [text for text in hits if not text.startswith(("{", "Open "))] == []


@pytest.mark.parametrize(
    "state", [{"months": 30}, {"order": 0.5, "months": 10}, {"months": 24, "season_amplitude": 0.5}]
)
def test_a_plan_says_how_far_it_cuts_the_mice(visitor, state):
    s = hd.Scenario(**state)
    plan = hd.optimal_control(s)

    def in_force(t):
        return {
            "harvest": np.interp(t, plan.run.t, plan.controls["harvest"]),
            "capacity": s.capacity * (1 + s.season_amplitude * np.cos(np.pi * t / 6)),
        }

    fewest = independent.product_trapezoid(s, plan.run.t, in_force)[:, :2].sum(axis=1).min()
    for panel in ("schedules", "controlled"):
        reading = visitor.content(panel, **state)["reading"]
        said = re.search(r"the mice fall from 17 to (\S+) at their lowest", reading)[1]
        assert float(said) == pytest.approx(fewest, rel=0.05)
        assert ("real ones would be gone" in reading) == (fewest < 1)
    strategies = visitor.content("strategies", **state)
    assert {"Fewest mice", said} <= {p for p in parts_of(strategies["body"]) if isinstance(p, str)}


def test_a_plan_that_spares_the_mice_claims_no_cut(visitor):
    state = {"model": "spillover", "months": "5", "controls": "vaccination"}
    assert "mice fall" not in visitor.content("schedules", **state)["reading"]


@pytest.mark.parametrize(
    ("state", "words"),
    [
        ({}, "harvest does best"),
        ({"weight_susceptible": 0, "weight_infected": 0, "weight_infected_humans": 0}, "No single"),
        ({"controls": "harvest"}, "Only harvest is chosen"),
    ],
)
def test_a_control_does_best_only_if_it_beats_another(visitor, state, words):
    reading = visitor.content("strategies", model="spillover", months=5, **state)["reading"]
    assert words in reading
    assert ("does best" in reading) == (not state)


def test_two_controls_of_equal_cost_tie(visitor):
    s, weights = hd.Scenario(model="spillover", months=5), {"infected_humans": 0.25}
    trapping = hd.optimal_control(s, weights, {"harvest": 0.11}).cost
    price = brentq(
        lambda cost: hd.optimal_control(s, weights, {"vaccination": cost}).cost - trapping, 1e-3, 9
    )
    state = {"weight_susceptible": 0, "weight_infected": 0, "cost_vaccination": price}
    reading = visitor.content("strategies", model="spillover", months=5, **state)["reading"]
    assert "vaccination and harvest do about equally well" in reading


@pytest.mark.parametrize(
    ("infected", "words"),
    [("0 to 10", "No input clearly leads"), ("0 to 30", "Infected mice matters most")],
)
def test_an_input_matters_most_only_clear_of_the_others(visitor, infected, words):
    # The mice only fall, so their peak is x0 + y0, and equal ranges matter equally.
    state = {"model": "basic", "death": 2, "months": 1, "statistic": "peak", "output": "total"}
    state |= {"vary": "susceptible,infected", "range_susceptible": "0 to 10", "samples": "256"}
    assert words in visitor.content("indices", range_infected=infected, **state)["reading"]


@pytest.mark.parametrize("panel", ["indices", "fan", "sweep"])
def test_a_coarse_step_is_flagged_on_every_sensitivity_panel(visitor, panel):
    state = {"months": 10, "samples": "256", "statistic": "peak", "vary": "order,capacity"}
    coarse = visitor.content(panel, scheme="theta-implicit", step=1, **state)
    assert coarse["warning"]
    assert "Shorten the step" in coarse["reading"]
    assert "matters most" not in coarse["reading"]
    assert not visitor.content(panel, scheme="pece", step=0.005, **state)["warning"]


def test_the_adjoint_plot_starts_at_the_cost_of_one_more_mouse(visitor):
    state = visitor.post("open", query="preset=control-with-memory")["state"]
    drawn = values(curve(visitor.content("adjoints", **state), "Susceptible")["y"])
    assert drawn[0] == pytest.approx(1.327, abs=1e-3)


def test_implicit_nsfd_is_not_said_to_work_at_any_step():
    s = hd.Scenario(model="basic", order=1, susceptible=1, infected=0.5, scheme="nsfd-implicit")
    assert hd.simulate(s.replace(step=1)).states[-1] == pytest.approx([10, 30])
    assert hd.simulate(s.replace(step=100)).states[-1] == pytest.approx([0, 0], abs=1e-6)
    assert "wrong equilibrium" in METHODS["nsfd-implicit"].use
