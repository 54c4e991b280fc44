"""Which equilibria are stable, over a grid of two parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.axes import Axis, GivenAxis, read_axes
from hantadash.arrays import Floats
from hantadash.models.catalogue import STATES
from hantadash.models.equations import coefficients
from hantadash.models.long_run import CODE_LABELS, LABELS, MICE_GONE, LongRun
from hantadash.scenario import Scenario, parameters_of
from hantadash.solvers.run import population


@dataclass(frozen=True, eq=False)
class StabilityMap:
    """`labels[y, x]`: "E5", "E2+E3" where two are stable, or "boundary" where none strictly is."""

    scenario: Scenario
    x: Axis
    y: Axis
    labels: NDArray[Any]
    # The same as numbers, with bit i set where Ei is stable.
    codes: NDArray[np.uint8]


def long_run_over(scenario: Scenario, x: Axis, y: Axis) -> LongRun:
    grid = {x.name: x.values[np.newaxis, :], y.name: y.values[:, np.newaxis]}
    return LongRun(coefficients(scenario, **grid))


def stability_map(scenario: Scenario, x: GivenAxis, y: GivenAxis) -> StabilityMap:
    """Map the stable equilibria. Each axis is (name, values), with at most 1,000 values."""
    across, up = read_axes(scenario, x, y, parameters_of())
    codes = np.empty((len(up.values), len(across.values)), dtype=np.uint8)
    codes[:] = long_run_over(scenario, across, up).stable_code()
    return StabilityMap(scenario, across, up, CODE_LABELS[codes], codes)


def long_run_by_stop(scenarios: Sequence[Scenario], **axes: Floats) -> LongRun:
    """Over a grid, for each of several scenarios of one model. They are the first axis."""
    shape = (-1, *[1] * max(axis.ndim for axis in axes.values()))
    values = {name: [s[name] for s in scenarios] for name in parameters_of()}
    varied = {name: np.reshape(own, shape) for name, own in values.items() if len({*own}) > 1}
    return LongRun(coefficients(scenarios[0], **(varied | axes)))


class AtRest(NamedTuple):
    """Each cell's stable equilibrium; of two, the one with mice. NaN on a boundary."""

    states: Floats  # [y, x, state]
    prevalence: Floats
    r0: Floats


def at_rest(found: StabilityMap) -> AtRest:
    long_run = long_run_over(found.scenario, found.x, found.y)
    states = np.full((*found.codes.shape, len(STATES)), np.nan)
    for label in sorted(LABELS, key=lambda label: label not in MICE_GONE):
        stable = (found.codes >> LABELS.index(label) & 1).astype(bool)
        for index, value in enumerate(long_run.state(label)):
            np.copyto(states[..., index], value, where=stable)
    r0 = long_run.r0_per_mouse * population(states, "total")
    return AtRest(states, population(states, "prevalence"), r0)
