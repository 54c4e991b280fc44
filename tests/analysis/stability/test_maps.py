import numpy as np
import pytest

import hantadash as hd
from hantadash.scenario import NUMBERS, parameters_of
from tests.helpers import independent
from tests.helpers.samples import random_scenario


def test_the_competition_map_has_five_regions():
    strengths = np.linspace(0.013, 2, 150)
    found = hd.stability_map(
        hd.Scenario(), ("alien_on_mice", strengths), ("mice_on_alien", strengths)
    )
    assert set(found.labels.flat) == {"E2", "E3", "E4", "E5", "E2+E3"}


def test_labels_are_indexed_y_then_x():
    s = hd.Scenario(alien_on_mice=0.4, mice_on_alien=0.8)
    found = hd.stability_map(s, x=("harvest", [0.1, 0.4]), y=("capacity", [15, 150, 200]))
    assert found.labels.tolist() == [["E4", "E2"], ["E5", "E2"], ["E5", "E2"]]


@pytest.mark.parametrize("seed", range(60))
def test_maps_agree_with_numerical_eigenvalues(seed):
    rng = np.random.default_rng(seed)
    s = random_scenario(seed, death=rng.uniform(0, 0.5), alien_death=rng.uniform(0, 0.5))
    names = [str(name) for name in rng.choice(parameters_of(s.model), 2, replace=False)]
    x, y = ((name, rng.uniform(*NUMBERS[name].span, 4)) for name in names)
    for (row, column), label in np.ndenumerate(hd.stability_map(s, x, y).labels):
        cell = s.replace(**{x[0]: x[1][column], y[0]: y[1][row]})
        angles = {
            e.label: abs(np.angle(np.linalg.eigvals(independent.jacobian(cell, e.state)))).min()
            for e in hd.equilibria(cell)
        }
        assert label == "+".join(e for e, angle in angles.items() if angle > cell.order * np.pi / 2)


def test_a_threshold_of_exactly_one_is_called_a_boundary():
    s = hd.Scenario(model="basic", death=0.5)
    found = hd.stability_map(s, ("capacity", [19, 20, 21]), ("harvest", [0, 0.5]))
    assert found.labels.tolist() == [["E1", "boundary", "E3"], ["boundary"] * 3]


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (("capacity", [1, 2]), "Both axes show capacity"),
        (("harvest", []), "from 1 to 1000 values of harvest"),
        (("harvest", range(10**12)), "from 1 to 1000 values of harvest"),
        (("harvest", [-1, 0]), "harvest must be a number from 0"),
        (("harvest", [0, float("nan")]), "harvest must be a number from 0"),
        (("harvest", ["a"]), "x must be a name and a list of numbers"),
        (("colour", [1]), "x must be one of order, capacity"),
    ],
)
def test_a_bad_axis_is_explained(x, message):
    with pytest.raises(ValueError, match=message):
        hd.stability_map(hd.Scenario(), x, ("capacity", [10, 20]))
