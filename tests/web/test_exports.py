import csv
import io
import runpy

import numpy as np
import pytest

import hantadash as hd
from hantadash.web.panels.registry import TABS

NASTY = '=1+"</b>\'\\"""; import os #'
STATE = {
    "model": "spillover", "months": "5", "order": "0.9", "samples": "256",
    "pin1": "model=basic&scheme=pece&months=2", "pin1_name": NASTY, "starts": "1_2_3_4_5",
}  # fmt: skip


def rows_of(text):
    return list(csv.reader(io.StringIO(text.removeprefix("\ufeff"))))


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
    for panel in tab.panels:
        exported = [row[:-1] for row in rows_of(visitor.export("csv", state, panel.name))]
        assert len(exported) > 1
        if panel.recipe:
            assert rows_of((tmp_path / f"hantadash-{panel.name}.csv").read_text()) == exported
