import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.long_run.basins import settling_map
from hantadash.analysis.long_run.outlook import outlook
from tests.analysis.plain_runs import plain_run_label
from tests.helpers.samples import BISTABLE, random_scenario


def test_the_papers_two_starts_have_different_fates():
    found = hd.basins(BISTABLE, ("susceptible", [8]), ("infected", [5, 9]))
    assert found.labels.tolist() == [["E2"], ["E3"]]
    assert found.shares == {"E2": 0.5, "E3": 0.5}


@pytest.mark.parametrize(
    ("order", "total"), [(1, 15.37), (0.98, 15.43), (0.9, 15.62), (0.8, 15.87), (0.6, 16.29)]
)
def test_the_boundary_moves_with_the_order(order, total):
    xs = np.linspace(9, 13, 801)
    (row,) = hd.basins(BISTABLE.replace(order=order), ("susceptible", xs), ("infected", [5])).labels
    assert xs[row == "E2"].max() + 5 == pytest.approx(total, abs=0.011)
    assert xs[row == "E3"].min() + 5 == pytest.approx(total, abs=0.011)


@pytest.mark.parametrize("seed", range(16))
def test_the_shortcuts_agree_with_plain_runs(seed):
    rng = np.random.default_rng(seed)
    model = ["logistic", "biodiversity", "spillover", "spillover"][seed % 4]
    s = BISTABLE.replace(
        model=model,
        order=rng.uniform(0.6, 1),
        infection_source=["rodents", "humans"][seed % 2],
        birth=rng.uniform(0.95, 1.15),
        alien_on_mice=rng.uniform(1.3, 2),
        aliens=rng.uniform(0.2, 1),
        capacity=rng.uniform(90, 200),
        infected_humans=seed % 3,
    )
    names = [("susceptible", "infected"), ("infected", "aliens"), ("aliens", "susceptible")][
        seed % 3
    ]
    x, y = ((name, rng.permutation(np.linspace(0, 40, 9))) for name in names)
    found = hd.basins(s, x, y)
    assert len(found.shares) > 1
    for (row, column), label in np.ndenumerate(found.labels):
        assert label == plain_run_label(s.replace(**{x[0]: x[1][column], y[0]: y[1][row]}))


@pytest.mark.parametrize("seed", range(100))
def test_the_outlook_is_where_the_run_goes(seed):
    s = random_scenario(
        seed, order=0.8 + 0.002 * seed, **({"infected": 0} if seed % 5 == 0 else {})
    )
    assert outlook(s).label == plain_run_label(s)


def test_a_start_without_a_group_rests_at_a_saddle():
    found = hd.basins(hd.Scenario(susceptible=0), ("infected", [0, 5]), ("aliens", [0, 5]))
    assert found.labels.tolist() == [["E0", "E3"], ["E2", "E5"]]
    healthy = hd.basins(hd.Scenario(infected=0), ("susceptible", [5]), ("aliens", [0, 5]))
    assert healthy.labels.tolist() == [["E1"], ["E4"]]


def test_a_start_exactly_on_the_border_is_undecided():
    mirrored = BISTABLE.replace(death=0.5, infected=0)
    found = hd.basins(mirrored, ("susceptible", [9, 10, 11]), ("aliens", [10]))
    assert found.labels.tolist() == [["E2", "undecided", "E1"]]


def test_a_line_of_rest_points_is_undecided():
    s = hd.Scenario(alien_on_mice=0.8, mice_on_alien=1.25)
    assert hd.basins(s, ("susceptible", [1, 30]), ("aliens", [1, 30])).shares == {"undecided": 1}


@pytest.mark.parametrize("order", [0.1, 0.3])
def test_strong_memory_still_settles(order):
    grid = np.linspace(1, 40, 12)
    found = hd.basins(BISTABLE.replace(order=order), ("susceptible", grid), ("infected", grid))
    assert set(found.shares) == {"E2", "E3"}


@pytest.mark.parametrize("order", [0.7, 1])
def test_time_to_settle_is_when_a_plain_run_last_leaves_the_band(order):
    s = BISTABLE.replace(order=order)
    found = hd.basins(s, ("susceptible", [8]), ("infected", [2, 20]))
    for infected, end, (months,) in zip(
        [2, 20], [(0, 0, 50), (10, 30, 0)], settling_map(found), strict=True
    ):
        run = hd.simulate(s.replace(infected=infected, months=3000), np.linspace(0, 3000, 60_001))
        outside = abs(run.states - end).max(axis=1) > 0.05 * max(end)
        assert months == pytest.approx(run.t[outside].max(), rel=0.02)
