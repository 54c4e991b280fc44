"""What the Fit and memory panels say. All data here are synthetic."""

import json
from dataclasses import replace

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.fitting.fit import does_memory_help
from hantadash.teaching.sample import maker_of
from hantadash.web.asset_folder import assets_folder
from hantadash.web.panels.data.fit import PANELS
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.view.view import View
from tests.helpers.censuses import FEW_FREE, MEMORYLESS, USUAL_FREE, census

SAMPLE_FILE = assets_folder() / "synthetic-sample.csv"
SAMPLE = hd.read_observations(SAMPLE_FILE)
FIT, _, MEMORY = PANELS
BASIC = hd.Scenario(model="basic")


@pytest.fixture(scope="module")
def sample_test():
    return does_memory_help(BASIC, SAMPLE, USUAL_FREE)


def body(scenario, data, found):
    content = FIT.draw(View(scenario, SETTINGS, {}, data), found)
    return json.dumps(content.body, default=lambda part: part.to_plotly_json())


def headline(test):
    return MEMORY.draw(View(BASIC, SETTINGS, {}, SAMPLE), test).reading


def test_the_samples_first_line_is_true_of_its_counts(sample_test):
    maker = maker_of(SAMPLE, SAMPLE_FILE)
    for name, (low, high) in sample_test.with_memory.intervals.items():
        assert low <= getattr(maker, name) <= high, name


def test_only_the_sample_is_called_the_sample(sample_test):
    found = sample_test.with_memory
    words = body(BASIC, SAMPLE, found)
    assert "from the basic model, with memory (order) 0.8, capacity 120" in words
    assert "True value" in words
    assert "Use the sample's" not in words
    assert "Use the sample's model" in body(hd.Scenario(), SAMPLE, None)
    assert "Use the sample's fixed values" in body(BASIC.replace(birth=2), SAMPLE, None)
    edited = replace(SAMPLE, counts=SAMPLE.counts | {"total": SAMPLE.counts["total"] + 1})
    for other in (edited, census(0)):
        assert "sample" not in body(BASIC, other, found)


def test_the_fit_panel_warns_of_a_coarse_step(sample_test):
    coarse, found = BASIC.replace(scheme="theta-implicit", step=1), sample_test.with_memory
    assert "will not reproduce the fit" in body(coarse, SAMPLE, found)
    assert "reproduce" not in body(BASIC.replace(scheme="pece"), SAMPLE, found)


@pytest.mark.parametrize(
    ("order", "start", "end"),
    [(0.6, "Yes: the order's", "leaves out 1."), (1, "No evidence", "to 1, includes 1.")],
)
def test_a_clear_answer_is_given_plainly(order, start, end):
    means = hd.simulate(MEMORYLESS.replace(order=order), np.arange(60.0)).states
    rows = [f"{t},{x},{y}" for t, (x, y) in enumerate(np.random.default_rng(1).poisson(means))]
    data = hd.read_observations("\n".join(["t,susceptible,infected", *rows]).encode())
    answer = headline(does_memory_help(MEMORYLESS, data, FEW_FREE))
    assert answer.startswith(start)
    assert answer.endswith(end)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"poor": True}, "but even the better fit is poor"),
        ({"converged": False}, "but a search had not settled"),
        ({"aic": 1e9}, "but neither model clearly beats a constant mean"),
        (
            {"memory_evidence": 1.01, "intervals": {"order": (0.7, 0.9996)}},
            "0.7 to 0.9996, leaves out 1, but it is a close call",
        ),
    ],
)
def test_a_doubt_is_in_the_headline(sample_test, change, words):
    best, plain, constant = sample_test
    answer = headline(
        type(sample_test)(replace(best, **change), replace(plain, **change), constant)
    )
    assert answer.startswith("In doubt")
    assert words in answer
