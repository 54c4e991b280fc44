"""A threshold is named only where it decides what is stable."""

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.stability.borders import threshold_curves
from hantadash.scenario import NUMBERS, parameters_of
from tests.helpers import independent
from tests.helpers.samples import BASIC_PAPER, random_scenario

MICE, ALIENS = "mouse births = losses", "competitor births = deaths"
TOGETHER = "R0 with the competitor = 1"


@pytest.mark.parametrize(
    ("scenario", "along", "expected"),
    [
        (BASIC_PAPER, ("capacity", 1, 60), [(20, "R0 = 1")]),
        (BASIC_PAPER, ("harvest", 0, 1), [(0.25, "R0 = 1"), (0.5, MICE)]),
        (hd.Scenario(alien_on_mice=0), ("harvest", 0, 1), [(0.3, TOGETHER), (0.4, MICE)]),
        (hd.Scenario(mice_on_alien=0), ("alien_death", 0.5, 2), [(1, ALIENS)]),
        (
            hd.Scenario(alien_death=1.5, alien_on_mice=0, mice_on_alien=0),
            ("harvest", 0, 1),
            [(0.3, "R0 = 1"), (0.4, MICE)],
        ),
        (hd.Scenario(death=1.5, mice_on_alien=0), ("alien_death", 0, 2), [(1, ALIENS)]),
    ],
)
def test_thresholds_that_share_a_zero_make_one_transcritical_point(scenario, along, expected):
    points = hd.bifurcations(scenario, *along).points
    assert [(p.value, p.threshold, p.kind) for p in points] == [
        (pytest.approx(value), name, "transcritical") for value, name in expected
    ]


@pytest.mark.parametrize("seed", range(150))
def test_a_point_names_what_holds_there_and_is_transcritical_by_its_eigenvalues(seed):
    rng = np.random.default_rng(seed)
    edges = {name: 0 for name in ("alien_on_mice", "mice_on_alien") if rng.random() < 0.4}
    s = random_scenario(seed, death=rng.uniform(0, 0.5), **edges)
    points = [
        (point, s.replace(**{name: point.value}))
        for name in parameters_of(s.model)
        for point in hd.bifurcations(s, name, *NUMBERS[name].span).points
    ]
    assert points
    for point, there in points:
        assert point.kind == "transcritical"
        mice, aliens = (
            there.birth - there.death - there.harvest,
            there.alien_birth - there.alien_death,
        )
        numbers = hd.thresholds(there)
        zeros = {MICE: mice, "R0 = 1": numbers["R0"] - 1}
        if s.model != "basic":
            zeros[ALIENS] = aliens
            if min(mice, aliens) > 1e-9:
                zeros |= {"R1 = 1": numbers["R1"] - 1, "R2 = 1": numbers["R2"] - 1}
                zeros[TOGETHER] = numbers.get("R0_with_aliens", 0) - 1
        assert zeros[point.threshold] == pytest.approx(0, abs=1e-7)
        spectra = [
            np.linalg.eigvals(independent.jacobian(there, e.state)) for e in hd.equilibria(there)
        ]
        # Of the rest points that nothing repels from, one has a single zero eigenvalue.
        assert 1 in [(abs(v) < 1e-7).sum() for v in spectra if v.real.max() < 1e-7]


@pytest.mark.parametrize(
    ("scenario", "names"),
    [
        (BASIC_PAPER, {"R0 = 1", MICE}),
        (hd.Scenario(alien_death=1.5, alien_on_mice=0), {"R0 = 1", MICE}),
        (hd.Scenario(alien_on_mice=0), {TOGETHER, MICE}),
        (hd.Scenario(), {TOGETHER, "R1 = 1"}),
    ],
)
def test_a_map_names_each_border_once(scenario, names):
    x, y = ("harvest", np.linspace(0, 1, 97)), ("capacity", np.linspace(1, 300, 97))
    assert set(threshold_curves(hd.stability_map(scenario, x, y))) == names
