import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest

import hantadash as hd
from tests.helpers.samples import random_scenario


@pytest.mark.parametrize(
    "value", ["abc", "", float("nan"), "nan", "inf", -1, 1.5, None, True, [0.5], "0_5", 10**400, 1j]
)
def test_a_bad_number_is_named_with_what_is_allowed(value):
    with pytest.raises(ValueError, match=r"order must be a number from 0\.1 to 1"):
        hd.Scenario(order=value)


def test_a_bad_choice_lists_the_good_ones():
    with pytest.raises(ValueError, match="model must be one of basic, biodiversity, logistic"):
        hd.Scenario(model="sir")


def test_an_unknown_name_suggests_the_nearest():
    makers = (hd.Scenario, hd.Scenario().replace)
    for make in makers:
        with pytest.raises(ValueError, match="'capacty'. Did you mean capacity"):
            make(capacty=3)
    with pytest.raises(ValueError, match="'self'"):
        hd.Scenario.from_query("self=1")


@pytest.mark.parametrize("text", ["0,7", " 0.7 ", ",7", "7e-1", "+0,70", "0,700", np.float32(0.7)])
def test_numbers_are_read_as_people_type_them(text):
    assert hd.Scenario(order=text).order == pytest.approx(0.7)


def test_a_comma_that_could_mark_thousands_is_not_guessed():
    with pytest.raises(ValueError, match=r"capacity: '1,000' is ambiguous\. Write 1000 or 1\.000"):
        hd.Scenario(capacity="1,000")


def test_it_is_immutable_hashable_and_picklable():
    s = hd.Scenario(order=0.5)
    with pytest.raises(dataclasses.FrozenInstanceError):
        s.order = 1
    assert s.replace(order=1).order == 1
    assert {s, pickle.loads(pickle.dumps(s)), hd.Scenario(order="0.5")} == {s}


@pytest.mark.parametrize("seed", range(30))
def test_a_query_gives_back_exactly_the_same_scenario(seed):
    s = random_scenario(seed, edges=0.3, tolerance=1e-9)
    assert hd.Scenario.from_query(s.to_query()) == s
    assert hd.Scenario.from_query("?" + s.to_query()) == s


def test_too_many_steps_are_refused_at_once():
    hd.Scenario(scheme="pece", months=20_000)
    with pytest.raises(ValueError, match="step 0.01 over 20001 months .* 2,000,000"):
        hd.Scenario(scheme="pece", months=20_001)


def test_runge_kutta_needs_order_one():
    with pytest.raises(ValueError, match="rk4 is for order 1 only"):
        hd.Scenario(scheme="rk4")


def test_names_that_the_model_does_not_use_have_no_effect():
    plain = hd.Scenario(model="basic")
    other = plain.replace(aliens=50, alien_on_mice=2, vaccination=1, infection_source="humans")
    assert np.array_equal(hd.simulate(plain).states, hd.simulate(other).states)
    logistic = hd.Scenario()
    assert hd.thresholds(logistic) == hd.thresholds(logistic.replace(alien_protection=1))


def test_the_library_does_not_import_dash():
    code = "import sys, hantadash; sys.exit(bool({'dash', 'flask', 'plotly'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
