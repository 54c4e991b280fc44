import re

import numpy as np
import pytest

import hantadash as hd
from tests.helpers import independent
from tests.helpers.samples import SPILLOVER_PAPER, relative_error

CONTROLS = dict.fromkeys(("vaccination", "harvest", "alien_protection"), (0, 1))


@pytest.mark.parametrize("scheme", ["auto", "pece"])
@pytest.mark.parametrize(
    ("output", "statistic", "first", "total"),
    [
        ("infected_humans", "mean", (0.604, 0.275, 0), (0.725, 0.396, 0)),
        ("infected", "mean", (0.012, 0.974, 0), (0.026, 0.988, 0)),
        ("infected_humans", "final", (0.165, 0.471, 0), (0.529, 0.834, 0)),
    ],
)
def test_the_known_indices(scheme, output, statistic, first, total):
    found = hd.sensitivity(SPILLOVER_PAPER.replace(scheme=scheme), CONTROLS, output, statistic)
    assert list(found.first.values()) == pytest.approx(first, abs=0.02)
    assert list(found.total.values()) == pytest.approx(total, abs=0.02)
    assert (found.failed, found.message) == (0, "")
    for name, value in zip(CONTROLS, total, strict=True):
        assert found.total_interval[name][0] - 1e-3 <= value <= found.total_interval[name][1] + 1e-3


def test_an_additive_output_splits_as_its_closed_form_and_the_fan_has_its_quantiles():
    # With heavy losses the mice only fall, so their peak is x0 + y0: variances 1 to 4.
    s = hd.Scenario(model="basic", death=2, months=1)
    ranges = {"susceptible": (0, 10), "infected": (0, 20), "order": (0.5, 1)}
    found = hd.sensitivity(s, ranges, "total", "peak", samples=512)
    assert list(found.first.values()) == pytest.approx([0.2, 0.8, 0], abs=0.01)
    assert found.bands[:, 0, 1] == pytest.approx([1, 5, 10, 15, 19], abs=0.1)
    assert hd.sensitivity(s, ranges, "total", "peak", samples=512).first == found.first


def test_an_output_that_does_not_vary_gives_zeros_and_says_so():
    found = hd.sensitivity(hd.Scenario(), {"transmission": (0, 0.5)}, "aliens", samples=64)
    assert found.total == {"transmission": 0}
    assert "does not vary" in found.message


def test_a_step_that_moves_the_indices_is_warned_of():
    ranges = {"order": (0.5, 1), "capacity": (50, 150), "transmission": (0.05, 0.15)}
    s = hd.Scenario(months=10, scheme="theta-implicit", step=0.9)
    coarse, true, fine = (
        hd.sensitivity(each, ranges, "infected", "peak", samples=128)
        for each in (s, s.replace(scheme="auto"), s.replace(scheme="pece", step=0.005))
    )
    assert coarse.total["order"] < 0.9 * true.total["order"]
    assert "At step 0.833" in coarse.message
    assert "could change the indices" in coarse.message
    assert fine.total == pytest.approx(true.total, abs=0.005)
    assert fine.message == true.message == ""


def test_a_visible_error_is_warned_of_even_where_it_spares_the_indices():
    # The peak is the start, which no scheme gets wrong.
    s = hd.Scenario(model="basic", order=1, death=2, months=2, scheme="theta-implicit", step=0.5)
    found = hd.sensitivity(s, {"susceptible": (7.99, 8.01)}, "total", "peak", samples=64)
    t = np.linspace(0, 2, 401)
    true, steps = independent.product_trapezoid(s, t), independent.direct_sum(s)
    line = np.column_stack([np.interp(t, t[::100], column) for column in steps.T])
    said = re.search(r"up to ([\d.]+)\u202f%, which is large enough to see", found.message)
    assert float(said[1]) / 100 == pytest.approx(relative_error(line, true), rel=0.05)


def test_failed_runs_are_counted():
    s = hd.Scenario(scheme="pece", step=0.25, months=10)
    found = hd.sensitivity(s, {"transmission": (0, 0.25)}, samples=64)
    assert 0 < found.failed < found.runs / 2
    assert f"{found.failed} of 192 runs failed" in found.message
    assert np.isfinite([*found.first.values(), *found.bands.flat]).all()
    with pytest.raises(ValueError, match="192 of 192 runs failed"):
        hd.sensitivity(s, {"transmission": (5, 9)}, samples=64)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ranges": {}}, "at least one parameter"),
        ({"ranges": {"harvest": (1, 1)}}, "range of harvest, 1 to 1, is empty"),
        ({"ranges": {"harvest": 1}}, "two numbers"),
        ({"ranges": {"order": (0, 1)}}, "order must be a number from 0.1"),
        ({"output": "infected_humans"}, "output must be one of susceptible"),
        ({"statistic": "mode"}, "statistic must be one of mean, final, peak"),
        ({"samples": 1000}, "power of 2"),
        ({"samples": 2**20}, "samples must be a whole number from 64 to 16 384"),
    ],
)
def test_a_bad_question_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        hd.sensitivity(hd.Scenario(), **({"ranges": {"harvest": (0, 1)}} | options))
