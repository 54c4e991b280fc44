import numpy as np
import pytest

import hantadash as hd
from tests.samples import SPILLOVER_PAPER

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
