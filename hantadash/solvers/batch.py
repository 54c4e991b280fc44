"""Many trajectories at once, on all cores, keeping only the times asked for."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.scenario import Scenario, step_count
from hantadash.solvers.adaptive.auto import solve_auto
from hantadash.solvers.compile.simd import LANES
from hantadash.solvers.diagnosis import NEGATIVE
from hantadash.solvers.exit_codes import BLOW_UP, FINISHED
from hantadash.solvers.fixed.history import adams_memory
from hantadash.solvers.fixed.vectorised_pece import lane_scratch, run_lanes
from hantadash.solvers.pool import core_count, on_all_cores
from hantadash.solvers.problem import Problem, problem_of
from hantadash.solvers.simulate import simulate

# Relative error of the memory weights in the lanes: well below the scheme's own error.
LANE_ACCURACY = 1e-5


class Batch(NamedTuple):
    states: Floats  # [trajectory, time, state]
    # Whether each run's status is "ok". The states of any other are not to be used.
    ok: NDArray[np.bool_]


def _shares(count: int, multiple: int) -> list[slice]:
    """A few shares for each core, so that none waits long for the slowest."""
    length = multiple * math.ceil(count / (multiple * core_count() * (4 if count > 512 else 1)))
    return [slice(first, first + length) for first in range(0, count, length)]


def _joined(parts: list[Batch]) -> Batch:
    return Batch(np.concatenate([p.states for p in parts]), np.concatenate([p.ok for p in parts]))


def auto_batch(problem: Problem, times: Floats, tolerance: float, *, confirm: bool = True) -> Batch:
    def solve(share: slice) -> Batch:
        solved = solve_auto(problem[share], times, tolerance, confirm=confirm)
        return Batch(solved.states, solved.endings == FINISHED)

    return _joined(on_all_cores(solve, _shares(len(problem), 1)))


def _lane_batch(scenario: Scenario, problem: Problem, times: Floats, accuracy: float) -> Batch:
    steps = step_count(scenario)
    decay, weights, near = adams_memory(scenario.order, steps + 1, accuracy)
    gain = (scenario.months / steps) ** scenario.order
    memory = decay, gain * weights, gain * near
    positions = np.minimum(times * (steps / scenario.months), steps)
    out, extremes = np.empty((len(problem), len(times), problem.size)), np.empty((len(problem), 2))

    def solve(share: slice) -> None:
        part, scratch = problem[share], lane_scratch(problem.size, len(decay))
        run_lanes(part.starts, part.rows, *memory, positions, *scratch, out[share], extremes[share])

    on_all_cores(solve, _shares(len(problem), LANES))
    lowest, largest = extremes.T
    finite = np.isfinite(out[:, -1]).all(axis=1)
    return Batch(out, finite & (largest < BLOW_UP) & (lowest >= -NEGATIVE * largest))


def simulate_batch(
    scenario: Scenario,
    varied: Mapping[str, Floats],
    times: Floats,
    accuracy: float = LANE_ACCURACY,
    *,
    confirm: bool = True,
) -> Batch:
    """Run the scenario once for each element of the arrays in `varied`, at sorted `times`.

    `pece` runs in vector lanes for a published model with one order and a constant environment.
    The caller has validated the values.
    """
    problem = problem_of(scenario, varied)
    if scenario.scheme == "auto":
        return auto_batch(problem, times, scenario.tolerance, confirm=confirm)
    alike = problem.model is None and "order" not in varied and problem.is_steady
    if scenario.scheme == "pece" and alike:
        return _lane_batch(scenario, problem, times, accuracy)

    def solve(index: int) -> Batch:
        run = simulate(scenario.replace(**{name: v[index] for name, v in varied.items()}), times)
        states = np.full((1, len(times), problem.size), np.nan)
        states[0, : len(run.t)] = run.states
        return Batch(states, np.array([run.status == "ok"]))

    return _joined(on_all_cores(solve, range(len(problem))))
