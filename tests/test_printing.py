"""Results print in a few lines."""

import numpy as np
import pytest

import hantadash as hd
from tests.helpers.texts import lines

AXES = ("contact", [0.5, 1]), ("illness", [2, 5])
RESULTS = {
    "run": hd.simulate,
    "fixed steps": lambda s: hd.simulate(s.replace(scheme="pece")),
    "equilibrium": lambda s: hd.equilibria(s)[0],
    "map": lambda s: hd.stability_map(s, *AXES),
    "bifurcations": lambda s: hd.bifurcations(s, "contact", 0.1, 1),
    "basins": lambda s: hd.basins(s, ("S", [1, 2]), ("E", [1, 2])),
    "chance": lambda s: hd.chance(s, 10),
    "sensitivity": lambda s: hd.sensitivity(s, {"contact": (0.5, 1)}, "I", samples=64),
    "spread": lambda s: hd.spread(s, start={"S": np.ones(8)}),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_prints_in_a_few_lines(kind):
    text = repr(RESULTS[kind](hd.Scenario(model="andes", order=1)))
    assert len(text) < 400 and text.count("\n") < 8


def test_a_run_prints_its_ends_and_what_went_wrong():
    decay = hd.Scenario(model=lines("x(0) = 2; x' = -x; time: days"), order=1)
    assert repr(hd.simulate(decay, [0, 1])) == (
        f"Run: ok, 2 times from day 0 to 1\n  x: from 2 to {2 / np.e:.4g}"
    )
    burst = hd.simulate(hd.Scenario(model=lines("x(0) = 1; x' = x^2"), order=1))
    assert repr(burst).startswith("Run: diverged") and repr(burst).endswith(burst.message)


def test_a_large_model_prints_no_longer():
    many = lines(";".join(f"x{n}(0) = 1; x{n}' = -x{n}" for n in range(20)))
    assert repr(hd.simulate(hd.Scenario(model=many))).splitlines()[7:] == ["  and 14 more"]
