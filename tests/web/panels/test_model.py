"""Typed models through the callbacks: their controls, their edits, and what they may cost."""

import gc
import itertools
import random
from unittest.mock import patch

import numpy as np
import pytest

import hantadash as hd
from hantadash.figures.flows.layout import BOX_WIDTH, columns_of
from hantadash.language.built_in import GALLERY, PUBLISHED
from hantadash.web.panels.registry import TABS
from hantadash.web.state.links import read_view
from hantadash.web.view.view import View
from tests.helpers.serving import wait_until

DECAY = 'a = 0.5 "Decay"\nb = 2\nx(0) = 8\ny(0) = 0\nx -> 3 y: a * x\nz(0) = 1\nz\' = -b * z'


def edited(visitor, state, text):
    changes = visitor.post("edit", state=state, text=text)["changes"]
    return visitor.frame(**state | changes)["state"]


def texts(node):
    if isinstance(node, str):
        return [node]
    return [] if node[0] == "title" else [text for child in node[2:] for text in texts(child)]


def test_a_model_is_described_only_to_a_page_that_lacks_it(visitor):
    model = visitor.frame(model=f"{DECAY}\ntheta = 1\nharvest = 0\ntime: days")["model"]
    assert model["defaults"].items() >= {"p.a": "0.5", "p.x": "8", "p.theta": "1"}.items()
    assert [c["props"]["data-name"] for c in model["controls"]["start"]] == ["p.x", "p.y", "p.z"]
    acting = model["acting"].split(",")
    assert {"order", "harvest_start"} <= {*acting}
    assert {"theta", "season_amplitude", "derived"}.isdisjoint(acting)
    assert "pece" in dict(model["menus"]["scheme"])
    assert "nsfd" not in str(model["menus"]["scheme"])
    assert list(dict(model["menus"]["phase_x"])) == ["p.x", "p.y", "p.z"]
    state = {"model": model["written"], "p.a": "1"}
    assert "model" not in visitor.post("frame", state=state, described=model["key"])
    assert "model" in visitor.post("frame", state={"model": DECAY}, described=model["key"])


def test_a_fault_has_its_line_and_changes_nothing(visitor):
    reply = visitor.post("edit", state={"order": "bad"}, text=DECAY.replace("a * x", "a x"))
    assert (reply["fault"]["line"], "changes" in reply) == (5, False)
    (note,) = visitor.post("edit", text=f"{DECAY}\nspare = 1")["notes"]
    assert note.startswith("Line 8: spare")


def test_a_value_survives_an_edit_unless_its_own_default_was_edited(visitor):
    state = {"model": DECAY, "p.a": "0.7", "p.b": "3", "p.z": "-4", "order": "0.9"}
    after = edited(visitor, state, DECAY.replace("b = 2", "b = 5"))
    assert after.keys() - {"model"} == {"p.a", "p.z", "order"}
    assert [read_view(after).scenario[name] for name in "abz"] == [0.7, 5, -4]
    # Once flows move it, a state cannot start below zero.
    assert "p.z" not in edited(visitor, state, DECAY.replace("z' = -b", "z -> : b"))


@pytest.mark.parametrize("model", PUBLISHED)
def test_a_copy_of_a_published_model_keeps_its_run(visitor, model):
    values = {"model": model, "capacity": "55", "infected": "2", "infection_source": "humans"}
    values |= {"months": "12", "boom_factor": "2", "boom_start": "3"}
    state = values | {"scheme": "nsfd-explicit"}
    copy = read_view(edited(visitor, state, visitor.frame(**state)["model"]["text"])).scenario
    assert isinstance(copy.model, hd.Model)
    theirs = hd.simulate(hd.Scenario(**values), [12]).states
    assert hd.simulate(copy, [12]).states == pytest.approx(theirs, rel=1e-4)


def test_the_diagram_carries_the_exact_solution_at_a_month_and_along_its_sliders(visitor):
    def expected(a, t):
        x, z = 8 * np.exp(-a * t), np.exp(-2 * t)
        return pytest.approx([a * x, 3 * a * x, x, 3 * (8 - x), -2 * z, z], rel=0.01)

    def numbers(nodes):
        words = [text for node in nodes[1:] for text in texts(node) if text not in "xyz"]
        return [float(text.replace("−", "-")) for text in words]

    state = {"model": DECAY, "order": "1", "months": "2", "flow_month": "0.75"}
    assert numbers(visitor.content("flows", **state)["diagram"]["nodes"]) == expected(0.5, 0.75)
    beyond = state | {"flow_month": "9", "tab": "model"}
    assert visitor.frame(**beyond)["resolved"]["flow_month"] == "2"
    assert numbers(visitor.content("flows", **beyond)["diagram"]["nodes"]) == expected(0.5, 2)
    _, part = visitor.film("p.a", 0, "flows", **state)
    assert numbers(part.at("flows", 30)["diagram"]["nodes"]) == expected(0.3, 0.75)


def tangle(seed):
    rng = random.Random(seed)
    names = [f"s{n}" for n in range(rng.randint(2, 20))]
    lines = [f'{name}(0) = 1 "{"long words " * rng.randint(1, 5)}"' for name in names]
    for _ in range(rng.randint(1, 70)):
        source, target = rng.sample([*names, ""], 2)
        lines.append(f"{source} -> {rng.choice(['', '', '2 ']) if target else ''}{target}: 1")
    return hd.Model.from_text("\n".join(lines))


def test_nothing_in_a_diagram_covers_a_box_or_a_number():
    def overlap(a, b):
        return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]

    for model in (*PUBLISHED.values(), *GALLERY.values(), *map(tangle, range(12))):
        columns = columns_of(model)
        assert sorted(b.state for c in columns for b in c.boxes) == sorted(model.states)
        for column in columns:
            taken = [(b.x, b.y, b.x + BOX_WIDTH, b.y + b.height) for b in column.boxes]
            for (x, y), anchor, _ in (label for r in column.routes for label in r.labels):
                left = x - 54 * (anchor == "end")
                taken.append((left, y - 10, left + 54, y + 2))
            lines = [
                (*np.min(ends, axis=0), *np.max(ends, axis=0))
                for route in column.routes
                for ends in itertools.pairwise(route.points)
            ]
            assert not any(itertools.starmap(overlap, itertools.combinations(taken, 2)))
            assert not any(itertools.starmap(overlap, itertools.product(taken, lines)))
            assert (np.min(taken + lines) >= 0) and max(r[2] for r in taken) <= column.width


def test_a_costly_model_leaves_its_long_run_to_a_job(visitor):
    state = {"model": "x(0) = 1\nk = 3\nx' = k - x", "scheme": "pece", "step": "1e-4"}
    panels = [panel.name for tab in TABS for panel in tab.panels]
    refused = property(lambda _: pytest.fail("computed within the request"))
    with patch.multiple(View, outlook=refused, equilibria=refused, judged=refused):
        frame = visitor.frame(*panels, **state)
    assert frame["verdict"]["tone"] == "pending"
    assert not any("marks" in panel for panel in frame["panels"].values())

    def finished():
        reply = visitor.post("verdict", state=state, panels=["map"])
        return "verdict" in reply and reply

    reply = wait_until(finished, 90)
    assert "x = 3" in reply["verdict"]["headline"]
    assert reply["verdict"]["tone"] not in ("infected", "clear")
    assert reply["marks"]["map"]["marker"]


def test_a_worker_holds_no_more_models_after_a_thousand_than_after_half_as_many(visitor):
    def models_after(numbers):
        for n in numbers:
            text = f"x(0) = 1\nx -> : {1 + n / 1000} * x"
            changes = visitor.post("edit", text=text)["changes"]
            if n % 2:  # enough frames to fill every cache within the first half
                assert "error" not in visitor.frame("series", order="1", months="1", **changes)
        gc.collect()
        return sum(type(thing) is hd.Model for thing in gc.get_objects())

    half = models_after(range(500))
    assert models_after(range(500, 1000)) <= half < 400
