"""The Schemes tab for typed models."""

import json

import pytest

import hantadash as hd
from hantadash.analysis.convergence.orders import convergence, expected_order
from hantadash.analysis.convergence.step_limits import step_table
from hantadash.analysis.progress import unwatched
from hantadash.scenario import model_of
from hantadash.web.panels.schemes.tab import TAB
from hantadash.web.state.links import read_view
from tests.helpers.samples import BASIC_PAPER

COOLING = (
    "theta = 1\nx(0) = -2 \"<b>Chill\"\ny(0) = -1\nx' = -theta * (x + 1)\ny' = x - y\ntime: days"
)
CIRCLING = "x(0) = 1\ny(0) = 0\nx' = x - y - x * (x^2 + y^2)\ny' = x + y - y * (x^2 + y^2)"


def typed(text, **values):
    return hd.Scenario(model=hd.Model.from_text(text), **values)


def verdicts(scenario):
    return {name: [cell.verdict for cell in row] for name, row in step_table(scenario).items()}


@pytest.mark.parametrize(
    ("scheme", "order", "theory"),
    [("pece", 0.6, 1.6), ("theta", 1, 2), ("nim", 0.9, 1), ("rk4", 1, 4)],
)
def test_orders_are_measured_where_every_state_is_negative(scheme, order, theory):
    s = typed(COOLING, order=order, months=5, scheme=scheme)
    assert expected_order(s) == pytest.approx(theory)
    assert convergence(s, [scheme])[scheme].order == pytest.approx(theory, abs=0.1)


def test_a_typed_copy_has_the_step_table_of_the_built_in_model_without_nsfd():
    # A typed model's run can fail in other ways than Newton's.
    expected = {
        name: [verdict.removeprefix("Newton ") for verdict in row]
        for name, row in verdicts(BASIC_PAPER).items()
        if "nsfd" not in name
    }
    assert verdicts(BASIC_PAPER.replace(model=model_of(BASIC_PAPER))) == expected


def test_a_cycle_is_judged_by_its_range_and_not_by_its_phase():
    table = verdicts(typed(CIRCLING, order=1))
    assert table["theta-explicit"][0] == table["pece"][1] == "converges"
    assert table["theta-implicit"][3] != "converges"


def test_no_scheme_is_blamed_for_a_model_that_blows_up():
    with pytest.raises(ValueError, match="no long run to converge to. x blows up at month 1"):
        step_table(typed("x(0) = 1\nx' = x^2", order=1))


def test_the_panels_speak_of_the_model():
    view, drawn = read_view({"model": COOLING, "months": "5", "order": "0.8"}), {}
    for panel in TAB.panels:
        if panel.name not in ("timings", "cost", "step_table"):
            tasks = panel.tasks(view) if panel.tasks else []
            assert not any(task.quick for task in tasks)
            results = [task.function(*task.arguments, unwatched) for task in tasks]
            drawn[panel.name] = panel.draw(view, *results)
            if panel.recipe:
                function, arguments, chart = panel.recipe(view)
                assert {chart.x, *chart.ys} <= function(*arguments).keys()
    for name, content in drawn.items():
        shown = content.reading + json.dumps(content.figure, default=str)
        assert "month" not in shown.lower(), name
        assert "<b>Chill" not in shown
    for name in ("scheme_series", "formulas"):
        assert "The NSFD schemes are left out: they are built on" in drawn[name].reading
    assert "12 days ago" in drawn["memory"].reading
    low, high = drawn["scheme_series"].figure["layout"]["yaxis"]["range"]
    assert low <= -2 < -1 <= high
