"""Maps and bifurcations of typed models, against closed forms."""

import math

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.axes import Axis
from hantadash.analysis.stability.map_values import r0_map, stable_states
from hantadash.scenario import NUMBERS, model_of
from tests.helpers.cycling_models import BRUSSELATOR, PREY
from tests.helpers.samples import random_scenario
from tests.helpers.texts import without_closed_forms

SPIRAL = "a = 0.1\nx(0) = 1\ny(0) = 0\nx' = a*x - y\ny' = x + a*y"


def typed(text, **values):
    return hd.Scenario(model=hd.Model.from_text(text), **values)


def translated(label, scenario):
    """A published label, as the set of names that a typed copy has."""
    present = {"E0": [], "E1": [0], "E2": [2], "E3": [0, 1], "E4": [0, 2], "E5": [0, 1, 2]}
    states, names = model_of(scenario).states, set()
    for one in label.split("+"):
        if one == "boundary":
            return {one}
        people = [3, 4][: 1 + (1 in present[one])] if len(states) == 5 else []
        names.add(", ".join(states[at] for at in present[one] + people) or "none")
    return names


def lively(seed):
    model = ("basic", "biodiversity", "logistic", "spillover")[seed % 4]
    scenario = random_scenario(seed, model=model, birth=2, alien_birth=2.1)
    names = [n for n in model_of(scenario).parameters if n in ("capacity", "transmission")]
    return scenario, ["death", names[seed // 4 % 2], "alien_on_mice"][: 2 + (model != "basic")]


def inside(name, count):
    low, high = NUMBERS[name].span
    return name, np.linspace(low + 0.0137 * (high - low), 0.9871 * high, count)


@pytest.mark.parametrize("seed", range(8))
def test_a_typed_copy_has_the_published_map(seed):
    scenario, names = lively(seed)
    axes = inside(names[0], 101), inside(names[-1], 53)
    true, found = (hd.stability_map(s, *axes) for s in (scenario, without_closed_forms(scenario)))
    pairs = set(zip(true.labels.flat, found.labels.flat, strict=True))
    assert len(pairs) > 1
    assert all(translated(old, scenario) == {*new.split("+")} for old, new in pairs)
    assert (np.unique(found.labels)[found.codes] == found.labels).all()


@pytest.mark.parametrize("seed", range(4))
def test_a_typed_copy_has_the_published_bifurcations(seed):
    scenario, _ = lively(seed)
    true, found = (
        hd.bifurcations(s, "death", 0, 2.5) for s in (scenario, without_closed_forms(scenario))
    )
    assert true.points
    assert [p.value for p in found.points] == pytest.approx(
        [p.value for p in true.points], abs=1e-6
    )
    assert [p.kind for p in found.points] == [p.kind for p in true.points]
    assert [{*o.split("+")} for o in found.outcomes] == [
        translated(o, scenario) for o in true.outcomes
    ]


def test_the_colourings_of_a_typed_copy():
    scenario = hd.Scenario(model="basic")
    axes = Axis(*inside("capacity", 7)), Axis("death", np.array([0.1, 0.5, 0.93]))
    copy = without_closed_forms(scenario)
    assert stable_states(copy, *axes) == pytest.approx(stable_states(scenario, *axes))
    assert r0_map(copy, *axes).values == pytest.approx(r0_map(scenario, *axes).values)


@pytest.mark.parametrize(("text", "order"), [(BRUSSELATOR, 2 / 3), (PREY, 0.830744)])
def test_memory_calms_a_cycle_at_the_known_order(text, order):
    (point,) = hd.bifurcations(typed(text), "order", 0.4, 1).points
    assert (point.kind, point.after) == ("hopf", "keeps cycling")
    assert point.value == pytest.approx(order, abs=5e-7)


def hopf_at(a, order):
    """The trace b - 1 - a² equals 2 √det cos(qπ/2) there."""
    return 1 + a**2 + 2 * a * np.cos(order * math.pi / 2)


@pytest.mark.parametrize(("a", "order"), [(1, 1), (1.3, 0.7)])
def test_a_hopf_point_in_a_parameter(a, order):
    found = hd.bifurcations(typed(BRUSSELATOR, a=a, order=order), "b", 0.5, 5)
    assert [(p.kind, p.value) for p in found.points] == [("hopf", pytest.approx(hopf_at(a, order)))]
    (branch,) = found.branches.values()
    assert branch.states[:, 1] == pytest.approx(found.values / a)


def test_the_order_as_either_axis_with_values_in_any_sequence():
    b = np.random.default_rng(0).permutation(np.linspace(0.51, 6, 120))
    orders = np.linspace(0.99, 0.5, 70)
    true = np.where(b < hopf_at(1, orders[:, None]), "x, y", "keeps cycling")
    assert (hd.stability_map(typed(BRUSSELATOR), ("b", b), ("order", orders)).labels == true).all()
    assert (
        hd.stability_map(typed(BRUSSELATOR), ("order", orders), ("b", b)).labels == true.T
    ).all()


def test_a_spiral_that_grows_without_end_is_no_cycle():
    axes = ("a", np.linspace(-0.5, 0.5, 30)), ("order", [0.9, 1])
    assert {*hd.stability_map(typed(SPIRAL), *axes).labels.flat} == {"none", "undecided"}
    assert hd.bifurcations(typed(SPIRAL, order=1), "a", -1, 1e-3).outcomes == ["none", "undecided"]


@pytest.mark.parametrize(
    ("rate", "points", "outcomes"),
    [
        ("r - x^2", [("fold", 0)], ["undecided", "x"]),
        ("x*(1 - x/3) - r", [("fold", 0.75)], ["x", "undecided"]),
        ("r + x - x^3", [("fold", -2 / 27**0.5), ("fold", 2 / 27**0.5)], ["x", "x+x", "x"]),
        ("r*x - x^2", [("transcritical", 0)], ["none", "x"]),
        ("r*x - x^3", [("degenerate", 0)], ["none", "x+x"]),
        ("r - x", [], ["x"]),
        ("1 + r^2", [], ["undecided"]),
    ],
)
def test_the_normal_forms(rate, points, outcomes):
    found = hd.bifurcations(typed(f"r = 0.1\nx(0) = 1\nx' = {rate}"), "r", -1, 1)
    assert [(p.kind, p.value) for p in found.points] == [
        (kind, pytest.approx(value, abs=1e-8)) for kind, value in points
    ]
    assert found.outcomes == outcomes


def test_branches_keep_to_themselves_between_folds():
    found = hd.bifurcations(typed("r = 0\nx(0) = 1\nx' = r + x - x^3"), "r", -1, 1)
    sides = [b.states[np.isfinite(b.states)] * 3**0.5 for b in found.branches.values()]
    assert sorted(np.unique(np.digitize(x, [-1, 1])).tolist() for x in sides) == [[0], [1], [2]]
