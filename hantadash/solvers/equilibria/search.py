"""The Python side of the search for a typed model's rest points."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.inputs import InputError
from hantadash.language.structure import structure_of
from hantadash.scenario import Scenario, model_of, start_of, starts_of
from hantadash.solvers.compile.tape import tape_of
from hantadash.solvers.equilibria.newton import ONE_OF_MANY, Found, SearchSpace, find_equilibria
from hantadash.solvers.problem import constant_rows

NO_REST = "This model's rates depend on t, so it has no rest points."
MOST_RESTS = 32
SEEDS = 48


class EquilibriumTable(NamedTuple):
    """[row, slot, ...], with NaN in the slots that hold no rest point."""

    states: Floats
    # Without the zeros that conserved sums bring.
    eigenvalues: NDArray[np.complex128]
    # Whether it stands for a whole line or plane of rest points.
    one_of_many: NDArray[np.bool_]


@lru_cache(maxsize=32)
def _spread(size: int) -> tuple[Floats, Floats]:
    """The seeds' factors on the usual sizes, and their signs for states that may be negative."""
    random = np.random.default_rng(size)
    together = np.resize([0, 0, 1, 1, 0, 0, -1, -1, 2, 2, 0.5, 0.5, 4, 4, -3, -3], SEEDS)
    apart = random.uniform(-1, 1, (SEEDS, size)) * np.linspace(0, 2, SEEDS)[:, None]
    return 10 ** (together[:, None] + apart), random.choice([-1.0, 1.0], (SEEDS, size))


def counted_states(scenario: Scenario) -> NDArray[np.bool_]:
    """Which states are populations, and so never negative."""
    return structure_of(model_of(scenario)).counted & (start_of(scenario) >= 0)


def _search_space(scenario: Scenario) -> SearchSpace:
    model, start, counted = model_of(scenario), start_of(scenario), counted_states(scenario)
    shape, (factors, signs) = structure_of(model), _spread(model.size)
    written = np.array([abs(model.default(name)) for name in model.states])
    sizes = np.where(written > 0, written, written.max() or 1.0)
    seeds = sizes * factors * np.where(counted, 1, signs)
    seeds[0] = start  # of a line of rest points, the one nearest the start is kept
    seeds[2] *= counted
    return SearchSpace(shape.faces, counted, shape.conserved, shape.conserved @ start, sizes, seeds)


def search(
    scenario: Scenario, varied: Mapping[str, Floats] | None = None, tries: int = SEEDS
) -> EquilibriumTable:
    """Without forcing, for each element of `varied`. Where neighbours are alike, few `tries` do."""
    model, rows = model_of(scenario), constant_rows(scenario, varied)
    if model.uses_time:
        raise InputError("model", NO_REST)
    slots = (len(rows), MOST_RESTS)
    found = Found(
        np.full((*slots, model.size), np.nan),
        np.empty((*slots, model.size, model.size)),
        np.zeros(slots, np.int64),
    )
    # A conserved sum keeps its value from the start, which may follow what is varied.
    starts = np.column_stack(
        np.broadcast_arrays(*starts_of(scenario, varied or {}), rows[:, 0])[:-1]
    )
    totals = starts @ structure_of(model).conserved.T
    find_equilibria(tape_of(model), _search_space(scenario), rows, totals, tries, found)
    used, free = max(1, np.count_nonzero(found.kinds.any(axis=0))), structure_of(model).free
    states, jacobians, kinds = (np.asarray(part[:, :used]) for part in found)
    eigenvalues = np.full((*kinds.shape, free.shape[1]), np.nan, complex)
    eigenvalues[kinds > 0] = np.linalg.eigvals(free.T @ jacobians[kinds > 0] @ free)
    return EquilibriumTable(states.astype(float), eigenvalues, kinds == ONE_OF_MANY)
