from itertools import pairwise

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.stability.phase_plane import usual_plane
from hantadash.figures.phase.portrait import slice_of
from hantadash.scenario import NUMBERS, parameters_of
from tests.analysis.plain_runs import plain_run_label
from tests.helpers import independent
from tests.helpers.claims import remedies_by_name
from tests.helpers.samples import BASIC_PAPER, BISTABLE, SPILLOVER_PAPER, random_scenario

PAPER = hd.Scenario(alien_on_mice=0.4, mice_on_alien=1.3)


def summary(found):
    return [(p.before, p.after, p.threshold, p.kind) for p in found.points]


def test_the_points_along_harvest():
    found = hd.bifurcations(PAPER.replace(alien_death=0.9), "harvest", 0, 0.5)
    assert [p.value for p in found.points] == pytest.approx([0.3, 0.4 - 0.1 / 1.3, 0.36], abs=1e-10)
    assert summary(found) == [
        ("E3", "E1", "R0 = 1", "transcritical"),
        ("E1", "E4", "R2 = 1", "transcritical"),
        ("E4", "E2", "R1 = 1", "transcritical"),
    ]


def test_the_point_along_capacity():
    (point,) = hd.bifurcations(PAPER, "capacity", 1, 1e6).points
    assert (point.before, point.after, point.value) == ("E1", "E3", pytest.approx(25, abs=1e-9))


def test_interchangeable_species_give_a_degenerate_point():
    s = hd.Scenario(alien_on_mice=0.5, mice_on_alien=2)
    (point,) = hd.bifurcations(s, "harvest", 0, 0.5).points
    assert (point.value, point.kind) == (pytest.approx(0.15), "degenerate")


@pytest.mark.parametrize("seed", range(60))
def test_the_points_are_exactly_where_the_stable_set_changes(seed):
    rng = np.random.default_rng(seed)
    s = random_scenario(seed, death=rng.uniform(0, 0.5), alien_death=rng.uniform(0, 0.5))
    name = str(rng.choice(parameters_of(s.model)))
    low, high = NUMBERS[name].span
    found = hd.bifurcations(s, name, low, high)

    def stable(value):
        return "+".join(e.label for e in hd.equilibria(s.replace(**{name: value})) if e.stable)

    for point in found.points:
        assert (stable(point.value - 1e-8), stable(point.value + 1e-8)) == (
            point.before,
            point.after,
        )
    grid = np.linspace(low, high, 60)[1:-1]
    for a, b in pairwise(grid):
        assert stable(a) == stable(b) or any(a <= point.value <= b for point in found.points)
    for label, branch in found.branches.items():
        here = {e.label: e.state for e in hd.equilibria(s.replace(**{name: found.values[123]}))}
        expected = here.get(label, np.full(branch.states.shape[1], np.nan))
        assert branch.states[123] == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("harvest", 1, 0), "reversed"),
        (("harvest", 1, 1), "empty"),
        (("months", 1, 2), "parameter must be one of"),
    ],
)
def test_a_bad_range_is_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        hd.bifurcations(PAPER, *arguments)


def test_remedies_match_closed_forms():
    found = remedies_by_name(hd.Scenario())
    thresholds = [found[name].threshold for name in ("harvest", "capacity", "alien_on_mice")]
    assert thresholds == pytest.approx([0.165, 34, 2 / 3])
    assert found["mice_on_alien"] is None
    assert (
        remedies_by_name(SPILLOVER_PAPER.replace(infection_source="rodents"))["vaccination"] is None
    )
    r0 = hd.thresholds(SPILLOVER_PAPER)["R0_with_aliens"]
    assert remedies_by_name(SPILLOVER_PAPER)["vaccination"].threshold == pytest.approx(1 - 1 / r0)


@pytest.mark.parametrize(
    "scenario",
    [
        BISTABLE,
        BASIC_PAPER,
        PAPER,
        hd.Scenario(aliens=0),
        SPILLOVER_PAPER,
        BISTABLE.replace(order=0.8),
    ],
)
def test_a_remedy_works_and_a_slightly_smaller_one_does_not(scenario):
    for name, remedy in remedies_by_name(scenario).items():
        if remedy:
            assert (
                plain_run_label(scenario.replace(**{name: remedy.value}))
                == remedy.outcome
                not in ("E3", "E5")
            )
            short = remedy.threshold + 0.01 * (getattr(scenario, name) - remedy.threshold)
            assert outlook(scenario.replace(**{name: short})).label in ("E3", "E5")


def test_a_remedy_says_when_it_depends_on_the_start():
    found = remedies_by_name(BISTABLE)
    assert (found["harvest"].outcome, found["harvest"].depends_on_start) == ("E2", True)
    assert remedies_by_name(hd.Scenario(aliens=0))["alien_on_mice"] is None


@pytest.mark.parametrize(
    "s", [BASIC_PAPER, hd.Scenario(birth=1.3), SPILLOVER_PAPER.replace(alien_protection=0.4)]
)
def test_each_rate_vanishes_on_its_nullcline(s):
    for index, curve in enumerate(
        slice_of(hd.simulate(s), usual_plane(s)).nullclines([(0, 10), (0, 12.5)])
    ):
        for first, second in zip(*curve, strict=True):
            state = [first, second] if s.model == "basic" else [first, 0, second]
            assert independent.field(s, state)[-index] == pytest.approx(0, abs=1e-9)
