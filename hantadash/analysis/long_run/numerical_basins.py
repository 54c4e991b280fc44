"""The fates of many starts of any model. Each gets a run and a judgement of its own."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from hantadash.analysis.long_run.numerical import STEPS, Judge, months_to_settle, present_states
from hantadash.analysis.progress import Progress
from hantadash.arrays import Floats
from hantadash.inputs import InputError
from hantadash.outcomes import UNDECIDED, Labels, labels_of
from hantadash.scenario import Scenario, derived, model_of
from hantadash.solvers.adaptive.auto import seconds_a_step
from hantadash.solvers.equilibria.search import laws_at
from hantadash.solvers.pool import on_all_cores

# In the rough seconds of `seconds_a_step`: for a first try at every start, and for second tries.
BUDGET, _SECOND_BUDGET = 120.0, 30.0
# Judging a run, however short, costs about this much.
_JUDGING = 3e-4
_CHUNK = 32


def affordable_starts(scenario: Scenario) -> int:
    """So many fit the budget even if each of them cycles."""
    return int(BUDGET / (3 * STEPS[0] * seconds_a_step(model_of(scenario)) + _JUDGING))


def _judges(scenario: Scenario, starts: Floats) -> Callable[[Floats], Judge]:
    """Starts share their rest points, and so the names of those, unless a sum is conserved."""
    model = model_of(scenario)
    conserved, lowest = len(laws_at(scenario).conserved), tuple(starts.min(axis=0).tolist())

    @lru_cache(maxsize=8)
    def judge(start: tuple[float, ...], has: tuple[bool, ...]) -> Judge:
        moved = derived(scenario, **dict(zip(model.states, start, strict=True)))
        return Judge(moved, present_states(model, np.array(has)))

    return lambda start: judge(tuple(start.tolist()) if conserved else lowest, tuple(start != 0))


def numerical_fates(
    scenario: Scenario, starts: Floats, progress: Progress
) -> tuple[Labels, Floats]:
    """Each start's outcome, and its time to settle. Too many for the budget are refused early."""
    labels, months = labels_of([UNDECIDED]).repeat(len(starts)), np.full(len(starts), np.nan)
    judge_of = _judges(scenario, starts)

    def follow(cells: list[int], tries: tuple[int, ...]) -> float:
        def one(cell: int) -> float:
            found = judge_of(starts[cell]).outlook(starts[cell], tries)
            labels[cell], months[cell] = found.label, months_to_settle(found)
            return found.work + _JUDGING

        return sum(on_all_cores(one, cells))

    # Shuffled, so that the first chunks are a fair sample of the cost.
    cells, work = np.random.default_rng(0).permutation(len(starts)), 0.0
    for first in range(0, len(cells), _CHUNK):
        progress(0.9 * first / len(cells))
        work += follow(cells[first : first + _CHUNK].tolist(), STEPS[:1])
        if (fitting := int(BUDGET / work * min(first + _CHUNK, len(cells)))) < len(cells):
            raise InputError(
                "x",
                f"{len(cells):,} starts of this model are too much work: about {fitting:,} can be "
                "followed. Give the axes fewer values.",
            )
    open_, work = cells[labels[cells] == UNDECIDED], 0.0
    for first in range(0, len(open_), _CHUNK // 8):
        if work < _SECOND_BUDGET:
            progress(0.9 + 0.1 * max(first / len(open_), work / _SECOND_BUDGET))
            work += follow(open_[first : first + _CHUNK // 8].tolist(), STEPS[1:])
    return labels, months
