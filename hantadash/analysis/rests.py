"""A typed model's rest points, by numerical search, and their stability at any order.

A rest point is stable where every eigenvalue has |arg| > qπ/2 (Matignon 1996).
"""

import math
from collections import Counter
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.models.equilibria import closed_form_equilibria
from hantadash.outcomes import Equilibrium, Outcome, Stability
from hantadash.scenario import Scenario, is_typed, model_of, reduced, start_of
from hantadash.solvers.rest_search import Rests, search

NOBODY = "none"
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


def who_persists(model: Model, state: Floats) -> str:
    """A rest point's name, as in "S, I"."""
    return ", ".join(name for name, size in zip(model.states, state, strict=True) if size) or NOBODY


def listed_rests(model: Model, rests: Rests, row: int, order: float) -> list[Equilibrium]:
    """Those with the fewest states first. Several with one name are numbered."""
    states, seen, points = rests.states[row], Counter[str](), []
    margins, slots = wedge_margin(rests.eigenvalues[row], order), np.isfinite(states[:, 0])

    def rank(slot: int) -> tuple[int, list[bool], list[float]]:
        absent = (states[slot] == 0).tolist()
        return -sum(absent), absent, states[slot].tolist()

    names = Counter(who_persists(model, state) for state in states[slots])
    for slot in sorted(np.nonzero(slots)[0].tolist(), key=rank):
        seen[name := who_persists(model, states[slot])] += 1
        values, margin = np.sort(rests.eigenvalues[row, slot]), margins[slot]
        stability: Stability = "stable" if margin > 0 else "unstable" if margin else "boundary"
        points.append(
            Equilibrium(
                Outcome(name if names[name] == 1 else f"{name} #{seen[name]}"),
                states[slot].copy(),
                values if values.imag.any() else values.real,
                stability,
                bool(rests.one_of_many[row, slot]),
            )
        )
    return points


def at_rest(scenario: Scenario, *drop: str) -> Scenario:
    """Only what decides the rest points. The start does if a sum is conserved or a sign is free."""
    model = model_of(scenario)
    matters = is_typed(scenario) and (
        len(structure_of(model).conserved) or start_of(scenario).min() < 0
    )
    unused = [name for name in drop if name != "order" or not model.reads_order]
    return reduced(scenario, *(["start"] if matters else []), drop=unused)


@lru_cache(maxsize=128)
def _remembered(scenario: Scenario) -> Rests:
    return search(scenario)


def equilibria(scenario: Scenario) -> list[Equilibrium]:
    """The equilibria that exist: E0 to E5, or for a typed model those that a search finds."""
    if not is_typed(scenario):
        return closed_form_equilibria(scenario)
    rests = _remembered(at_rest(scenario, "order"))
    return listed_rests(model_of(scenario), rests, 0, scenario.order)
