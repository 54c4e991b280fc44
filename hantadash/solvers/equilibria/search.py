"""The Python side of the search for a typed model's rest points."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.inputs import InputError
from hantadash.language.structure import Laws, laws_of, structure_of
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


def laws_at(scenario: Scenario, varied: Collection[str] = (), *, tallies: bool = False) -> Laws:
    """What the scenario conserves, whatever the inputs in `varied`."""
    model = model_of(scenario)
    values = tuple(None if name in varied else scenario[name] for name in model.constants)
    return laws_of(model, values, tuple((tallies | ~structure_of(model).tallies).tolist()))


def _search_space(scenario: Scenario, conserved: Floats) -> SearchSpace:
    model, start, counted = model_of(scenario), start_of(scenario), counted_states(scenario)
    shape, (factors, signs) = structure_of(model), _spread(model.size)
    written = np.array([abs(model.default(name)) for name in model.states])
    sizes = np.where(written > 0, written, written.max() or 1.0)
    # A state that starts small, as a virus does, may rest as large as any.
    scales = np.where(np.arange(SEEDS)[:, None] % 3 == 1, sizes.max(), sizes)
    seeds = scales * factors * np.where(counted, 1, signs)
    seeds[0] = start  # of a line of rest points, the one nearest the start is kept
    seeds[2] *= counted
    # A law that keeps each tally at 0 stands in for its equation.
    laws = np.vstack([conserved, np.eye(model.size)[shape.tallies]])
    return SearchSpace(shape.faces, counted, laws, np.zeros(len(laws)), sizes, seeds)


def eigenvalues_of(jacobians: Floats, laws: Laws | None = None) -> NDArray[np.complex128]:
    """Without the zeros of the `laws`. What rounding leaves of any other zero is 0."""
    reduced = jacobians[..., laws.kept, :] @ laws.free if laws else jacobians
    values = np.linalg.eigvals(reduced).astype(complex)
    largest = abs(jacobians).max(axis=(-1, -2), initial=0)[..., np.newaxis]
    # Among other eigenvalues, `wedge_margin` tells a zero. Here there is nothing else to go by.
    return np.where(
        abs(values).max(axis=-1, keepdims=True, initial=0) <= 1e-13 * largest, 0, values
    )


def search(
    scenario: Scenario,
    varied: Mapping[str, Floats] | None = None,
    tries: int = SEEDS,
    *,
    near: Floats | None = None,
    start: Floats | None = None,
) -> EquilibriumTable:
    """Without forcing, for each element of `varied`. Where neighbours are alike, few `tries` do.

    With `near`, it starts only there. Conserved sums are those of `start`, if that is given.
    """
    model, rows, varied = model_of(scenario), constant_rows(scenario, varied), varied or {}
    if model.uses_time:
        raise InputError("model", NO_REST)
    slots = (len(rows), MOST_RESTS if near is None else 1)
    found = Found(
        np.full((*slots, model.size), np.nan),
        np.empty((*slots, model.size, model.size)),
        np.zeros(slots, np.int64),
    )
    laws = laws_at(scenario, varied.keys())
    space = _search_space(scenario, laws.conserved)
    if near is not None:
        space = space._replace(faces=space.faces[-1:], seeds=np.array([near], dtype=float))
    # A conserved sum keeps its value from the start, which may follow what is varied.
    starts = starts_of(scenario, varied) if start is None else start
    totals = np.column_stack(np.broadcast_arrays(*starts, rows[:, 0])[:-1])
    totals = (totals * ~structure_of(model).tallies) @ space.conserved.T
    find_equilibria(tape_of(model), space, rows, totals, tries, found)
    used = max(1, np.count_nonzero(found.kinds.any(axis=0)))
    states, jacobians, kinds = (np.asarray(part[:, :used]) for part in found)
    eigenvalues = np.full((*kinds.shape, len(laws.kept)), np.nan, complex)
    eigenvalues[kinds > 0] = eigenvalues_of(jacobians[kinds > 0].astype(float), laws)
    return EquilibriumTable(states.astype(float), eigenvalues, kinds == ONE_OF_MANY)
