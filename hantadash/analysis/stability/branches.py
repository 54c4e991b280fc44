"""Rest points along one parameter, by a search: their branches, and how stability changes."""

import math
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.progress import Progress, part_of
from hantadash.analysis.stability.equilibria import numbered
from hantadash.analysis.stability.map_search import labels_at, margins_at, searched
from hantadash.arrays import Floats
from hantadash.language.structure import structure_of
from hantadash.outcomes import Outcome
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.equilibria.search import SEEDS, counted_states

_TRIES = 12
# Each round cuts a bracket in four.
_ROUNDS, _MOST_BRACKETS = 15, 40
# As shares of the range: rounding blurs a threshold over the first, and a stiff model's over the
# second, where nothing then seems stable.
BLUR, _STIFF_BLUR = 1e-7, 1e-4
# Two rest points are about to meet within these shares of their own size and of the usual size.
_CLOSE, _CLOSE_TO_ZERO = 1e-2, 2e-3


class Branch(NamedTuple):
    states: Floats  # [value, state]; NaN where the equilibrium does not exist
    stable: NDArray[np.bool_]


class Sample(NamedTuple):
    """The rest points at one value."""

    value: float
    label: Outcome
    states: Floats
    eigenvalues: NDArray[np.complex128]
    stable: NDArray[np.bool_]


def sampled(
    scenario: Scenario, name: str, values: Floats, progress: Progress, tries: int = _TRIES
) -> list[Sample]:
    found = []
    for points, rests in searched(scenario, {name: values}, progress, tries):
        margins, labels = margins_at(scenario, points, rests), labels_at(scenario, points, rests)
        for row, value in enumerate(points[name].tolist()):
            # One point of a line would make a branch that means nothing.
            sizes = abs(rests.eigenvalues[row])
            flat = sizes.min(axis=1, initial=1) <= 1e-12 * sizes.max(axis=1, initial=0)
            slots = ~np.isnan(margins[row]) & ~(rests.one_of_many[row] & flat)
            parts = (part[row, slots] for part in (rests.states, rests.eigenvalues, margins > 0))
            found.append(Sample(value, labels[row], *parts))
    return found


def stretches(
    scenario: Scenario, name: str, samples: list[Sample], progress: Progress
) -> list[list[Sample]]:
    """The samples of each stretch with one label. More are taken, to close in on its ends."""
    for done in range(_ROUNDS):
        brackets = [(a.value, b.value) for a, b in pairwise(samples) if a.label != b.label]
        if not brackets:
            break
        values = np.concatenate([np.linspace(*ends, 5)[1:-1] for ends in brackets[:_MOST_BRACKETS]])
        report = part_of(progress, done / _ROUNDS, (done + 1) / _ROUNDS)
        more = sampled(scenario, name, values, report, SEEDS)
        samples = sorted([*samples, *more], key=lambda sample: sample.value)
    span = samples[-1].value - samples[0].value
    runs = (list(run) for _, run in groupby(samples, lambda sample: sample.label))
    wide = [
        sample
        for run in runs
        if run[-1].value - run[0].value > span * (BLUR if run[0].stable.any() else _STIFF_BLUR)
        for sample in run
    ]
    return [list(run) for _, run in groupby(wide or samples[:1], lambda sample: sample.label)]


def usual_sizes(samples: list[Sample]) -> Floats:
    sizes = abs(np.concatenate([sample.states for sample in samples]))
    return np.array([np.median(own[own > 0]) if own.any() else 1.0 for own in sizes.T])


def _is_fork(eigenvalues: NDArray[np.complex128]) -> bool:
    """On the prongs, the eigenvalue that passes zero is -2 times the one between them.

    That holds too where only one prong is seen, as the other is a negative population.
    """
    if len(eigenvalues) not in (2, 3):
        return False
    middle, *prongs = sorted((min(own, key=abs) for own in eigenvalues), key=abs)
    return all(abs(prong + 2 * middle) < 0.2 * abs(middle) for prong in prongs)


def kind_of_change(below: Sample, above: Sample, sizes: Floats) -> tuple[str, str]:
    """Its kind and its name, which differ for a pitchfork.

    They follow from the rest points close to each stable one with no stable twin on the other side.
    """
    kinds, forked = set(), False
    for here, there in ((below, above), (above, below)):
        for state, values in zip(
            here.states[here.stable], here.eigenvalues[here.stable], strict=True
        ):
            reach = _CLOSE * abs(state) + _CLOSE_TO_ZERO * sizes
            own, other = ((abs(side.states - state) <= reach).all(axis=1) for side in (here, there))
            if (other & there.stable & ((there.states == 0) == (state == 0)).all(axis=1)).any():
                continue
            counts = int(own.sum()), int(other.sum())
            forked |= _is_fork(here.eigenvalues[own]) or _is_fork(there.eigenvalues[other])
            if counts == (1, 1) and values[abs(np.angle(values)).argmin()].imag:
                kinds.add("hopf")
            elif counts in ((1, 2), (2, 1), (2, 2)):
                kinds.add("transcritical")
            else:
                kinds.add("fold" if counts == (2, 0) else "degenerate")
    kind = kinds.pop() if len(kinds) == 1 else "degenerate"
    return kind, "pitchfork" if forked and kind in ("transcritical", "degenerate") else kind


def joined(scenario: Scenario, samples: list[Sample]) -> dict[Outcome, Branch]:
    """Each rest point continues the branch that was heading nearest to it, with the same states."""
    model, counted, sizes = model_of(scenario), counted_states(scenario), usual_sizes(samples)
    branches: list[Branch] = []
    alive: list[Branch] = []
    for at, sample in enumerate(samples):
        heirs: dict[int, Branch] = {}
        if alive and len(sample.states):
            last, earlier = (np.array([b.states[max(at - n, 0)] for b in alive]) for n in (1, 2))
            stride = samples[at - 1].value - samples[max(at - 2, 0)].value or math.inf
            ahead = min((sample.value - samples[at - 1].value) / stride, 2)
            aim = (last + ahead * np.nan_to_num(last - earlier))[:, np.newaxis]
            gaps = abs(aim - sample.states) / (abs(aim) + abs(sample.states) + sizes)
            apart = (((last == 0)[:, np.newaxis] != (sample.states == 0)) & counted).any(axis=-1)
            costs = np.where(apart, math.inf, gaps.max(axis=-1))
            while costs.min() < 0.5:  # any more is a jump, as through infinity
                old, new = divmod(int(costs.argmin()), costs.shape[1])
                heirs[new], costs[old], costs[:, new] = alive[old], math.inf, math.inf
        for slot, state in enumerate(sample.states):
            if slot not in heirs:
                blank = np.full((len(samples), model.size), np.nan)
                branches.append(Branch(blank, np.zeros(len(samples), bool)))
                heirs[slot] = branches[-1]
            heirs[slot].states[at], heirs[slot].stable[at] = state, sample.stable[slot]
        alive = list(heirs.values())
    # One that is seen only once is a threshold's own rest point, and no branch.
    branches = [branch for branch in branches if np.isfinite(branch.states[:, 0]).sum() > 1]
    largest = [np.nanmax(abs(branch.states), axis=0) for branch in branches]
    for branch in branches:
        branch.states[:, structure_of(model).tallies] = np.nan
    return dict(zip(numbered(model, largest), branches, strict=True))
