"""The Overview's story and diagram, and sentences that name a state."""

import numpy as np
import pytest

import hantadash as hd
from hantadash.figures.flows.diagram import amounts, amounts_of_each
from hantadash.language.built_in import GALLERY, PUBLISHED
from hantadash.teaching.stories import story_of
from hantadash.words.runs import course
from tests.helpers import independent

UNLABELLED = "S(0) = 9\nI(0) = 1\nS -> I: 0.1 * S * I\nI -> : 0.2 * I"


def test_each_model_that_ships_has_a_story_of_its_own_animals():
    told = {key: story_of(hd.Scenario(model=key)) for key in (*PUBLISHED, *GALLERY)}
    assert all(text.startswith("A virus ") and text.count(".") == 1 for text in told.values())
    with_competitor = {key for key, text in told.items() if "competitor" in text}
    assert with_competitor == {"biodiversity", "logistic", "spillover"}
    assert [key for key, text in told.items() if "mice" not in text] == ["andes"]
    assert "and back" in story_of(hd.Scenario(model="spillover", infection_source="humans"))
    assert "nothing as carrying a virus" in story_of(hd.Scenario(model=UNLABELLED))


def test_the_diagram_has_the_end_of_the_run(visitor):
    s = hd.Scenario(model="basic", order=1, months=3)
    x, y = hd.simulate(s).states[-1]
    words = visitor.content("welcome", model="basic", order="1", months="3")["diagram"]["words"]
    told = dict(part.split(": ") for part in words.removeprefix("At month 3. ")[:-1].split("; "))
    gain = float(told["From Susceptible mice to Infected mice"])
    assert float(told["Infected mice"]) == pytest.approx(y, rel=5e-3)
    assert gain - float(told["Out of Infected mice"]) == pytest.approx(
        independent.field(s, [x, y])[1], abs=0.1
    )


@pytest.mark.parametrize(
    ("model", "name"), [("logistic", "season_amplitude"), ("andes", "isolation_day")]
)
def test_a_film_has_the_flows_of_each_scenario(model, name):
    scenarios = [hd.Scenario(model=model, **{name: value}) for value in (0, 0.4, 0.8)]
    t, states = np.array([0.1, 0.2, 0.9]), np.full((3, 4), 7.0)
    together = amounts_of_each(scenarios, t, states).rates
    for at, s in enumerate(scenarios):
        alone = amounts(s, t, states).rates
        assert [r[at] for r in together.values()] == pytest.approx([r[at] for r in alone.values()])


@pytest.mark.parametrize(
    ("model", "subject"),
    [
        ("ground", "Infected mice go"),
        (f"{UNLABELLED}\ninfected: I", "Infected hosts peak"),
        ("I(0) = 1\nI' = -I", "The state I goes"),
        ("x(0) = 1\nx' = -x", "x goes"),
    ],
    ids=["labelled", "infected", "bare", "symbol"],
)
def test_a_state_named_i_is_no_pronoun(model, subject):
    assert course(hd.simulate(hd.Scenario(model=model))).startswith(subject)
