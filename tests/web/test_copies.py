"""A copy of a published model shows what its original does."""

import json

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.long_run.outlook import outlook
from hantadash.figures.shared.style import outcome_colour
from hantadash.language.built_in import PUBLISHED
from hantadash.scenario import inputs_for, model_of, written
from hantadash.web.panels.registry import PANELS
from hantadash.web.replies.frames import component_json
from hantadash.web.replies.models import description, edit
from hantadash.web.state.links import read_view
from hantadash.words.outcomes import name_of
from hantadash.words.verdict import verdict
from tests.helpers.samples import random_scenario
from tests.helpers.texts import lines

FORCING = [{}, {}, {"season_amplitude": 0.5}, {"boom_factor": 3}, {"harvest_months": 20}]


def original(seed):
    s = random_scenario(seed, model=[*PUBLISHED][seed % 4], **FORCING[seed % 5])
    # Most of the sliders' range has no mice.
    return s.replace(death=s.death * s.birth / 3, harvest=s.harvest * s.birth / 4)


def copy_by_the_editor(scenario):
    changes = edit(scenario, model_of(scenario).text)["changes"]
    copy = read_view(written(scenario) | changes).scenario
    assert isinstance(copy.model, hd.Model)
    return copy


def edited(scenario):
    """With a change that has no effect, but that leaves it to the general methods."""
    model = hd.Model.from_text(model_of(scenario).text + "spare = 1\n")
    return hd.Scenario(
        **{n: vars(scenario).get(n, 1) for n in inputs_for(model)} | {"model": model}
    )


def regions(scenario, cells):
    axes = ("death", np.linspace(0.013, 1.9, cells)), ("capacity", np.linspace(1.7, 293, cells))
    model, labels = model_of(scenario), hd.stability_map(scenario, *axes).labels
    return [(str(name_of(one, model)), outcome_colour(one, model)) for one in labels.flat]


@pytest.mark.parametrize("seed", range(40))
def test_an_unedited_copy_has_the_same_verdict_and_regions(seed):
    s = original(seed)
    copy = copy_by_the_editor(s)
    assert verdict(copy, outlook(copy)) == verdict(s, outlook(s))
    assert regions(copy, 20) == regions(s, 20)


@pytest.mark.parametrize("seed", [seed for seed in range(30) if seed % 5 != 2])
def test_the_general_methods_give_the_same_headline_r0_and_regions(seed):
    s = original(seed).replace(infection_source="rodents")
    ours, theirs = (verdict(one, outlook(one)) for one in (edited(s), s))
    assert (ours.r0, ours.tone) == (theirs.r0, theirs.tone)
    assert ours.headline.partition(" after ")[0] == theirs.headline.partition(" after ")[0]
    assert regions(edited(s), 7) == regions(s, 7)


@pytest.mark.parametrize("key", PUBLISHED)
def test_the_panels_of_a_copy_say_the_same(visitor, key):
    s = hd.Scenario(model=key)
    for panel in ("welcome", "series", "phase", "compare", "thresholds", "equilibria", "map"):
        ours, theirs = (
            visitor.content(panel, **written(one)) for one in (copy_by_the_editor(s), s)
        )
        assert ours["reading"] == theirs["reading"], panel
        assert ours["body"] == theirs["body"], panel


def test_a_copy_keeps_its_folds_symbols_and_switches():
    copy = copy_by_the_editor(hd.Scenario())
    told = description(copy)
    own, (rates,) = (
        json.loads(json.dumps(told["controls"][part], default=component_json))
        for part in ("own", "folds")
    )
    names = [control["props"]["data-name"] for control in own]
    assert names == ["p.capacity", "p.harvest", "p.alien_on_mice", "p.mice_on_alien"]
    assert rates["props"]["children"][0]["props"]["children"] == "Rates"
    assert "All mice are born healthy." in str(rates)
    assert "bounds" in told["acting"].split(",")
    basic = hd.Scenario(model="basic")
    symbols = [description(s)["symbols"]["order"] for s in (basic, copy_by_the_editor(basic))]
    assert symbols[0] == symbols[1]
    assert read_view(written(copy))["sliders"] == read_view({})["sliders"]


def test_an_edit_of_a_models_own_default_moves_its_slider():
    text = "order = 0.9; months = 2000; x(0) = 1; x' = -x"
    s = hd.Scenario(model=lines(text), order=0.5, months=7)
    changes = edit(s, lines(text.replace("0.9", "0.8")).text)["changes"]
    assert (changes["order"], "months" in changes) == ("0.8", False)
    told = description(s)
    assert (told["defaults"]["order"], told["defaults"]["months"]) == ("0.9", "2000")
    assert float(told["sliders"]["months"]["max"]) >= 2000


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("", "the hosts are taken to be S and I. With no “stays:” line, G is taken to stay put"),
        ("stays:", "the hosts are taken to be S and I."),
        ("hosts: S, I; stays: G", None),
    ],
)
def test_the_model_tab_shows_what_was_guessed(more, words):
    text = f"S(0)=9; I(0)=1; G(0)=0; S->I: S*G; I->: I; ->G: I; G->: G; infected: I, G; {more}"
    said = PANELS["editor"].draw(read_view({"model": lines(text)})).body.children
    assert words in said if words else "With no" not in said
    assert ("stays:" in said) == (not more)
