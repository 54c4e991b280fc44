"""The memory of the adaptive solver.

The Caputo derivative is ∫ k(t - s) U'(s) ds with k(t) = t^-q/Γ(1 - q), and
k(t) = (sin πq / π) ∫ e^(-λt) λ^(q-1) dλ. The trapezoidal rule in log λ, at the rates λ = 2^(i/2),
is good to 1e-11. Acting on U' rather than on f keeps a tiny population's relative accuracy, and
leaves no memory at all at order 1.
"""

import math
from typing import NamedTuple

from hantadash.arrays import Floats
from hantadash.solvers.adaptive.radau import ORIGIN, STAGES
from hantadash.solvers.compile.jit import inlined, subroutine

# A mode with λh above 2^(FASTEST/2) has faded before the first point of the step.
FASTEST = 21


class Modes(NamedTuple):
    values: Floats  # [state, mode], each times its weight
    weights: Floats
    fading: Floats
    intake: Floats


@inlined
def modes_needed(slowest: int, level: int) -> int:
    """How many modes, from rate 2^(slowest/2) up, a step of 2^(level/2) can feel."""
    return max(0, FASTEST - level - slowest + 1)


@subroutine
def weigh_modes(modes: Modes, order: float, slowest: int, first: int, count: int) -> float:
    """Set weights[first:count], and return that of a mode of rate 0.

    The rates below the slowest are shared between it and rate 0, keeping their sum and mean.
    """
    ratio = 2 ** (order / 2)
    lowest = math.sin(math.pi * (1 - order)) / math.pi * math.log(2) / 2 * ratio**slowest
    weight = lowest * ratio**first
    for k in range(first, count):
        modes.weights[k] = weight
        weight *= ratio
    shared = lowest / (ratio * math.sqrt(2) - 1)
    modes.weights[0] = lowest + shared
    return float(lowest / (ratio - 1) - shared)


@inlined
def _from_column(table: Floats, column: int) -> tuple[Floats, ...]:
    """The table's rows as contiguous views, over which LLVM can vectorise."""
    at = ORIGIN + column
    return (
        table[0][at:], table[1][at:], table[2][at:], table[3][at:],
        table[4][at:], table[5][at:], table[6][at:], table[7][at:],
    )  # fmt: skip


@subroutine
def recall(modes: Modes, size: int, column: int, count: int, out: Floats) -> None:
    """out[state, i]: the past's share of the derivative at each point of the step."""
    left = _from_column(modes.fading, column)
    for state in range(size):
        values = modes.values[state]
        a = b = c = d = e = f = g = h = 0.0
        for k in range(count):
            value = values[k]
            a, b = a + left[0][k] * value, b + left[1][k] * value
            c, d = c + left[2][k] * value, d + left[3][k] * value
            e, f = e + left[4][k] * value, f + left[5][k] * value
            g, h = g + left[6][k] * value, h + left[7][k] * value
        for i, total in enumerate((a, b, c, d, e, f, g, h)):
            out[state, i] = total


@subroutine
def absorb(modes: Modes, size: int, column: int, first: int, count: int, step: Floats) -> None:
    """Age modes[first:count] by a step, and add that step's increments `step[state, j]`."""
    into, weights = _from_column(modes.intake, column + first), modes.weights[first:]
    left = modes.fading[STAGES - 1][ORIGIN + column + first :]
    for state in range(size):
        values, v = modes.values[state][first:], step[state]
        a, b, c, d, e, f, g, h = v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]
        for k in range(count - first):
            taken = into[0][k] * a + into[1][k] * b + into[2][k] * c + into[3][k] * d
            taken += into[4][k] * e + into[5][k] * f + into[6][k] * g + into[7][k] * h
            values[k] = left[k] * values[k] + weights[k] * taken


@inlined
def revive(modes: Modes, size: int, column: int, first: int, count: int, last: Floats) -> None:
    """Set modes[first:count]. They were too fast for the last step, and so hold it alone."""
    if count > first:
        modes.values[:size, first:count] = 0.0
        absorb(modes, size, column, first, count, last)
