"""Where an analysis cannot serve a model, the page and Python give the same reason."""

import pytest

import hantadash as hd
from hantadash.scenario import written
from hantadash.web.panels.registry import PANELS
from hantadash.web.replies.frames import fetch
from hantadash.web.state.links import read_view
from tests.helpers.texts import BRUSSELATOR, SIR

IN_TIME = "a = 1\nb = 1\nx(0) = 1\ny(0) = 1\n-> x: a * (1 + sin(t))\nx -> y: b * x\ny -> : y"
ONE_STATE = "a = 1\nx(0) = 1\nx -> : a * x"
AXES = ("x", [1, 2]), ("y", [1, 2])


@pytest.mark.parametrize(
    ("panel", "text", "call", "cause"),
    [
        ("equilibria", IN_TIME, hd.equilibria, "depend on t"),
        ("map", IN_TIME, lambda s: hd.stability_map(s, ("a", [1]), ("b", [1])), "depend on t"),
        ("bifurcation", IN_TIME, lambda s: hd.bifurcations(s, "a", 1, 2), "depend on t"),
        ("basins", IN_TIME, lambda s: hd.basins(s, *AXES), "depend on t"),
        ("basins", ONE_STATE, lambda s: hd.basins(s, *AXES), "only one"),
        ("rolls", BRUSSELATOR, hd.chance, "Line 3: x is given by an equation"),
        ("odds", "x(0) = 4\nx -> 0.5 x: x", hd.chance, "Line 2: this flow moves a fraction"),
        ("cases", BRUSSELATOR, hd.chance, "Write its changes as flows"),
        ("schedules", SIR, hd.optimal_control, "published models"),
    ],
)
def test_the_page_and_python_decline_alike(panel, text, call, cause):
    scenario = hd.Scenario(model=text)
    with pytest.raises(ValueError, match=cause) as refusal:
        call(scenario)
    shown = fetch(PANELS[panel], read_view(written(scenario)), None, None)
    assert shown["content"]["reading"] == str(refusal.value)
