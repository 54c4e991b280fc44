"""`hosts:` and `stays:`, and the guesses without them."""

import random
import re

import numpy as np
import pytest

import hantadash as hd
from hantadash.language.built_in import GALLERY, PUBLISHED
from tests.helpers.texts import SIR, lines

SHIPPED = PUBLISHED | GALLERY
VECTOR = """a=0.3; Sh(0)=990; Ih(0)=10; Sv(0)=2000; Iv(0)=0; H=Sh+Ih; Sh->Ih: a*0.5*Iv*Sh/H
Ih->Sh: 0.05*Ih; ->Sv: 0.1*(Sv+Iv); Sv->Iv: a*0.5*Sv*Ih/H; Sv->: 0.1*Sv; Iv->: 0.1*Iv
infected: Ih, Iv"""
TWO_AGES = """g=0.1; S1(0)=9; I1(0)=1; S2(0)=9; I2(0)=1; S1->I1: 0.1*S1*(I1+I2)
S2->I2: 0.2*S2*(I1+I2); I1->S1: g*I1; I2->S2: g*I2; infected: I1, I2"""
MICE = "S(0)=9; I(0)=1; ->S: S+I; S->I: S*I; S->: S; I->: I; infected: I"


def states_of(model):
    return [population.states for population in model.populations]


@pytest.mark.parametrize("key", SHIPPED)
def test_the_guesses_agree_with_what_each_model_says_in_any_order_of_flows(key):
    said, rng = SHIPPED[key], random.Random(key)
    kept = re.sub("(?m)^(hosts|stays):.*", "", said.text).split("\n")
    for _ in range(5):
        flows = [line for line in kept if "->" in line]
        rng.shuffle(flows)
        guessed = lines("\n".join([line for line in kept if "->" not in line] + flows))
        assert (states_of(guessed), guessed.stays) == (states_of(said), said.stays)
    assert (said.guessed, guessed.guessed) == (set(), {"hosts", "stays"})
    assert said.word == ("people" if key == "andes" else "mice")
    assert not [words for _, words in said.notes if "plotted" not in words]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (VECTOR, [("Sh", "Ih"), ("Sv", "Iv")]),
        (VECTOR.replace("0.1*(Sv+Iv)", "200"), [("Sh", "Ih"), ("Sv", "Iv")]),
        (TWO_AGES, [("S1", "I1", "S2", "I2")]),
        (TWO_AGES.replace("g*", "0.1*"), [("S1", "I1", "S2", "I2")]),
        *(
            (f"C(0)=0; {SIR.replace(*edit)}", [("S", "I", "R")])
            for edit in [("-> I:", "-> I + C:"), ("-> I:", "-> C + I:"), ("-> R:", "-> C + R:")]
        ),
        (
            f"{MICE}; R(0)=0; G(0)=0; I->G+R: I; ->G: I; G->: G; R->: R".replace(
                "infected: I", "infected: I, G"
            ),
            [("S", "I", "R")],
        ),
        (f"{MICE}; D(0)=0; I->D: I; S->D: S", [("S", "I")]),
        ("x(0)=1; x' = -x", []),
    ],
)
def test_a_guess_neither_splits_a_population_nor_joins_two(text, expected):
    assert states_of(lines(text)) == expected


def test_a_counter_beside_a_flow_leaves_the_total_alone():
    model = lines(f"{SIR.replace('-> I:', '-> I + C:')}; C(0) = 0")
    run = hd.simulate(hd.Scenario(model=model, order=1))
    assert run["total"] == pytest.approx(1000)
    assert run["prevalence"][0] == pytest.approx(0.001)
    assert run["C"] == pytest.approx(999 - run["S"], abs=1e-3)


@pytest.mark.parametrize("first", [0, 1])
def test_total_and_prevalence_speak_of_the_first_population(first):
    named = ['hosts: Sh, Ih "people"', 'hosts: Iv, Sv "mosquitoes"']
    model = lines(f"{VECTOR}; {named[first]}; {named[1 - first]}")
    run = hd.simulate(hd.Scenario(model=model), [0, 20])
    assert model.word == ["people", "mosquitoes"][first]
    assert run["total"] == pytest.approx([1000, 2000][first])
    assert run["prevalence"] == pytest.approx(run[["Ih", "Iv"][first]] / run["total"])


def test_a_state_with_no_way_out_brings_a_note_until_hosts_are_named():
    fatal = f"{SIR}; D(0) = 0; I -> D: 0.01 * I"
    ((line, words),) = lines(fatal).notes
    assert (line, words[:2], "hosts:" in words) == (7, "D ", True)
    named = lines(f"{fatal}; hosts: S, I, R")
    run = hd.simulate(hd.Scenario(model=named), [50])
    assert (named.notes, run["total"]) == ([], pytest.approx(1000 - run["D"]))


@pytest.mark.parametrize(
    ("more", "staying"),
    [
        ('Q(0)=1 "Ground squirrels"; ->Q: Q*(1-Q)', ()),
        ('Q(0)=1 "Ground squirrels"; ->Q: 1; Q->: Q', ()),
        ('Q(0)=1 "Rats near people"; ->Q: Q*(1-Q)', ()),
        ('Q(0)=1 "Human-biting fleas"; ->Q: Q*(1-Q)', ()),
        ('Q(0)=1 "Soil"; ->Q: Q*(1-Q)', ("Q",)),
        ('Q(0)=1 "Virus in the ground"; ->Q: I; Q->: Q', ("Q",)),
        ('Q(0)=1 "Soiled spots"; ->Q: I; Q->: Q', ("Q",)),
        ('P(0)=1 "Healthy people"; Q(0)=0 "Ill"; P->Q: P*I', ("P", "Q")),
        ('P(0)=1 "People"; Q(0)=0 "Ill"; P\' = -2*P*I; Q\' = I*P*2 - Q', ("P", "Q")),
        ('Q(0)=1 "Soil"; stays:', ()),
        ("Q(0)=1; stays: Q, S", ("S", "Q")),
    ],
)
def test_what_stays_put(more, staying):
    assert lines(f"{MICE}; {more}").stays == staying


def test_only_what_moves_spreads_over_a_land():
    text = 'A(0)=0 "Ground squirrels"; B(0)=0; A->: 0*A; B->: 0*B; stays: B; order = 1'
    wave = 1 + np.cos(np.pi * (np.arange(32) + 0.5) / 32)
    scenario = hd.Scenario(model=lines(text), months=50)
    found = hd.spread(scenario, start={"A": wave, "B": wave}, times=[50])
    fading = np.exp(-50 * 4 * np.sin(np.pi / 64) ** 2)
    assert found["A"][0] == pytest.approx(1 + fading * (wave - 1), abs=3e-3)
    assert found["B"][0] == pytest.approx(wave)
    assert len(repr(found).splitlines()) <= 5 and len(repr(found)) < 400
