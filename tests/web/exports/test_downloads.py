import runpy
from urllib.parse import urlencode

import numpy as np
import pytest

import hantadash as hd
from hantadash.web.panels.registry import TABS
from tests.helpers.replies import rows_of
from tests.helpers.serving import wait_until

NASTY = '=1+"</b>\'\\"""; import os #'
STATE = {
    "model": "spillover", "months": "5", "order": "0.9", "samples": "256",
    "pin1": "model=basic&scheme=pece&months=2", "pin1_name": NASTY, "starts": "1_2_3_4_5",
}  # fmt: skip


def test_a_csv_has_every_digit_the_scenario_and_no_formula(visitor):
    text = visitor.export("csv", STATE, "series")
    head, *rows = rows_of(text)
    assert text.startswith("\ufeffrun,month,susceptible")
    assert {len(row) for row in rows} == {len(head)}
    run = hd.simulate(hd.Scenario.from_query(rows[0][head.index("scenario")]))
    live = np.array([row[1:7] for row in rows if row[0] == "live"], dtype=float)
    assert np.array_equal(live, np.column_stack([run.t, run.states]))
    assert rows[-1][0] == "'" + NASTY
    assert rows[-1][head.index("aliens")] == ""


WORDS_ONLY = ("editor", "model_equations", "language")


@pytest.mark.parametrize(
    "tab", [tab for tab in TABS if tab.name not in ("lessons", "data")], ids=lambda tab: tab.name
)
def test_every_panel_has_a_csv_and_the_script_gives_the_same_numbers(
    visitor, tab, tmp_path, monkeypatch
):
    state = STATE | {"tab": tab.name}
    script = visitor.export("script", state)
    assert "hantadash." not in script.replace("hantadash.csv", "")  # only public names
    (tmp_path / "view.py").write_text(script)
    monkeypatch.chdir(tmp_path)
    runpy.run_path("view.py")
    assert (tmp_path / "hantadash-series.html").exists()
    for panel in (p for p in tab.panels if p.name not in WORDS_ONLY):
        exported = [row[:-1] for row in rows_of(visitor.export("csv", state, panel.name))]
        assert len(exported) > 1
        if panel.recipe:
            assert rows_of((tmp_path / f"hantadash-{panel.name}.csv").read_text()) == exported


@pytest.mark.parametrize("panel", ["series", "phase", "compare"])
def test_no_two_runs_in_a_csv_share_a_name(visitor, panel):
    names = ["live", "Live", "start 2", "=a", "'=a", "live (2)"]
    state = {"months": "1", "starts": "1_2_3_0_0"}
    for slot, name in enumerate(names, 1):
        state |= {f"pin{slot}": f"months=1&capacity={slot}", f"pin{slot}_name": name}
    _, *rows = rows_of(visitor.export("csv", state, panel))
    firsts = [row[0] for row in rows if panel == "compare" or row[1] == "0.0"]
    assert len(firsts) == 7 + (panel == "phase")
    assert len({name.lower() for name in firsts}) == len(firsts)  # as a spreadsheet compares them


def test_a_csv_far_past_the_row_limit_says_so(visitor):
    run = {"model": "spillover", "scheme": "rk4", "order": "1", "months": "200", "step": "1e-4"}
    state = run | {f"pin{slot}": urlencode(run) for slot in range(1, 7)}

    def refusal():
        return visitor.post("export", kind="csv", state=state, panel="series").get("error")

    assert "14,000,007 rows; a download holds 250,000" in wait_until(refusal, 90)["message"]
