"""Where the set of stable equilibria changes along one parameter."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.axes import read_name, read_range
from hantadash.arrays import Floats, Values
from hantadash.models.equations import coefficients
from hantadash.models.long_run import LongRun, code_label, thresholds_between
from hantadash.scenario import Scenario, model_of, parameters_of

_SAMPLES = 2000


@dataclass(frozen=True)
class Point:
    """The stable set is `before` just below `value`, and `after` just above."""

    value: float
    before: str
    after: str
    # What holds there, such as "R0 = 1".
    threshold: str
    # "transcritical" where two equilibria meet and swap stability; "degenerate" where more happens.
    kind: str


class Branch(NamedTuple):
    states: Floats  # [value, state]; NaN where the equilibrium does not exist
    stable: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Bifurcations:
    scenario: Scenario
    parameter: str
    points: list[Point]
    # The branches are sampled at these values, which crowd in on every threshold.
    values: Floats
    branches: dict[str, Branch]


def _along(scenario: Scenario, name: str, values: Values) -> LongRun:
    return LongRun(coefficients(scenario, **{name: values}))


def stable_at(scenario: Scenario, name: str, value: float) -> str:
    return code_label(int(_along(scenario, name, value).stable_code()))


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
    before, after = (code_label(int(side.stable_code())) for side in (below, above))
    names = [name for name, decides in thresholds_between(below, above).items() if decides]
    simple = len(names) == 1 and "boundary" not in (before, after)
    return Point(
        value, before, after, " and ".join(names), "transcritical" if simple else "degenerate"
    )


def bifurcations(scenario: Scenario, parameter: str, low: float, high: float) -> Bifurcations:
    """Follow every equilibrium as `parameter` runs from `low` to `high`."""
    name = read_name("parameter", parameter, parameters_of())
    low, high = read_range(scenario, name, low, high)
    found = crossings(scenario, name, low, high)
    stretches = [_along(scenario, name, (a + b) / 2) for a, b in pairwise([low, *found, high])]
    points = [
        _point(value, below, above)
        for value, (below, above) in zip(found, pairwise(stretches), strict=True)
        if below.stable_code() != above.stable_code()
    ]
    beside = np.add.outer(list(found), 1e-8 * (high - low) * np.array([-1, 1])).clip(low, high)
    values = np.union1d(np.linspace(low, high, 401), beside)
    long_run, size = _along(scenario, name, values), model_of(scenario).size
    stable, branches = long_run.stable(), {}
    for label, exists in long_run.exists().items():
        if np.any(exists):
            columns = np.broadcast_arrays(values, *long_run.state(label)[:size])[1:]
            states = np.where(np.reshape(exists, (-1, 1)), np.column_stack(columns), np.nan)
            branches[label] = Branch(states, np.broadcast_to(stable[label], values.shape))
    return Bifurcations(scenario, name, points, values, branches)
