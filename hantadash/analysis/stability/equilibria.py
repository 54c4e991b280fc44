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
from hantadash.analysis.species import is_plain, standing
from hantadash.arrays import Floats
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.outcomes import Equilibrium, Outcome, Rest, Stability
from hantadash.published.catalogue import STATES
from hantadash.published.equilibria import closed_form_equilibria
from hantadash.published.long_run import label_with
from hantadash.scenario import Scenario, model_of, reduced, start_of
from hantadash.solvers.equilibria.search import EquilibriumTable, search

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
    # An edited copy of a published model keeps the papers' names while it keeps their states.
    coded = {*STATES[:2]} <= {*model.states} <= {*STATES} and is_plain(model)
    code = label_with(*standing(model, present)) if coded else ""
    label = (", ".join(present) or "none") + (f" #{number}" if number else "")
    return Outcome(label, Rest(present, str(code), number))


def numbered(model: Model, states: Sequence[Floats]) -> list[Outcome]:
    """The outcome at each. Several with one name are numbered in turn."""
    names = [outcome_at(model, state) for state in states]
    return [
        outcome_at(model, state, names[: at + 1].count(name)) if names.count(name) > 1 else name
        for at, (name, state) in enumerate(zip(names, states, strict=True))
    ]


def listed_equilibria(
    model: Model, rests: EquilibriumTable, row: int, order: float
) -> list[Equilibrium]:
    """Those with the fewest states first."""
    states, points = rests.states[row], []
    margins, slots = wedge_margin(rests.eigenvalues[row], order), np.isfinite(states[:, 0])

    def rank(slot: int) -> tuple[int, list[bool], list[float]]:
        absent = (states[slot] == 0).tolist()
        return -sum(absent), absent, states[slot].tolist()

    ranked = sorted(np.nonzero(slots)[0].tolist(), key=rank)
    for slot, label in zip(ranked, numbered(model, list(states[ranked])), strict=True):
        values, margin = np.sort(rests.eigenvalues[row, slot]), margins[slot]
        stability: Stability = "stable" if margin > 0 else "unstable" if margin else "boundary"
        points.append(
            Equilibrium(
                label,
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
    matters = len(structure_of(model).conserved) or start_of(scenario).min() < 0
    unused = [name for name in drop if name != "order" or not model.reads_order]
    return reduced(scenario, *(["start"] if matters else []), drop=unused)


@lru_cache(maxsize=128)
def _remembered(scenario: Scenario) -> EquilibriumTable:
    return search(scenario)


def equilibria(scenario: Scenario) -> list[Equilibrium]:
    """The equilibria that exist: E0 to E5, or for a typed model those that a search finds."""
    if exact := closed_form(scenario):
        return closed_form_equilibria(exact)
    rests = _remembered(at_rest(scenario, "order"))
    return listed_equilibria(model_of(scenario), rests, 0, scenario.order)
