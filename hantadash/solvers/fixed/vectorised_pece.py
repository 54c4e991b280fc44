"""The predictor–corrector for many trajectories side by side in vector lanes."""

import math

import numpy as np

from hantadash.arrays import Floats, Values, aligned_zeros
from hantadash.published.equations import Coefficients, State
from hantadash.solvers.compile.jit import allocating_kernel, inlined, subroutine
from hantadash.solvers.compile.simd import LANES, greater, lesser, load, store
from hantadash.solvers.compile.vector_field import field
from hantadash.solvers.fixed.adams import start_excess

# Rows of the work array. Each group has one row for each of the five states.
ORIGIN, FIRST, GUESS, NOW, BEFORE, SLOPES = range(0, 30, 5)
# SLOPES holds f at the last two steps, which take turns in its two groups.
LOWEST, HIGHEST, COEFFICIENTS = 35, 36, 37
ROWS = COEFFICIENTS + len(Coefficients._fields)


@inlined
def _load_state(work: Floats, row: int) -> State:
    return (
        load(work, row), load(work, row + 1), load(work, row + 2),
        load(work, row + 3), load(work, row + 4),
    )  # fmt: skip


@inlined
def _field_at(work: Floats, row: int) -> State:
    a, b = _load_state(work, COEFFICIENTS), _load_state(work, COEFFICIENTS + 5)
    c = _load_state(work, COEFFICIENTS + 8)
    known = Coefficients(
        a[0], a[1], a[2], a[3], a[4], b[0], b[1], b[2], b[3], b[4], c[2], c[3], c[4]
    )
    return field(known, _load_state(work, row))


@inlined
def _settle(work: Floats, state: int, own: float, slope: Values) -> None:
    value = load(work, NOW + state) + own * slope
    store(work, NOW + state, value)
    store(work, LOWEST, lesser(load(work, LOWEST), value))
    store(work, HIGHEST, greater(load(work, HIGHEST), value))


@inlined
def _correct(work: Floats, size: int, own: float) -> None:
    f = _field_at(work, GUESS)
    _settle(work, 0, own, f[0])
    _settle(work, 1, own, f[1])
    _settle(work, 2, own, f[2])
    if size > 3:
        _settle(work, 3, own, f[3])
        _settle(work, 4, own, f[4])


@inlined
def _evaluate(work: Floats, size: int, row: int) -> None:
    f = _field_at(work, NOW)
    store(work, row, f[0])
    store(work, row + 1, f[1])
    store(work, row + 2, f[2])
    if size > 3:
        store(work, row + 3, f[3])
        store(work, row + 4, f[4])


@inlined
def _predict(
    work: Floats, modes: Floats, state: int, n: int, excess: float,
    decay: Floats, weights: Floats, near: Floats,
) -> None:  # fmt: skip
    """Advance one state's modes. Put its predictor in GUESS and the corrector's past in NOW."""
    last = load(work, SLOPES + 5 * ((n - 1) & 1) + state)
    origin = load(work, ORIGIN + state)
    predictor = origin + near[0, 1] * last
    corrector = origin + near[1, 1] * last - excess * load(work, FIRST + state)
    older = load(work, SLOPES + 5 * (n & 1) + state)
    for k in range(len(decay)):
        mode = decay[k] * load(modes, k) + older
        store(modes, k, mode)
        predictor = predictor + weights[0, k] * mode
        corrector = corrector + weights[1, k] * mode
    store(work, GUESS + state, predictor)
    store(work, NOW + state, corrector)


@subroutine
def _advance(
    work: Floats, modes: Floats, first: int, stop: int, excess: Floats,
    decay: Floats, weights: Floats, near: Floats,
) -> None:  # fmt: skip
    size = len(modes)
    for n in range(first, stop):
        for state in range(size):
            _predict(work, modes[state], state, n, excess[n], decay, weights, near)
        _correct(work, size, near[1, 0])
        _evaluate(work, size, SLOPES + 5 * (n & 1))


def lane_scratch(size: int, modes: int) -> tuple[Floats, Floats]:
    """The `work` and `modes` of `run_lanes`."""
    return aligned_zeros(ROWS, LANES), aligned_zeros(size, modes, LANES)


@allocating_kernel
def run_lanes(
    starts: Floats, rows: Floats, decay: Floats, weights: Floats, near: Floats,
    positions: Floats, work: Floats, modes: Floats, out: Floats, extremes: Floats,
) -> None:  # fmt: skip
    """Fill `out[trajectory, time, state]` at sorted `positions`, which are counted in steps.

    The weights include h^q. extremes[trajectory] gets the lowest and highest value at any step.
    """
    size = out.shape[2]
    start_modes, excess = np.zeros(len(decay)), np.zeros(int(positions[-1]) + 2)
    for n in range(1, len(excess)):
        excess[n] = start_excess(n, start_modes, decay, weights, near)
    for first in range(0, len(out), LANES):
        count = min(LANES, len(out) - first)
        work[:], modes[:] = 0.0, 0.0
        for lane in range(count):
            for entry in range(ROWS - COEFFICIENTS):
                work[COEFFICIENTS + entry, lane] = rows[first + lane, 0, entry]
            for state in range(5):
                work[ORIGIN + state, lane] = work[NOW + state, lane] = starts[first + lane, state]
        _evaluate(work, size, FIRST)
        _evaluate(work, size, SLOPES)
        n = done = 0
        while done < len(positions):
            due = max(1, math.ceil(positions[done]))
            _advance(work, modes, n + 1, due, excess, decay, weights, near)
            for state in range(size):
                store(work, BEFORE + state, load(work, NOW + state))
            _advance(work, modes, due, due + 1, excess, decay, weights, near)
            n = due
            while done < len(positions) and positions[done] <= n:
                back = n - positions[done]
                for lane in range(count):
                    for state in range(size):
                        now, before = work[NOW + state, lane], work[BEFORE + state, lane]
                        out[first + lane, done, state] = now + back * (before - now)
                done += 1
        for lane in range(count):
            extremes[first + lane, 0] = work[LOWEST, lane]
            extremes[first + lane, 1] = work[HIGHEST, lane]
