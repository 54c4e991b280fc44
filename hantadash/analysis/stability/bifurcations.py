"""Where the set of stable equilibria changes along one parameter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.accelerators import closed_form, closed_forms
from hantadash.analysis.axes import Axis, read_name, read_range
from hantadash.analysis.progress import Progress, part_of, unwatched
from hantadash.analysis.stability.branches import (
    BLUR,
    Branch,
    joined,
    kind_of_change,
    sampled,
    stretches,
    usual_sizes,
)
from hantadash.analysis.stability.map_search import tried
from hantadash.analysis.stability.maps import axis_names, codes_by_stop, long_run_by_stop
from hantadash.arrays import Floats, Values
from hantadash.outcomes import BOUNDARY, Outcome
from hantadash.published.equations import coefficients
from hantadash.published.long_run import CODE_LABELS, LongRun, thresholds_between
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.equilibria.search import SEEDS

_SAMPLES, _DRAWN = 2000, 401
_WHAT_HAPPENS = {
    "hopf": "a complex pair of eigenvalues crosses the edge of the wedge",
    "fold": "a stable and an unstable rest point meet and vanish",
    "transcritical": "two rest points meet and swap stability",
    "pitchfork": "a rest point forks into two, and its stability changes",
    "degenerate": "the change is none of the simple kinds",
}


@dataclass(frozen=True)
class Point:
    """The stable set is `before` just below `value`, and `after` just above."""

    value: float
    before: Outcome
    after: Outcome
    # What holds there, such as "R0 = 1".
    threshold: str
    # "transcritical" where two equilibria meet and swap stability; "degenerate" where more happens.
    # A typed model may also have a "hopf" point or a "fold".
    kind: str
    # As `kind`, but a pitchfork is called so.
    name: str


@dataclass(frozen=True, eq=False)
class Bifurcations:
    scenario: Scenario
    parameter: str
    points: list[Point]
    # The branches are sampled at these values, which crowd in on every threshold.
    values: Floats
    branches: dict[Outcome, Branch]
    # What is stable before the first point, between each two, and after the last.
    outcomes: list[Outcome]
    # Whether no equilibrium or change can have been missed.
    complete: bool = False

    def __repr__(self) -> str:
        changes = "".join(f", {p.after} from {p.value:.6g} ({p.kind})" for p in self.points[:8])
        span = f"{self.values[0]:g} to {self.values[-1]:g}"
        return f"<Bifurcations along {self.parameter}, {span}: {self.outcomes[0]}{changes}>"


def _along(scenario: Scenario, name: str, values: Values) -> LongRun:
    return LongRun(coefficients(scenario, **{name: values}))


def _bisect(scenario: Scenario, name: str, threshold: str, low: float, high: float) -> float:
    def margin(value: float) -> Any:
        return _along(scenario, name, value).margins()[threshold]

    rising = margin(low) < 0
    while low < (middle := (low + high) / 2) < high and (found := margin(middle)):
        low, high = (middle, high) if (found < 0) == rising else (low, middle)
    return middle


def crossings(scenario: Scenario, name: str, low: float, high: float) -> dict[float, list[str]]:
    """Each value in (low, high) at which thresholds are crossed, rising, with their names."""
    near_low = low + (high - low) * np.geomspace(1e-9, 1, _SAMPLES)
    grid = np.union1d(np.linspace(low, high, _SAMPLES), near_low.clip(max=high))
    roots = []
    for threshold, margin in _along(scenario, name, grid).margins().items():
        signs = np.sign(np.broadcast_to(margin, grid.shape))
        values, signs = grid[signs != 0].tolist(), signs[signs != 0]
        for at in np.nonzero(np.diff(signs))[0]:
            roots.append(
                (_bisect(scenario, name, threshold, values[at], values[at + 1]), threshold)
            )
    found: dict[float, list[str]] = {}
    for root, threshold in sorted(roots):
        same = (known for known in found if abs(known - root) <= 1e-10 * max(root, 1e-3))
        found.setdefault(next(same, float(f"{root:.12g}")), []).append(threshold)
    return found


def _point(value: float, below: LongRun, above: LongRun) -> Point:
    before, after = (CODE_LABELS[int(side.stable_code())] for side in (below, above))
    names = [name for name, decides in thresholds_between(below, above).items() if decides]
    simple = len(names) == 1 and BOUNDARY not in (before, after)
    kind = "transcritical" if simple else "degenerate"
    return Point(value, before, after, " and ".join(names), kind, kind)


def _by_search(
    scenario: Scenario, name: str, low: float, high: float, progress: Progress
) -> Bifurcations:
    span = high - low
    grid = np.union1d(np.linspace(low, high, _DRAWN), low + span * np.geomspace(1e-6, 1e-3, 10))
    samples = sampled(scenario, name, grid, part_of(progress, 0, 0.5))
    parts, sizes = (
        stretches(scenario, name, samples, part_of(progress, 0.5, 1)),
        usual_sizes(samples),
    )
    outcomes, points, finishing = [], [], part_of(progress, 1, 1)
    for part in parts:
        finishing(1)
        middle = (part[0].value + part[-1].value) / 2
        outcomes.append(tried(scenario, {name: middle}, part[0].label))
    for (below, above), (before, after) in zip(pairwise(parts), pairwise(outcomes), strict=True):
        start, stop = below[-1].value, above[0].value
        value, clear = (start + stop) / 2, max(stop - start, BLUR * span)
        offsets = clear * np.array([-1e4, -1e3, -30, -1, 1, 30, 1e3, 1e4])
        beside = sampled(scenario, name, (value + offsets).clip(low, high), finishing, SEEDS)
        samples = [sample for sample in samples if abs(sample.value - value) > clear] + beside
        if before != after:
            # Rounding may hide a rest point from the closest samples.
            sides = zip(beside[3::-1], beside[4:], strict=True)
            clean = (
                p for p in sides if (p[0].label, p[1].label) == (below[-1].label, above[0].label)
            )
            kind, called = kind_of_change(*next(clean, (beside[3], beside[4])), sizes)
            rounded = round(value, 9 - math.ceil(math.log10(span))) + 0.0
            points.append(Point(rounded, before, after, _WHAT_HAPPENS[called], kind, called))
    samples = [sample for _, sample in sorted({one.value: one for one in samples}.items())]
    values, branches = np.array([sample.value for sample in samples]), joined(scenario, samples)
    return Bifurcations(
        scenario, name, points, values, branches, [outcomes[0], *(p.after for p in points)]
    )


def bifurcations(
    scenario: Scenario, parameter: str, low: float, high: float, *, progress: Progress = unwatched
) -> Bifurcations:
    """Follow every equilibrium as `parameter`, or the order, runs from `low` to `high`."""
    name = read_name("parameter", parameter, axis_names(scenario))
    low, high = read_range(scenario, name, low, high)
    if not (exact := closed_form(scenario, [(name, (low, high))])):
        return _by_search(scenario, name, low, high, progress)
    found = crossings(exact, name, low, high)
    sides = [_along(exact, name, (a + b) / 2) for a, b in pairwise([low, *found, high])]
    points = [
        _point(value, below, above)
        for value, (below, above) in zip(found, pairwise(sides), strict=True)
        if below.stable_code() != above.stable_code()
    ]
    beside = np.add.outer(list(found), 1e-8 * (high - low) * np.array([-1, 1])).clip(low, high)
    values = np.union1d(np.linspace(low, high, _DRAWN), beside)
    long_run, size = _along(exact, name, values), model_of(scenario).size
    stable, branches = long_run.stable(), {}
    for label, exists in long_run.exists().items():
        if np.any(exists):
            columns = np.broadcast_arrays(values, *long_run.state(label)[:size])[1:]
            states = np.where(np.reshape(exists, (-1, 1)), np.column_stack(columns), np.nan)
            branches[label] = Branch(states, np.broadcast_to(stable[label], values.shape))
    outcomes = [CODE_LABELS[int(sides[0].stable_code())], *(point.after for point in points)]
    return Bifurcations(scenario, name, points, values, branches, outcomes, complete=True)


class Sketches(NamedTuple):
    """Rough diagrams for several scenarios, which are the first axis of all but `values`."""

    values: Floats
    states: Floats  # [stop, branch, value, state]
    stable: NDArray[np.bool_]  # [stop, branch, value]
    codes: NDArray[Any]  # [stop, value], which pick from `labels`
    labels: list[Outcome]


def sketches(scenarios: Sequence[Scenario], name: str, span: tuple[float, float]) -> Sketches:
    exact, size = closed_forms(scenarios, [(name, span)]), model_of(scenarios[0]).size
    values = np.linspace(*span, 301 if exact else 81)
    if not exact:
        found = [joined(s, sampled(s, name, values, unwatched, tries=4)) for s in scenarios]
        stable = np.zeros((len(found), max(1, *map(len, found)), len(values)), bool)
        states = np.full((*stable.shape, size), np.nan)
        for stop, branches in enumerate(found):
            for at, branch in enumerate(branches.values()):
                states[stop, at], stable[stop, at] = branch
    else:
        long_run = long_run_by_stop(exact, **{name: values})
        exists = {label: where for label, where in long_run.exists().items() if np.any(where)}
        stable = np.zeros((len(scenarios), len(exists), len(values)), bool)
        states, holds = np.full((*stable.shape, size), np.nan), long_run.stable()
        for at, (label, where) in enumerate(exists.items()):
            stable[:, at] = holds[label]
            for column, part in enumerate(long_run.state(label)[:size]):
                np.copyto(states[:, at, :, column], part, where=where)
    return Sketches(values, states, stable, *codes_by_stop(scenarios, Axis(name, values)))
