import json

import pytest

from hantadash.web.panels.registry import PANELS
from hantadash.web.state.links import read_view, salvage
from tests.helpers.texts import BRUSSELATOR


def shown(panel, **state):
    """What its first task gives."""
    view = read_view(state)
    PANELS[panel].check(view.scenario)
    task = PANELS[panel].tasks(view)[0]
    assert not task.quick
    result = task.function(*task.arguments, lambda _: None)
    content = PANELS[panel].draw(view, result)
    return content, f"{content.reading} {content.body}", PANELS[panel].table(view, result)


@pytest.mark.parametrize("colour", ["outcome", "time"])
def test_basins_of_any_two_states(colour):
    content, text, table = shown("basins", model="ground", basin_x="p.G", basin_colour=colour)
    assert "99\u202f% end in “Infection persists”" in text
    assert "Only starts along an edge end in “Healthy mice”." in text
    assert list(table)[:3] == ["G", "I", "outcome"]
    assert "Soiled spots" in json.dumps(content.figure["layout"], default=str)
    assert PANELS["basins"].click(read_view({"model": "ground"}), 3, 4) == {"p.S": "3", "p.I": "4"}


def test_remedies_set_the_models_own_parameters():
    _, text, table = shown("remedies", model="ground", harvest_months="12")
    assert "Raise above 4. At 4.1, it falls below one infected mouse" in text
    assert "p.decay" in text
    assert "None was found from 0 to 0.1." in text
    assert table["parameter"][1:3] == ["harvest", "harvest"]
    assert "already ends" in shown("remedies", model="andes")[1]


def test_a_remedy_at_the_end_of_its_range():
    text = "a = 1\nI(0) = 0\n-> I: a\nI -> : I\ninfected: I"
    assert "Lower it all the way to 0." in shown("remedies", model=text)[1]


@pytest.mark.parametrize(
    ("panel", "reason"), [("remedies", "infected: I"), ("schedules", "published models")]
)
def test_a_panel_says_why_it_cannot_serve(panel, reason):
    with pytest.raises(ValueError, match=reason):
        shown(panel, model=BRUSSELATOR)


def test_a_lesson_moves_a_typed_models_slider():
    view, ignored = salvage([("lesson", "own-model")])
    assert (ignored, view["tab"]) == ([], "model")
    assert "recovery" in view["sliders"]
    assert "set “Recovery”" in str(PANELS["guide"].draw(view).body)
    after, _ = salvage([("lesson", "own-model"), ("explained", "1"), ("p.recovery", "4")])
    assert "R0 falls from 4 to 0.8" in (text := str(PANELS["guide"].draw(after).body))
    assert "have moved" not in text
