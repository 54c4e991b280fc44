"""A model's equilibria, and their stability at any order.

A rest point is stable where every eigenvalue has |arg| > qπ/2 (Matignon 1996).
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.species import has_papers_states, standing
from hantadash.analysis.stability.settling import settled
from hantadash.arrays import Floats
from hantadash.environment import finally_at
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.outcomes import Equilibrium, Outcome, Rest, Stability
from hantadash.published.equilibria import closed_form_equilibria
from hantadash.published.long_run import label_with
from hantadash.scenario import Scenario, model_of, reduced, start_of
from hantadash.solvers.equilibria.search import (
    MOST_RESTS,
    EquilibriumTable,
    eigenvalues_of,
    laws_at,
    search,
)

# Against the largest eigenvalue one this small is zero, and an angle this near the wedge is on it.
_ZERO = 1e-9


def wedge_margin(eigenvalues: NDArray[np.complex128], order: float | Floats) -> Floats:
    """Over the last axis: positive where stable, negative where not, and 0 on the boundary."""
    sizes = abs(eigenvalues)
    margins = abs(np.angle(eigenvalues)) - np.asarray(order)[..., None] * math.pi / 2
    largest = sizes.max(axis=-1, keepdims=True, initial=0)
    margins[(sizes <= _ZERO * largest) | (abs(margins) <= _ZERO)] = 0.0
    return np.asarray(margins.min(axis=-1, initial=math.pi))


def critical_order(point: Equilibrium) -> float:
    """The order below which it is stable. It may be 0, or above 1."""
    return float(2 / math.pi * abs(np.angle(point.eigenvalues)).min(initial=math.pi))


def outcome_at(model: Model, state: Floats, number: int = 0) -> Outcome:
    """Named by the states that are not zero, as in "S, I" or "S, I #2"."""
    return _outcome(model, tuple(compress(model.states, state)), number)


@lru_cache(maxsize=128)
def _outcome(model: Model, present: tuple[str, ...], number: int) -> Outcome:
    tallies = {*compress(model.states, structure_of(model).tallies)}
    present = tuple(state for state in present if state not in tallies)
    code = label_with(*standing(model, present)) if has_papers_states(model) else ""
    label = (", ".join(present) or "none") + (f" #{number}" if number else "")
    return Outcome(label, Rest(present, str(code), number))


def numbered(model: Model, states: Sequence[Floats]) -> list[Outcome]:
    """The outcome at each. Several with one name are numbered in turn."""
    names = [outcome_at(model, state) for state in states]
    return [
        outcome_at(model, state, names[: at + 1].count(name)) if names.count(name) > 1 else name
        for at, (name, state) in enumerate(zip(names, states, strict=True))
    ]


def with_tallies(scenario: Scenario, states: Floats) -> Floats:
    """A search holds the tallies at 0. Where a conserved sum gives one, it gets that; else NaN."""
    tallies = structure_of(model_of(scenario)).tallies
    if not tallies.any():
        return states
    laws, filled = laws_at(scenario, tallies=True).conserved, np.where(tallies, 0.0, states)
    inverse = np.linalg.pinv(laws[:, tallies], 1e-9)
    known = abs(np.diag(inverse @ laws[:, tallies]) - 1) < 1e-6
    values = (start_of(scenario) - filled) @ laws.T @ inverse.T
    values[abs(values) < 1e-9 * abs(start_of(scenario)).max()] = 0.0
    filled[..., tallies] = np.where(known, values, np.nan)
    return filled


def _listed(scenario: Scenario, rests: EquilibriumTable, reached: int = -1) -> list[Equilibrium]:
    """Those with the fewest states first."""
    states, points = rests.states[0], []
    margins, slots = wedge_margin(rests.eigenvalues[0], scenario.order), np.isfinite(states[:, 0])

    def rank(slot: int) -> tuple[int, list[bool], list[float]]:
        absent = (states[slot] == 0).tolist()
        return -sum(absent), absent, states[slot].tolist()

    ranked = sorted(np.nonzero(slots)[0].tolist(), key=rank)
    for slot, label in zip(ranked, numbered(model_of(scenario), list(states[ranked])), strict=True):
        values, margin = np.sort(rests.eigenvalues[0, slot]), margins[slot]
        stability: Stability = "stable" if margin > 0 else "unstable" if margin else "boundary"
        # The ends of a line have names of their own, so the search met each only once.
        flat = abs(values).min(initial=1) <= _ZERO * abs(values).max(initial=0)
        many = bool(rests.one_of_many[0, slot] or (flat and rests.one_of_many.any()))
        state = with_tallies(scenario, states[slot].copy())
        values = values if values.imag.any() else values.real
        points.append(Equilibrium(label, state, values, stability, many, slot == reached))
    return points


def at_rest(scenario: Scenario, *drop: str) -> Scenario:
    """Only what decides the equilibria and R0, for any values of the inputs in `drop`.

    The start does if a sum is conserved, a sign is free, or the hosts have no births.
    """
    model = model_of(scenario)
    matters = not closed_form(scenario) and (
        len(laws_at(scenario, drop).conserved)
        or start_of(scenario).min() < 0
        or (model.hosts and all(sum(map(f.change, model.hosts)) <= 0 for f, _ in model.moves))
    )
    unused = [name for name in drop if name != "order" or not model.reads_order]
    return reduced(scenario, *(["start"] if matters else []), drop=unused)


@lru_cache(maxsize=128)
def _remembered(scenario: Scenario) -> EquilibriumTable:
    return search(scenario)


def found_equilibria(scenario: Scenario) -> list[Equilibrium]:
    """By the search alone, which keeps any point of a line."""
    return _listed(scenario, _remembered(at_rest(scenario, "order")))


def equilibria(scenario: Scenario) -> list[Equilibrium]:
    """The equilibria that exist: E0 to E5, or for a typed model those that a search finds.

    Where there are too many to list, as on a line, or none is stable, the one at which the run
    ends is among them.
    """
    if exact := closed_form(scenario):
        return closed_form_equilibria(exact)
    rests = _remembered(at_rest(scenario, "order"))
    full = rests.states.shape[1] == MOST_RESTS
    # Around a spiral the run cycles, and following it would only cost time.
    stable = wedge_margin(rests.eigenvalues[0], scenario.order) > 0
    lost = not (stable.any() or (rests.eigenvalues.imag > 0).any())
    if not (full or lost or rests.one_of_many.any()) or not (end := settled(scenario)):
        return _listed(scenario, rests)
    states, state = rests.states[0], end.states[0, 0]
    same = abs(states - state).max(axis=1) <= 1e-6 * abs(state).max()
    alike = rests.one_of_many[0] & ((states == 0) == (state == 0)).all(axis=1)
    table = EquilibriumTable._make(part.copy() for part in rests)
    if (same | alike).any():
        slot = int((same | alike).argmax())
    elif full:
        slot = int(wedge_margin(rests.eigenvalues[0], scenario.order).argmin())
    else:
        slot = len(states)
        table = EquilibriumTable(
            *(np.concatenate(pair, 1) for pair in zip(rests, end, strict=True))
        )
    table.states[0, slot], table.eigenvalues[0, slot] = state, end.eigenvalues[0, 0]
    return _listed(scenario, table, slot)


def holds(scenario: Scenario, state: Floats, present: NDArray[np.bool_]) -> bool:
    """Whether none of the states that are present can leave a rest point."""
    (own,) = np.nonzero(present & ~structure_of(model_of(scenario)).tallies)
    slopes = finally_at(
        scenario, [model_of(scenario).slopes[i][j] for i in own for j in own], state
    )
    jacobian = np.nan_to_num(slopes, posinf=0, neginf=0).reshape(len(own), len(own))
    return bool(wedge_margin(eigenvalues_of(jacobian), scenario.order) >= 0)
