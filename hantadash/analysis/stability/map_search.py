"""What is stable in any model, by a search over a grid of its parameters and the order.

A coarse grid is searched first. Each finer one is searched only beside the borders found so far,
which are followed wherever they lead. An island between the coarse grid's points can be missed.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.axes import Axis
from hantadash.analysis.progress import Progress, part_of, unwatched
from hantadash.analysis.stability.cycles import cycles
from hantadash.analysis.stability.equilibria import outcome_at, wedge_margin
from hantadash.arrays import Floats
from hantadash.language.model import Model
from hantadash.outcomes import BOUNDARY, CYCLING, UNDECIDED, Outcome, either
from hantadash.scenario import NUMBERS, Scenario, derived, model_of
from hantadash.solvers.equilibria.search import SEEDS, EquilibriumTable, search
from hantadash.solvers.pool import core_count, on_all_cores

Integers = NDArray[np.intp]

# Stands for "keeps cycling" until a run has been tried: nothing is stable, and something repels.
_REPELLING = Outcome("?")
# Fresh seeds on each face, besides the neighbour's rest points.
_TRIES = 4
# A map this small gets every seed: its neighbours are too far apart to help.
_FEW_CELLS = 200
_LEAST_ORDER = NUMBERS["order"].low
# The coarsest grid has at least so many points along an axis, or all. A film makes do with fewer.
_COARSEST, ROUGH = 24, 6
# A batch has at most so many points over the model's size. That bounds its memory and its time.
_BATCH = 1024
# Where nothing is stable, a run is tried in each of 2 to the power of this many parts.
_HALVINGS = 4


def _widened(rests: EquilibriumTable, slots: int) -> EquilibriumTable:
    more = (0, 0), (0, slots - rests.states.shape[1])
    pad = partial(np.pad, pad_width=(*more, (0, 0)), constant_values=np.nan)
    return EquilibriumTable(
        pad(rests.states), pad(rests.eigenvalues), np.pad(rests.one_of_many, more)
    )


def equilibria_at(
    scenario: Scenario, points: Mapping[str, Floats], tries: int = _TRIES
) -> EquilibriumTable:
    """Neighbours that differ only in the order share one search."""
    varied = {
        name: values
        for name, values in points.items()
        if name != "order" or model_of(scenario).reads_order
    }
    fresh = np.arange(len(next(iter(points.values())))) == 0
    for values in varied.values():
        fresh[1:] |= values[1:] != values[:-1]
    varied = {name: values[fresh] for name, values in varied.items()}
    found = search(scenario, varied, tries)
    # Where every rest point is left at any order, one that attracts may have been missed.
    doubted = ~(wedge_margin(found.eigenvalues, _LEAST_ORDER) >= 0).any(axis=1)
    if varied and tries < SEEDS and doubted.any():
        again = search(scenario, {name: values[doubted] for name, values in varied.items()})
        width = max(found.states.shape[1], again.states.shape[1])
        found = _widened(found, width)
        for part, better in zip(found, _widened(again, width), strict=True):
            part[doubted] = better
    return EquilibriumTable(*(part[np.cumsum(fresh) - 1] for part in found))


def margins_at(scenario: Scenario, points: Mapping[str, Floats], rests: EquilibriumTable) -> Floats:
    """`wedge_margin` as [point, slot], and NaN in an empty slot."""
    orders = np.reshape(points.get("order", scenario.order), (-1, 1))
    return np.where(np.isnan(rests.states[..., 0]), np.nan, wedge_margin(rests.eigenvalues, orders))


def stable_label(model: Model, states: Sequence[Floats]) -> Outcome:
    """Of some stable rest points. They are not numbered, as a number may change within a region."""
    ranked = sorted(states, key=lambda state: (np.count_nonzero(state), (state == 0).tolist()))
    return either(*(outcome_at(model, state) for state in ranked))


def labels_at(
    scenario: Scenario, points: Mapping[str, Floats], rests: EquilibriumTable
) -> list[Outcome]:
    """Before any run is tried; `tried` finishes them."""
    model, margins = model_of(scenario), margins_at(scenario, points, rests)
    wedge = np.reshape(points.get("order", scenario.order), (-1, 1, 1)) * math.pi / 2
    repels = ((abs(np.angle(rests.eigenvalues)) < wedge).sum(axis=-1) > 1) & (margins < 0)
    bits = 1 << np.arange(model.size)
    stable = np.sort(np.where(margins > 0, (rests.states != 0) @ bits, -1), axis=1)
    otherwise = np.where((margins == 0).any(axis=1), 0, np.where(repels.any(axis=1), 1, 2))
    keys = list(map(tuple, np.column_stack([otherwise, stable]).tolist()))
    names = {
        key: stable_label(model, [who & bits for who in key[1:] if who >= 0])
        if key[-1] >= 0
        else (BOUNDARY, _REPELLING, UNDECIDED)[key[0]]
        for key in set(keys)
    }
    return [names[key] for key in keys]


def tried(scenario: Scenario, point: Mapping[str, float], label: Outcome) -> Outcome:
    if label != _REPELLING:
        return label
    return CYCLING if cycles(derived(scenario, **point)) else UNDECIDED


def _points(axes: Sequence[Axis], cells: Sequence[Integers]) -> dict[str, Floats]:
    return {axis.name: axis.values[at] for axis, at in zip(axes, cells, strict=True)}


def searched(
    scenario: Scenario, points: Mapping[str, Floats], progress: Progress, tries: int = _TRIES
) -> Iterator[tuple[dict[str, Floats], EquilibriumTable]]:
    """Batch by batch, each with its own points."""
    count, cores = len(next(iter(points.values()))), core_count()
    size = min(_BATCH // model_of(scenario).size, max(64, math.ceil(count / cores)))
    for first in range(0, count, cores * size):
        progress(first / count)
        batches = [
            {name: values[at : at + size] for name, values in points.items()}
            for at in range(first, min(count, first + cores * size), size)
        ]
        found = on_all_cores(lambda batch: equilibria_at(scenario, batch, tries), batches)
        yield from zip(batches, found, strict=True)


def _unlike(codes: NDArray[Any]) -> NDArray[np.uint8]:
    """How many neighbours have another code. Corners count: a sliver may run aslant."""
    found, padded = np.zeros(codes.shape, np.uint8), np.pad(codes, 1, mode="edge")
    for shift in product(range(3), repeat=codes.ndim):
        window = tuple(slice(at, at + size) for at, size in zip(shift, codes.shape, strict=True))
        found += padded[window] != codes
    return found


def _refined(
    scenario: Scenario, axes: Sequence[Axis], progress: Progress, coarsest: int
) -> tuple[NDArray[np.uint16], list[Outcome]]:
    shape, numbers = [len(axis.values) for axis in axes], dict[Outcome, int]()
    levels = [max(0, int(math.log2(size / coarsest))) for size in shape]
    codes, rounds = np.zeros(shape, np.uint16), max(levels) + 1
    spent = np.zeros(shape, np.uint8)  # the tries that each cell has had
    kept: list[Integers] = []
    for level in reversed(range(rounds)):
        coarser = kept
        kept = [
            np.union1d(np.arange(0, size, 2 ** min(level, own)), size - 1)
            for size, own in zip(shape, levels, strict=True)
        ]
        grid = np.ix_(*kept)
        if coarser:
            below = (c[c.searchsorted(k, "right") - 1] for c, k in zip(coarser, kept, strict=True))
            codes[grid] = codes[np.ix_(*below)]
        wanted = (spent[grid] == 0) & (_unlike(codes[grid]) > 0 if coarser else True)
        tries = _TRIES if codes.size > _FEW_CELLS else SEEDS
        report = part_of(progress, 1 - (level + 1) / rounds, 1 - level / rounds)
        while wanted.any():
            cells = tuple(own[at] for own, at in zip(kept, np.nonzero(wanted), strict=True))
            codes[cells] = [
                numbers.setdefault(label, len(numbers))
                for batch in searched(scenario, _points(axes, cells), report, tries)
                for label in labels_at(scenario, *batch)
            ]
            spent[cells], report, unlike = tries, part_of(report, 1, 1), _unlike(codes[grid])
            wanted, tries = (spent[grid] == 0) & (unlike > 0), _TRIES
            if not wanted.any():  # a cell that is unlike most of its neighbours may be a miss
                wanted, tries = (spent[grid] < SEEDS) & (unlike > 3 ** len(axes) / 2), SEEDS
    return codes, list(numbers)


def _cycling(
    scenario: Scenario, axes: Sequence[Axis], cells: Sequence[Integers], progress: Progress
) -> NDArray[np.bool_]:
    """For each of the cells, what a run does in the middle of its part of the region."""
    places = np.column_stack(
        [(at / len(axis.values)).astype(np.float32) for axis, at in zip(axes, cells, strict=True)]
    )
    shares = [np.arange(len(places))]
    for _ in range(_HALVINGS):
        ordered = (
            s[places[s, places[s].std(axis=0).argmax()].argsort(kind="stable")] for s in shares
        )
        shares = [half for share in ordered for half in np.array_split(share, 2) if len(half)]
    found = np.zeros(len(places), bool)
    for share in shares:
        progress(1.0)
        middle = share[((places[share] - places[share].mean(axis=0)) ** 2).sum(axis=1).argmin()]
        point = {a.name: float(a.values[at[middle]]) for a, at in zip(axes, cells, strict=True)}
        found[share] = cycles(derived(scenario, **point))
    return found


def search_map(
    scenario: Scenario,
    axes: Sequence[Axis],
    progress: Progress = unwatched,
    coarsest: int = _COARSEST,
) -> tuple[NDArray[np.uint16], list[Outcome]]:
    """A code for each cell, indexed as the axes are, and the label of each code."""
    # Rising values make neighbours alike, and the order goes last so that they share searches.
    turn = sorted(range(len(axes)), key=lambda at: axes[at].name == "order")
    rising = [np.unique(axes[at].values, return_inverse=True) for at in turn]
    inner = [Axis(axes[at].name, values) for at, (values, _) in zip(turn, rising, strict=True)]
    codes, labels = _refined(scenario, inner, progress, coarsest)
    if _REPELLING in labels:
        cells = np.nonzero(codes == labels.index(_REPELLING))
        codes[cells] = len(labels) + _cycling(scenario, inner, cells, progress)
        labels += [UNDECIDED, CYCLING]
    used = sorted({labels[code] for code in np.unique(codes).tolist()})
    codes = np.array([used.index(one) if one in used else 0 for one in labels], np.uint16)[codes]
    return codes[np.ix_(*(back for _, back in rising))].transpose(np.argsort(turn)), used
