"""Functions, a model's own defaults, starts from formulas, and `order` in expressions."""

import math
import pickle
import random
import time
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import erfcx

import hantadash as hd
from hantadash.language.built_in import GALLERY, PUBLISHED, original_of
from hantadash.language.tokens import ModelError
from hantadash.language.typeset import typeset
from hantadash.scenario import inputs_for
from tests.helpers.texts import SIR, lines

SIS = """N0 = 100 in [0, 400]; seeds = 5; b = 0.01; S(0) = N0 - seeds; I(0) = seeds
S -> I: b * S * I; I -> S: 0.5 * I; infected: I; order = 1; months = 10"""
CURVES = {"tan": math.tan, "tanh": math.tanh, "atan": math.atan, "log10": math.log10}


def infected_in_sis(t, total=100, seeds=5):
    growth = 0.01 * total - 0.5
    return growth / (0.01 + (growth / seeds - 0.01) * np.exp(-growth * np.asarray(t)))


@pytest.mark.parametrize("name", CURVES)
def test_each_new_function_has_its_value_and_its_slope_in_every_solver(name):
    level = CURVES[name](1.2)
    model = lines(f"x(0) = 1.1; x' = {level!r} - {name}(x); order = 1; months = 200")
    scenario, slope = hd.Scenario(model=model), (CURVES[name](1.200001) - level) / 1e-6
    assert hd.simulate(scenario)["x"][-1] == pytest.approx(1.2, 1e-5)
    assert hd.simulate(scenario.replace(scheme="rk4"))["x"][-1] == pytest.approx(1.2)
    assert hd.spread(scenario, start={"x": [1.1, 1.3]})["x"][-1] == pytest.approx(1.2, 2e-3)
    rest = min(hd.equilibria(scenario), key=lambda point: abs(point.state[0] - 1.2))
    assert rest.eigenvalues == pytest.approx([-slope], 1e-4)


def test_events_come_at_the_rate_of_the_new_functions_of_time():
    rate = "50 * (tanh(t) + atan(t) + log10(1 + t) + min(abs(tan(2 * t)), 3))"
    scenario = hd.Scenario(model=lines(f"x(0) = 0; -> x: {rate}; order = 1; months = 2"))
    t = np.linspace(0, 2, 20001)
    exact = 100 * np.mean(
        np.tanh(t) + np.arctan(t) + np.log10(1 + t) + abs(np.tan(2 * t)).clip(0, 3)
    )
    found = hd.chance(scenario, runs=400, seed=1)["x"][:, -1]
    assert found.mean() == pytest.approx(exact, abs=4 * math.sqrt(exact / 400))


def formula(rng, names, functions, depth=3):
    """As the language has it, and as Python does."""
    if not depth or rng.random() < 0.2:
        return rng.choice([*names, "0.5", "2"])
    a, b = (formula(rng, names, functions, depth - 1) for _ in "ab")
    calls = [f"{name}({a}, {b})" for name in functions]
    return rng.choice([f"({a} - {b})", f"({a} * {b})", f"tanh({a})", f"atan({b})", *calls, *calls])


@pytest.mark.parametrize("seed", range(20))
def test_functions_mean_what_they_do_in_python(seed):
    rng, text, known = random.Random(seed), ["x(0) = 1", "k = 0.7"], []
    python = {"tanh": math.tanh, "atan": math.atan, "x": 0.3, "k": 0.7}
    for name in "fgh":
        arguments = ", ".join(rng.sample(["x", "k", "u", "v"], 2))
        body = formula(rng, ["x", "k", *arguments.split(", ")], known)
        python[name] = eval(f"lambda {arguments}: {body}", python)
        text, known = [*text, f"{name}({arguments}) = {body}"], [*known, name]
    text.append(f"x' = {(rate := formula(rng, 'xk', known))}")
    rng.shuffle(text)
    model = lines("\n".join(text))
    (found,) = model.evaluate(model.rates, {"k": 0.7}, 0, np.array([0.3]))
    assert found == pytest.approx(eval(rate, python))


def test_functions_cannot_be_made_to_take_for_ever():
    def tower(body, height):
        steps = [f"f{n + 1}(x) = {body.replace('f', f'f{n}')}" for n in range(height)]
        return "; ".join(["f0(x) = x + 1", *steps, f"y(0) = 1; y' = f{height}(y)"])

    begun = time.process_time()
    assert lines(tower("f(x) * f(x)", 40)).operations < 60
    for text in (tower("f(f(x))", 60), tower("f(x + 1) * f(2 * x)", 60), tower("f(x)", 450)):
        with pytest.raises(ModelError, match="too long when written out"):
            lines(text)
    assert time.process_time() - begun < 3


@pytest.mark.parametrize("name", ["hosts", "stays", "about", "group", "map", "source", *CURVES])
def test_no_new_word_is_reserved(name):
    for text in (
        f"{name} = 2; x(0) = 1; x -> : {name} * x",
        f"{name}(0) = 1; {name} -> : 2 * {name}",
    ):
        run = hd.simulate(hd.Scenario(model=lines(text), order=1), [1])
        assert run.states[0, 0] == pytest.approx(math.exp(-2), 1e-5)
    assert lines(f"{name}(u) = 3 * u; x(0) = {name}(2)").default("x") == 6


def test_a_models_own_defaults_are_left_out_of_its_links_and_the_usual_ones_are_not():
    own = hd.Scenario(model=lines(f"{SIR}; order = 1; months = 3650"))
    assert (own.order, own.months, "&" in own.to_query()) == (1, 3650, False)
    assert inputs_for(own.model)["months"].span[1] > 3650
    for scenario in (own, own.replace(order=0.98, months=100)):
        assert hd.Scenario.from_query(scenario.to_query()) == scenario
        assert pickle.loads(pickle.dumps(scenario)) == scenario
    assert hd.Scenario(order=0.5).replace(model=own.model).order == 0.5
    for key in (*PUBLISHED, *GALLERY):
        assert (own.replace(model=key).order, hd.Scenario(model=key).months) == (0.98, 100)


def test_a_start_follows_its_parameters_in_runs():
    scenario, rng = hd.Scenario(model=lines(SIS)), np.random.default_rng(0)
    assert "S" not in inputs_for(scenario.model)
    totals, seeds = rng.uniform(60, 300, 6), rng.uniform(1, 50, 6)
    for total, first in zip(totals, seeds, strict=True):
        moved = scenario.replace(N0=total, seeds=first)
        assert moved["S"] == total - first
        for scheme in ("auto", "rk4"):
            run = hd.simulate(moved.replace(scheme=scheme), [3])
            assert run["I"] == pytest.approx(infected_in_sis([3], total, first), 1e-4)
    assert (hd.chance(scenario.replace(N0=60), runs=5)["total"] == 60).all()
    land = hd.spread(scenario, habitat={"N0": totals}, diffusion=0, times=[3])
    assert land["I"][0] == pytest.approx(infected_in_sis(3, totals), 3e-3)


def test_a_conserved_sum_follows_a_start_along_maps_and_branches():
    scenario = hd.Scenario(model=lines(SIS))
    totals, rates = np.linspace(11, 390, 9), np.linspace(0.001, 0.02, 7)
    found = hd.stability_map(scenario, x=("N0", totals), y=("b", rates))
    assert ((found.labels == "S, I") == (np.outer(rates, totals) > 0.5)).all()
    (point,) = hd.bifurcations(scenario, "N0", 10, 300).points
    assert point.value == pytest.approx(50, 1e-4)


def test_a_map_decides_nothing_where_there_is_no_start():
    found = hd.stability_map(
        hd.Scenario(model=lines(SIS)), x=("N0", [1, 100]), y=("b", [0.01, 0.02])
    )
    assert found.labels.tolist() == [["undecided", "S, I"]] * 2


def test_basins_take_the_other_starts_from_their_formulas():
    text = "a = 0.2; x(0) = 1; y(0) = 1; z(0) = a; x' = -x; y' = -y; z' = z * (z - 1) * (2 - z)"
    scenario = hd.Scenario(model=lines(text), order=1)
    for a, label in ((0.2, "none"), (1.5, "z #2")):
        found = hd.basins(scenario.replace(a=a), x=("x", [1, 2]), y=("y", [1, 2]))
        assert found.shares == {label: 1}


def test_a_start_that_cannot_be_names_its_line_and_the_value_to_blame():
    scenario = hd.Scenario(model=lines(f"{SIS}; k = 1; x(0) = 1 / k; x -> : x"))
    with pytest.raises(ValueError, match=r"Line 4: with seeds = 120, .* S .* -20\.") as caught:
        scenario.replace(seeds=120)
    assert caught.value.name == "seeds"
    with pytest.raises(ValueError, match=r"Line 12: with k = 0, .* division by zero"):
        scenario.replace(k=0)
    with pytest.raises(ValueError, match=r"S follows from line 4\. Change N0 or seeds"):
        scenario.replace(S=3)
    with pytest.raises(ValueError, match=r"Line 4: at \[1\], the start of S comes out as -3"):
        hd.spread(scenario, habitat={"N0": [100, 2]})
    assert lines("a = 0.9; b = 0.1; x(0) = 1 - a - b; x -> : x").default("x") == 0
    assert lines("a = 2; x(0) = -a; x' = -x").default("x") == -2


def test_an_expression_follows_the_order():
    scenario = hd.Scenario(model=lines("b = 4; x(0) = 2 * order; x -> : b^order * x"))
    assert hd.simulate(scenario.replace(order=1), [1])["x"] == pytest.approx(2 * math.exp(-4), 1e-4)
    # The Mittag-Leffler function of order 1/2.
    assert hd.simulate(scenario.replace(order=0.5), [1])["x"] == pytest.approx(erfcx(2), 1e-4)


def test_rest_points_maps_and_branches_follow_the_order():
    text = "b = 4; S(0) = 9; I(0) = 1; S -> I: b^order * S * I / 10; I -> S: 2 * I; infected: I"
    scenario = hd.Scenario(model=lines(text))
    for order in (0.3, 0.8):
        assert hd.thresholds(scenario.replace(order=order))["R0"] == pytest.approx(4**order / 2)
    orders, rates = np.linspace(0.15, 1, 9), np.linspace(1.5, 9, 7)
    found = hd.stability_map(scenario, x=("order", orders), y=("b", rates))
    assert ((found.labels == "S, I") == (rates[:, None] ** orders > 2)).all()
    (point,) = hd.bifurcations(scenario, "order", 0.1, 1).points
    assert point.value == pytest.approx(0.5, 1e-4)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("hosts: S, i", "hosts: names i, which is no state. Did you mean I?"),
        ("hosts: S, I mice", "goes in quotes"),
        ('hosts: "mice"', "where a name should be"),
        ("k = 1; stays: k", "stays: names k, which is no state"),
        ("stays:; stays: S", "given twice; it is also in line 7"),
        ("hosts: S, I; hosts: R, I", "I is in two hosts: lines; it is also in line 7"),
        ("f(x) = f(x - 1)", "f calls itself"),
        ("g(x) = f(x); f(x) = g(x)", "calls itself: "),
        ("f(x, y) = x; k = f(S)", "f(x, y) takes 2 values, not 1"),
        ("k = tanh(1, 2)", "tanh takes one argument, not 2"),
        ("f(x) = x; k = 2 * f", "f is a function"),
        ("f(x, x) = x", "two values named x"),
        ("f(x) = x * y", "y is not defined"),
        ("exp(x) = x", "exp is reserved"),
        ("S(x) = x", "S is defined twice"),
        ("tanh = 2; k = tanh(S)", "tanh is no function here"),
        ("f(t) = pulse(1, 2); k = f(t - 1)", "must be given t itself"),
        ("X(0) = 1000 - I", "depends on the state I"),
        ("N = S + 1; X(0) = N", "depends on the state S"),
        ("X(0) = t", "depends on time"),
        ("X(0) = pulse(0, 1)", "depends on time"),
        ("k = 1; X(0) = k in [0, 2]", "has no slider"),
        ("k = 1; X(0) = k - 3", "comes out as -2"),
        ("k = 0; X(0) = 1 / k", "division by zero"),
        ("order = 2", "order must be from 0.1 to 1, not 2"),
        ("months = 0", "months must be from"),
        ("k = 1; order = k", "must be a plain number"),
        ("order = 1; order = 0.5", "defined twice"),
        ("order(0) = 1", "order is reserved"),
        ("k = months", "cannot read months"),
        ('about S: symbol "\\\\href"', "a symbol is a few letters"),
        ('about S: colour "red"', "where symbol, unit, hint, step or limits should be"),
        ("about S: limits [3, 1]", "empty or reversed"),
        ("about S: step I", "plain numbers"),
        ("k = 1; group: k", "a title in quotes"),
        ("k = 1; map: k", "two parameters"),
    ],
)
def test_a_fault_has_its_line_and_its_cause(more, cause):
    with pytest.raises(ModelError) as caught:
        lines(f"{SIR}; {more}")
    assert cause in caught.value.cause
    assert caught.value.line in ((7, 8) if "g(x)" in more else (7 + more.count(";"),))


@pytest.mark.parametrize("key", PUBLISHED)
def test_an_edited_copy_keeps_the_controls_of_its_original(key):
    original = PUBLISHED[key]
    copy = lines(original.text.replace("mice / capacity", "mice/capacity") + "spare = 1")
    for name in (*original.inputs, "order"):
        theirs, ours = inputs_for(key)[name], inputs_for(copy)[name]
        assert ours.title(copy) == theirs.title(key)
        assert replace(theirs, group=ours.group, models=(), symbols=ours.symbols) == ours
    assert (copy.word, copy.source, copy.folds["birth"]) == ("mice", original.source, "Rates")


def test_the_lines_that_shape_the_page_give_way_to_an_edit():
    text = PUBLISHED["basic"].text.replace("death = 0.6 in [0, 2]", "death = 300 in [-1, 500]")
    assert (lines(text).inputs["death"].low, lines(text).inputs["death"].high) == (-1, 500)
    narrow = lines(text.replace("0.1 in [0, 0.5]", "0.001 in [0, 0.002]"))
    assert narrow.inputs["transmission"].slider == (0, 0.002, 1e-5)
    renamed = lines(text.replace("birth = ", "b = ").replace("birth * ", "b * "))
    assert [words.split()[0] for _, words in renamed.notes] == ["birth", "birth"]


def test_a_copy_is_known_by_its_equations_and_its_hosts():
    text = PUBLISHED["logistic"].text
    same = text.replace("birth * mice", "mice * birth").replace("0.6 in", "0.7 in")
    assert original_of(lines(same.replace('"mice"', '"voles"'))) == PUBLISHED["logistic"]
    for edit in (
        ("birth * mice", "birth * susceptible"),
        ("hosts:", "#"),
        ("= 8 in [0, 100]", "= birth"),
    ):
        assert original_of(lines(text.replace(*edit))) is None


def test_functions_starts_and_the_order_are_typeset():
    model = lines('f(u) = log10(u); k = 2; x(0) = k^order; x\' = f(x); about x: symbol "S_h"')
    assert typeset(model, 99) == (
        r"\begin{aligned}D^{q} S_{h} &= f\left(S_{h}\right) \\ S_{h}(0) &= {k}^{q} \\ "
        r"f\left(u\right) &= \log_{10}\left(u\right)\end{aligned}"
    )
