"""Any model as the `System` that a scheme's step calls on. `schemes/base.py` has the meanings."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload_method

from hantadash.arrays import Floats, aligned_zeros
from hantadash.solvers.compile import dense
from hantadash.solvers.compile.jit import INLINED, Function, inlined
from hantadash.solvers.compile.tape import (
    FIRST_STATE,
    POINTS,
    Places,
    Tape,
    find_rates,
    find_slopes,
    load_row,
    set_time,
    slope,
)
from hantadash.solvers.compile.vector_field import (
    NEWTON_CHANGE,
    NEWTON_ITERATIONS,
    TINY,
    piece_at,
    season_at,
)
from hantadash.solvers.fixed.adams import recall, start_excess
from hantadash.solvers.fixed.history import Memory, laid_out, remember

# Newton's method judges each state by its own size, but by at least this share of their sum,
# whose rounding it may carry.
_OF_ALL = 1e-4


class TapedSystem(NamedTuple):
    step: float
    gain: float
    weight: float
    tape: Tape
    registers: Floats
    changes: Floats
    rows: Floats
    # The row that the registers hold.
    loaded: Places
    # The `Memory`, with modes for each state and for the start.
    decay: Floats
    weights: Floats
    near: Floats
    modes: Floats
    # For `adams_sums`: f at the start, and two steps back.
    kept: Floats
    # For Newton's method.
    matrix: Floats
    pivots: Places
    change: Floats
    # The first time at which a rate was not finite, and then the states there. Else NaN.
    stumble: Floats


def taped_system(
    tape: Tape, changes: Floats, rows: Floats, memory: Memory, *, step: float, gain: float,
    weight: float,
) -> TapedSystem:  # fmt: skip
    size = len(tape.rates)
    return TapedSystem(
        step, gain, weight, tape, aligned_zeros(len(tape.constants), POINTS), changes, rows,
        np.full(1, -1, np.int64), *laid_out(memory, size + 1), np.zeros((2, size)),
        np.zeros((size, size)), np.zeros(size, np.int64), np.zeros(size), np.full(1 + size, np.nan),
    )  # fmt: skip


def _method(function: Function) -> Function:
    """Lets compiled code call it as a method. It hides any named tuple's field of its name."""

    def choose(system: Any, *_: Any) -> Any:
        return function if system.instance_class is TapedSystem else None

    choose.__wrapped__ = function  # type: ignore[attr-defined]  # numba compares their signatures
    register: Any = overload_method  # its annotations lack the options
    register(types.NamedTuple, function.__name__, jit_options=INLINED)(choose)
    return function


@inlined
def _evaluate(system: TapedSystem, t: float, u: Floats) -> None:
    """Only the first of the tape's points counts, but whole vectors are the quicker to read."""
    piece = piece_at(system.changes, t)
    if piece != system.loaded[0]:
        load_row(system.tape, system.rows[piece], system.registers)
        system.loaded[0] = piece
    season = season_at(system.rows[piece], t)
    for point in range(POINTS):
        set_time(system.tape, system.registers, point, t, season)
    for state in range(len(u)):
        value = u[state]
        for point in range(POINTS):
            system.registers[FIRST_STATE + state, point] = value
    find_rates(system.tape, system.registers, 1)


@_method
def rates_at(system: Any, t: float, u: Floats, f: Floats) -> None:
    _evaluate(system, t, u)
    finite = True
    for state in range(len(u)):
        f[state] = system.registers[system.tape.rates[state], 0]
        finite &= abs(f[state]) < math.inf
    if not finite and math.isnan(system.stumble[0]):
        system.stumble[0] = t
        for state in range(len(u)):
            system.stumble[1 + state] = u[state]


@_method
def linear_part(system: Any, t: float, diagonal: Floats) -> None:
    for state in range(len(diagonal)):
        diagonal[state] = 0.0
    _evaluate(system, t, diagonal)
    find_slopes(system.tape, system.registers, 1)
    for state in range(len(diagonal)):
        diagonal[state] = slope(system.tape, system.registers, state, state, 0)


@_method
def solve_implicit(system: Any, t: float, known: Floats, gain: float, u: Floats) -> bool:
    size, change = len(u), system.change
    for _ in range(NEWTON_ITERATIONS):
        system.rates_at(t, u, change)
        find_slopes(system.tape, system.registers, 1)
        for state in range(size):
            change[state] = known[state] + gain * change[state] - u[state]
            for by in range(size):
                system.matrix[state, by] = -gain * slope(
                    system.tape, system.registers, state, by, 0
                )
            system.matrix[state, state] += 1
        dense.factor(system.matrix, system.pivots)
        dense.solve(system.matrix, system.pivots, change)
        total, converged = 0.0, True
        for state in range(size):
            u[state] += change[state]
            total += abs(u[state])
        if not total < math.inf:
            return False
        for state in range(size):
            scale = abs(u[state]) + abs(known[state]) + _OF_ALL * total
            converged &= abs(change[state]) <= NEWTON_CHANGE * scale + TINY
        if converged:
            return True
    return False


@_method
def known_past(system: Any, n: int, states: Floats, past: Floats) -> None:
    for state in range(len(past)):
        now = states[n - 1, state]
        before, earlier = states[max(n - 2, 0), state], states[max(n - 3, 0), state]
        recalled = remember(system.modes[state], system.decay, system.weights[0], before - earlier)
        past[state] = now - recalled - system.near[0, 1] * (now - before)


@_method
def adams_sums(system: Any, n: int, latest: Floats, predictor: Floats, corrector: Floats) -> float:
    first, older, near = system.kept[0], system.kept[1], system.near
    excess = start_excess(n, system.modes[len(latest)], system.decay, system.weights, near)
    for state in range(len(latest)):
        if n == 1:
            first[state] = latest[state]
        boxes, hats = recall(system.modes[state], system.decay, system.weights, older[state])
        predictor[state] = boxes + near[0, 1] * latest[state]
        corrector[state] = hats + near[1, 1] * latest[state] - excess * first[state]
        older[state] = latest[state]
    own: float = near[1, 0]
    return own
