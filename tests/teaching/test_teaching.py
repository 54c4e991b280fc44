import math
import re

import pytest

import hantadash as hd
from hantadash.analysis.long_run.outlook import outlook
from hantadash.language.built_in import GALLERY
from hantadash.outcomes import CYCLING
from hantadash.teaching.lessons import LESSONS
from hantadash.teaching.presets import PRESETS
from hantadash.web.panels.registry import TABS
from hantadash.web.state.links import salvage
from tests.teaching.expected import OUTCOMES, STEPS

PINNED = {"two-fates": ["E2"], "two-capacities": ["E1"], "four-harvests": ["E1", "E4", "E2"]}


# What each step of a lesson leads to: an outcome, or a run's status.
LEADS_TO = {
    "threshold": ["E3", "E1", "E3"],
    "memory": ["E5", "E4", "E2"],
    "dilution": ["E5", "E4", "E3"],
    "harvest": ["E5", "E4", "E2"],
    "two-fates": ["E2", "E3", "E2"],
    "schemes": ["diverged", "ok", "ok"],
    "people": ["E5", "E4", "E5"],
    "wet-year": ["E1", "E1", "E1"],
    "odds": ["E3", "E3", "E3"],
    "refuge": ["E3", "E3", "E3"],
    "waves": ["E3", "E3"],
    "cycle": [CYCLING, "S, I, owls", CYCLING],
    "own-model": ["S", "S", "S, I"],
}


@pytest.mark.parametrize("key", [key for key in PRESETS if key not in GALLERY])
def test_each_preset_opens_whole_and_ends_where_it_should(key):
    view, ignored = salvage([("preset", key)])
    assert ignored == []
    label, *state = OUTCOMES[key]
    assert (view.outlook.label.rests[0].code or view.outlook.label) == label
    assert view.outlook.ends.get(label, ())[: len(state)] == pytest.approx(state, abs=0.006)
    assert [outlook(pin.scenario).label for pin in view.pins] == PINNED.get(
        key, [label] * len(view.pins)
    )
    assert {run.status for _, run in [("", view.run), *view.pinned]} == {"ok"}
    (tab,) = [tab for tab in TABS if tab.name == view["tab"]]
    assert view["enlarge"] in ["", *(panel.name for panel in tab.panels)]


@pytest.mark.parametrize(("key", "number"), STEPS)
def test_each_step_leads_where_it_says_and_types_no_number(key, number):
    step = LESSONS[key].steps[number - 1]
    opening = [("lesson", key), ("lesson_step", number)]
    before, after = (
        salvage(pairs)[0] for pairs in (opening, [*opening, (step.control, step.target)])
    )
    assert (before.scenario, after.scenario) == (step.before, step.after)
    assert before.state != after.state
    assert LEADS_TO[key][number - 1] in (outlook(step.after).label, hd.simulate(step.after).status)
    for text in (step.predict, step.explain):
        assert not re.search(r"\d", re.sub(r"\{.*?\}|R\d", "", text))
        assert not re.search(r"nan|\{", step.filled(text))


def test_the_numbers_in_a_lesson_are_the_models():
    step = LESSONS["threshold"].steps[1]
    assert "R0 falls from 3 to 0.75: the 7.5 mice" in step.filled(step.explain)
    step = LESSONS["dilution"].steps[1]
    assert f"passes {30 / 49:.3f}, the infection goes, and 5.4 healthy" in step.filled(step.explain)


def test_the_numbers_in_a_lesson_on_a_typed_model_are_those_worked_by_hand():
    # At the rest point the owls and mice have the trace 0.2 and the determinant 0.2.
    calming = 2 / math.pi * math.acos(0.1 / math.sqrt(0.2))
    step = LESSONS["cycle"].steps[1]
    assert f"Below order {calming:.3f} " in step.filled(step.explain)
    assert "20 owls and 40 infected" in step.filled(step.explain)
    step = LESSONS["own-model"].steps[0]
    assert "above 3. Each infection is now shorter, so R0 falls from 4 to 0.8" in step.filled(
        step.explain
    )
