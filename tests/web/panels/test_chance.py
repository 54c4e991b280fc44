from base64 import b64decode

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import stats

import hantadash as hd
from hantadash.analysis.progress import unwatched
from hantadash.web.panels.chance.tab import TAB
from hantadash.web.state.links import read_view, salvage
from hantadash.words.chance import how_many
from hantadash.words.verdict import verdict
from tests.helpers.texts import HUNTED

PANELS = {panel.name: panel for panel in TAB.panels}


def preset(key, **changes):
    return salvage([("preset", key), *changes.items()])[0]


def drawn(view, name, stage=-1):
    task = PANELS[name].tasks(view)[stage]
    return PANELS[name].draw(view, task.function(*task.arguments, unwatched))


def test_the_papers_case_reads_as_the_master_equation_has_it():
    reading = drawn(preset("whole-mice", runs=10_000), "gone").reading
    assert reading.startswith("In 91 of 100 runs the virus is gone within 5 years, though R0 is 2.")


def test_a_draft_holds_the_first_of_the_same_runs():
    view = preset("whole-mice")
    draft, whole = drawn(view, "rolls", 0), drawn(view, "rolls")
    assert (draft.badge, whole.badge) == ("First 96 runs", "1,000 runs")
    assert draft.figure["data"][2] == whole.figure["data"][2]
    assert (
        drawn(preset("whole-mice", seed=2), "rolls", 0).figure["data"][2] != whole.figure["data"][2]
    )


@pytest.mark.parametrize(
    ("share", "runs", "words"),
    [
        (0.997, 1000, "997 of 1,000"),
        (0, 500, "none of 500"),
        (1, 500, "all 500"),
        (0.5, 8, "4 of 8"),
    ],
)
def test_a_share_is_not_rounded_to_none_or_to_all(share, runs, words):
    assert how_many(share, runs) == f"{words} runs"


def test_one_case_dies_out_as_a_branching_process_does():
    """With R0 = 2, half the chains fail. With isolation R0 = 1/2, and a chain has 1 new case."""
    free, isolated = (
        hd.chance(preset(key).scenario, 4000, times=[365])
        for key in ("one-case", "one-case-isolated")
    )
    assert stats.binomtest(int((free.cases < 25).sum()), 4000, 0.505).pvalue > 1e-3
    assert isolated.cases.mean() == pytest.approx(1, abs=0.15)
    assert (
        f"the mean {isolated.cases[:1000].mean():.3g}"
        in drawn(preset("one-case-isolated"), "cases").reading
    )


def test_the_chance_along_a_parameter_stands_beside_the_smooth_threshold():
    view = preset("whole-mice", odds_range="4 to 84", runs=200)
    content, (function, arguments, _) = drawn(view, "odds"), PANELS["odds"].recipe(view)
    assert go.Figure(content.figure).data[0].name == "The smooth model keeps the virus"
    assert np.frombuffer(b64decode(content.figure["data"][0]["x"]["bdata"]), "f4")[
        :2
    ] == pytest.approx([20, 84], abs=0.01)
    assert content.reading.endswith("The smooth model's fate changes at 20.")
    gone = function(*arguments)["infection_gone"]
    assert f"goes from 100\u202f% to {100 * gone[-1]:.2g}\u202f%" in content.reading


def test_where_there_are_two_fates_each_has_its_share():
    view = read_view(
        {"order": 1, "alien_on_mice": 1.3, "mice_on_alien": 1.3, "aliens": 7, "runs": 300}
    )
    last = hd.chance(view.scenario, 300, times=[100]).states[:, 0] > 0
    alone, infected = (
        (~last[:, :2].any(axis=1) & last[:, 2]).mean(),
        (last[:, 1] & ~last[:, 2]).mean(),
    )
    assert 0.1 < alone < 0.9
    assert drawn(view, "left").reading.endswith(
        f"“competitor alone” in {round(100 * alone)} of 100 runs and "
        f"“infection, no competitor” in {round(100 * infected)} of 100 runs."
    )


def test_the_page_says_what_it_rounded_and_what_memory_does_to_the_mean():
    reading = drawn(preset("whole-mice", infected=2.6, order=0.8, runs=50), "rolls").reading
    assert reading.startswith("The start is rounded to whole numbers: Infected mice from 2.6 to 3.")
    assert reading.endswith("the mean follows the smooth run only if the model is linear.")


def test_runs_that_were_cut_short_are_counted_on_the_page(monkeypatch):
    monkeypatch.setattr("hantadash.analysis.stochastic.summaries.PAGE_BUDGET", 1e5)
    view = read_view({"model": "X(0) = 1\nX -> 2 X: X^2\nX -> : 3 * X", "order": 1, "runs": 100})
    for name in ("rolls", "gone", "ends", "left"):
        content = drawn(view, name)
        assert content.warning and "cut short" in content.badge


def test_a_model_without_flows_is_told_why():
    assert "Line 3: u is given by an equation" in PANELS["gone"].lacks(
        read_view({"model": HUNTED}).scenario
    )


def test_only_the_note_on_a_fraction_of_a_mouse_offers_the_odds():
    views = [read_view({"model": "basic", "capacity": capacity}) for capacity in (25.5, 100)]
    found = [verdict(view.scenario, view.outlook)._asdict() for view in views]
    assert [(words["odds"], "less than one mouse" in words["detail"]) for words in found] == [
        ("1", True),
        ("", False),
    ]
