"""A controlled run by the implicit product trapezoidal rule, and its exact discrete adjoint.

U_n = U_0 + Σ_j W[n, j] f(U_j, controls_j). At order 1, W is left empty: each step then builds on
the last, which costs O(n) and keeps a tiny population from drowning in rounding.
"""

import math
from functools import lru_cache

import numpy as np

from hantadash.arrays import Floats
from hantadash.published.equations import State
from hantadash.solvers.compile.jit import inlined, kernel
from hantadash.solvers.compile.vector_field import (
    field,
    jacobian,
    plus,
    read_coefficients,
    read_state,
    solve_implicit,
    solve_pair,
    write_state,
)

_ZERO = (0.0, 0.0, 0.0, 0.0, 0.0)


@kernel
def _fill_weights(order: float, t: Floats, weights: Floats) -> None:
    scale = 1 / math.gamma(order + 1)
    for n in range(1, len(t)):
        for j in range(n):
            far = t[n] - t[j]
            part = (t[j + 1] - t[j]) / far
            # The kernel's integral over the interval, and its share at the later end.
            lost = -math.expm1(order * math.log1p(-part)) if j < n - 1 else 1.0
            later = (lost / part - order * (1 - lost)) / (order + 1) if part > 1e-5 else lost / 2
            power = scale * far**order
            weights[n, j] += power * (lost - later)
            weights[n, j + 1] += power * later


@lru_cache(maxsize=4)
def trapezoid_weights(order: float, times: tuple[float, ...]) -> Floats:
    count = len(times) if order < 1 else 0
    weights = np.zeros((count, count))
    if count:
        _fill_weights(order, np.array(times), weights)
    return weights


@inlined
def _weighted(row: Floats, values: Floats, count: int) -> State:
    a = b = c = d = e = 0.0
    for j in range(count):
        weight = row[j]
        a, b, c = a + weight * values[0, j], b + weight * values[1, j], c + weight * values[2, j]
        d, e = d + weight * values[3, j], e + weight * values[4, j]
    return a, b, c, d, e


@kernel
def run_forward(
    t: Floats, weights: Floats, rows: Floats, start: Floats, slopes: Floats, out: Floats
) -> bool:
    """Fill `out[node, state]`, with the coefficients `rows[node]`. False if Newton fails."""
    origin = u = read_state(start)
    f = field(read_coefficients(rows[0]), u)
    write_state(out[0], u)
    for n in range(1, len(t)):
        if len(weights):
            write_state(slopes[:, n - 1], f)
            gain, known = weights[n, n], plus(origin, 1.0, _weighted(weights[n], slopes, n))
        else:
            gain = (t[n] - t[n - 1]) / 2
            known = plus(u, gain, f)
        c = read_coefficients(rows[n])
        u, converged = solve_implicit(c, known, gain, u)
        if not converged:
            return False
        f = field(c, u)
        write_state(out[n], u)
    return True


@inlined
def _solve_transposed(row: Floats, u: State, shift: float, b: State) -> State:
    """Solve (shift - J)ᵀ p = b, block by block, in the reverse of the forward order."""
    j = jacobian(read_coefficients(row), u)
    y, sick = solve_pair(shift - j.yy, -j.iy, -j.yi, shift - j.ii, b[1] - b[0], b[4] - b[3])
    people = (b[3] + j.in_ * sick) / (shift - j.nn)
    mice, z = solve_pair(shift - j.rr, -j.zr, -j.rz, shift - j.zz, b[0] + j.yr * y, b[2] + j.yz * y)
    return mice, mice + y, z, people, people + sick


@kernel
def run_adjoint(
    t: Floats, weights: Floats, rows: Floats, states: Floats, widths: Floats, prices: Floats,
    later: Floats, out: Floats,
) -> None:  # fmt: skip
    """Fill `out[node]` with the derivative of Σ widths · (prices · U) by f at that node.

    `later[state, node]` must start at zero; it gathers what the nodes after each one add.
    """
    price, running = read_state(prices), _ZERO
    for n in range(len(t) - 1, -1, -1):
        if len(weights):
            gain, rest = weights[n, n], read_state(later[:, n])
        else:
            gain = (t[n] - t[n - 1]) / 2 if n else 0.0
            rest = plus(_ZERO, widths[n], running)
        if n == 0:
            write_state(out[0], rest)
            break
        given = plus(plus(_ZERO, 1 / gain, rest), widths[n], price)
        p = _solve_transposed(rows[n], read_state(states[n]), 1 / gain, given)
        write_state(out[n], p)
        change = plus(p, -1.0, rest)
        running = plus(running, 1 / gain, change)
        if len(weights):
            for state in range(5):
                multiplier, gathered, row = change[state] / gain, later[state], weights[n]
                for j in range(n):
                    gathered[j] += multiplier * row[j]
