"""The Stability tab and the Overview's maps, for typed models."""

import pytest

import hantadash as hd
from hantadash.analysis.cost import detail_for
from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.progress import unwatched
from hantadash.figures.shared.film_encoding import pack
from hantadash.figures.shared.style import outcome_colour
from hantadash.inputs import InputError
from hantadash.outcomes import CYCLING
from hantadash.web.panels.registry import PANELS
from hantadash.web.panels.shared import mapping
from hantadash.web.replies.frames import component_json, key_of
from hantadash.web.state.links import read_view
from tests.helpers.cycling_models import BRUSSELATOR, PREY
from tests.helpers.texts import lines

MAPS = ("map", "competition_map", "harvest_map")
ALL = (*MAPS, "bifurcation", "equilibria", "thresholds", "eigenvalues")
SIS = """lambda = 0.2 "<b>Spread</b>"
scenario = 1
S(0) = 9 "<i>Well</i>"
I(0) = 1
S -> I: lambda * S * I
I -> S: scenario * I
infected: I"""
# With the panels that must say why they cannot serve it.
ODD = {
    "one state": ("r = 1\nx(0) = -1\nx' = -r - x", ["harvest_map"]),
    "no parameter": (PREY, MAPS),
    "no equilibrium": ("a = 1\nb = 1\nx(0) = 1\nx' = 1 + a^2 + b^2", []),
    "conserved sum": (SIS, []),
    "a line": (SIS.replace("I -> S", "R(0) = 0\nI -> R"), []),
    "time": ("a = 1\nb = 1\nx(0) = 1\nx' = sin(a*t) - b*x", ALL),
}


@pytest.fixture(autouse=True)
def coarse_maps(monkeypatch):
    def coarse(*given):
        return detail_for(*given)._replace(cells={"outcome": 24, "prevalence": 24, "r0": 12})

    monkeypatch.setattr(mapping, "detail_for", coarse)


def drawn(name, text, **state):
    panel, view = PANELS[name], read_view({"model": text, **state})
    panel.check(view.scenario)
    tasks = panel.tasks(view) if panel.tasks else []
    assert not any(task.quick for task in tasks)
    if panel.marks:
        panel.marks(view, view.lasting, view.equilibria)
    return panel.draw(view, *(task.function(*task.arguments, unwatched) for task in tasks))


@pytest.mark.parametrize("kind", ODD)
def test_each_panel_serves_an_odd_model_or_says_why_not(kind):
    text, lacking = ODD[kind]
    for name in ALL:
        if name in lacking:
            with pytest.raises(InputError, match="parameter|depend on t"):
                drawn(name, text)
        else:
            content = drawn(name, text)
            assert content.figure or content.reading
            assert "Spread</b>" not in str(content.figure) and "<i>" not in str(content.figure)
            assert "these maps" not in content.tip


def test_the_eigenvalues_are_complex_and_the_wedge_follows_the_order():
    content = drawn("eigenvalues", BRUSSELATOR, order="0.6")
    assert "±54°" in content.reading and "only below order 0.6667" in content.reading
    assert content.figure["data"][1]["name"] == "Rest with x and y: stable"
    assert content.figure["layout"]["yaxis"]["range"][1] > 3**0.5 / 2
    table = drawn("equilibria", PREY)
    assert "0.115 ± 0.421i" in str(table.body) and "can miss" in table.reading
    assert "0.830744" in str(drawn("thresholds", PREY).body)


def test_a_conserved_sum_makes_the_start_matter():
    assert drawn("thresholds", SIS, **{"p.S": "19"}).reading == "R0 is 4."
    assert "lambda = 0.05:" in str(drawn("bifurcation", SIS, **{"p.S": "19"}).body)
    views = [read_view({"model": SIS, "p.S": start}) for start in ("9", "19")]
    assert all(len({key_of(PANELS[name], view) for view in views}) == 2 for name in ALL)
    assert "whole line" in str(drawn("equilibria", ODD["a line"][0]).body)


@pytest.mark.parametrize("colour", ["prevalence", "r0"])
def test_a_colouring_needs_an_infection(colour):
    assert drawn("map", SIS, map_colour=colour).figure["data"][0]["showscale"]
    with pytest.raises(InputError, match="infected:"):
        drawn("map", BRUSSELATOR, map_colour=colour)


def test_films_follow_the_order():
    view = read_view({"model": BRUSSELATOR, "along_range": "0.5 to 4.5"})
    sweep = Sweep("order", [view.scenario.replace(order=q) for q in (2 / 3, 1)])
    films = {name: PANELS[name].film.draw(view, sweep) for name in ("map", "bifurcation")}
    assert pack(films, component_json)
    stars = films["bifurcation"]["figure"]["data"][-1]["x"].values
    assert stars == [[pytest.approx(b, abs=0.05)] for b in (3, 2)]
    fill = films["map"]["figure"]["data"][0]
    cycling = [colour for _, colour in fill["colorscale"][::2]].index(
        outcome_colour(CYCLING, view.scenario.model)
    )
    fewer, more = (fill["z"].values == cycling).sum(axis=(1, 2))
    assert 0 < fewer < more


def test_a_search_that_takes_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(mapping, "SEARCH_SECONDS", -1)
    for name in ("map", "bifurcation"):
        with pytest.raises(InputError, match="took over"):
            drawn(name, BRUSSELATOR)


def test_outcomes_differ_in_colour_and_the_infected_ones_are_warm():
    strains = lines(
        "S(0)=9; A(0)=1; B(0)=1; ->S: 1; S->: 0.1*S; S->A: S*A; S->B: 0.5*S*B; A->: A; B->: B;"
        "infected: A, B"
    )
    points = hd.equilibria(hd.Scenario(model=strains))
    colours = {p.label: outcome_colour(p.label, strains) for p in points}
    assert len({*colours.values()}) == len(colours) == 3
    assert all((c[1:3] > c[5:]) == (label != "S") for label, c in colours.items())
