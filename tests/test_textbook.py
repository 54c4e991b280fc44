"""Textbook models, typed in several ways, against their closed forms.

`UPDATE_SNAPSHOTS=1` rewrites what the page says of them, in `web/snapshots/textbook.md`.
"""

import os
import re
from pathlib import Path

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.long_run.outlook import outlook
from hantadash.web.panels.registry import PANELS
from hantadash.web.state.links import read_view
from hantadash.words.verdict import verdict
from tests.helpers.textbook import CASES, SIZES, WAYS

SNAPSHOT = Path(__file__).parent / "web" / "snapshots" / "textbook.md"


def typed(name, way, **values):
    return hd.Scenario(model=hd.Model.from_text(WAYS[way](CASES[name].text)), **values)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", CASES)
def test_r0_and_the_end_of_the_run(name, way):
    case, s, size = CASES[name], typed(name, way, order=1), SIZES.get(way, 1000)
    assert hd.thresholds(s).get("R0") == (case.r0 and pytest.approx(case.r0, rel=1e-5))
    places, shares = [*map(s.model.states.index, case.end)], [*case.end.values()]
    expected, found = pytest.approx(shares, rel=2e-4, abs=1e-9), outlook(s)
    assert np.array(found.ends[found.label])[places] / size == expected
    attracting = [p.state[places] / size for p in hd.equilibria(s) if p.stability != "unstable"]
    assert expected in attracting


@pytest.mark.parametrize("way", ["flows", "equations in fractions", "a tally of deaths"])
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.threshold])
def test_the_threshold(name, way):
    *span, value = CASES[name].threshold
    points = hd.bifurcations(typed(name, way, order=1), *span).points
    assert [(p.value, p.name) for p in points] == [(pytest.approx(value, 1e-5), "transcritical")]


@pytest.mark.parametrize("order", [1, 0.98, 0.6])
@pytest.mark.parametrize("name", CASES)
def test_the_verdict_does_not_depend_on_the_way_of_typing(name, order):
    def said(way):
        s = typed(name, way, order=order)
        return verdict(s, outlook(s))

    usual = said("flows")
    assert not usual.headline.startswith("Undecided")
    for way in ("equations", "a counter", "a tally of deaths", "equations with a tally"):
        other = said(way)
        assert (other.headline, other.r0, other.tone) == (usual.headline, usual.r0, usual.tone), way
    assert {(one.r0, one.tone) for one in map(said, SIZES)} == {(usual.r0, usual.tone)}


def test_the_page_says_what_it_said():
    parts = []
    for name, case in CASES.items():
        view = read_view({"model": WAYS["flows"](case.text), "order": "1"})
        said = verdict(view.scenario, view.outlook)
        readings = (PANELS[panel].draw(view).reading for panel in ("thresholds", "equilibria"))
        parts.append("\n".join([f"## {name}", *filter(None, said[:3]), *readings]))
    text = re.sub(r"\b\d[\d.]*e-\d+", "(small)", "\n\n".join(parts)) + "\n"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        SNAPSHOT.write_text(text, encoding="utf-8")
    assert text == SNAPSHOT.read_text(encoding="utf-8")
