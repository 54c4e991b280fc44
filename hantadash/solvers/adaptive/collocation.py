"""One step of the adaptive solver: Newton's method on A V + h^q past = h^q f(U0 + V)."""

import math
from typing import NamedTuple

from hantadash.arrays import Floats
from hantadash.published.equations import State
from hantadash.solvers.adaptive.radau import LOOKING_BACK, POINTS, STAGES
from hantadash.solvers.compile.jit import inlined, subroutine
from hantadash.solvers.compile.vector_field import field, in_season, jacobian

# Populations are followed to full relative accuracy down to this size.
SMALLEST = 1e-220
ITERATIONS = 10
# Newton's rate of contraction is trusted below the first, and calls for a new Jacobian above the
# second. So does a relative change above the third, and one above the fourth ends the attempt.
_TRUSTED_RATE, _SLOW_RATE, _LARGE_CHANGE, _HOPELESS = 0.2, 0.03, 0.2, 1e30
# A population may end this far below zero, relative to its scale, by rounding.
_GRAZING = 1e-3

RR, RZ, ZR, ZZ, NN, YR, YZ, YY, YI, IN, IY, II = range(12)
MICE, ALIENS, PEOPLE, INFECTED, SICK = range(5)


class Collocation(NamedTuple):
    start: Floats  # [state]: U0
    increments: Floats  # [state, point]: V
    past: Floats  # [state, point]
    seasons: Floats  # [point]: the factor on the capacity
    derivative: Floats  # A, flattened by rows
    slopes: Floats  # [entry, point]: h^q times the Jacobian
    inverses: Floats  # [block, :], flattened by rows
    changes: Floats  # [state, point]: the residual, then Newton's correction
    flat_changes: Floats  # the same numbers in one row
    times: Floats  # [point]
    scales: Floats  # [state]: what its error is relative to
    powers: Floats  # the step's polynomial for one state


@subroutine
def set_derivative(derivative: Floats, order: float) -> None:
    """A[i, j]: the Caputo derivative at c_i of the polynomial that V_j multiplies."""
    derivative[:] = 0.0
    for i in range(STAGES):
        # The n-th Legendre moment of the kernel is (-1)^n (q)_n / Γ(n + 2 - q).
        moment = POINTS[i] ** (1 - order) / math.gamma(2 - order)
        for n in range(STAGES):
            for j in range(STAGES):
                derivative[i * STAGES + j] += moment * LOOKING_BACK[n, i, j]
            moment *= -(order + n) / (n + 2 - order)


@inlined
def state_at(step: Collocation, i: int) -> State:
    u, v = step.start, step.increments
    return u[0] + v[0, i], u[1] + v[1, i], u[2] + v[2, i], u[3] + v[3, i], u[4] + v[4, i]


@inlined
def _row(matrix: Floats, i: int) -> tuple[float, ...]:
    at = i * STAGES
    return (
        matrix[at], matrix[at + 1], matrix[at + 2], matrix[at + 3],
        matrix[at + 4], matrix[at + 5], matrix[at + 6], matrix[at + 7],
    )  # fmt: skip


@inlined
def _dot(matrix: Floats, i: int, vector: tuple[float, ...]) -> float:
    total = 0.0
    for j in range(STAGES):
        total += matrix[i * STAGES + j] * vector[j]
    return total


@subroutine
def _invert(matrix: Floats) -> None:
    """Gauss–Jordan in place. Without pivoting it is blind to the populations' scales."""
    for k in range(STAGES):
        scale = 1 / matrix[k * STAGES + k]
        matrix[k * STAGES + k] = 1.0
        for j in range(STAGES):
            matrix[k * STAGES + j] *= scale
        pivot = _row(matrix, k)
        for i in range(STAGES):
            if i != k:
                factor = matrix[i * STAGES + k]
                matrix[i * STAGES + k] = 0.0
                for j in range(STAGES):
                    matrix[i * STAGES + j] -= factor * pivot[j]


@subroutine
def _apply(matrix: Floats, vector: Floats) -> None:
    given = _row(vector, 0)
    for i in range(STAGES):
        vector[i] = _dot(matrix, i, given)


@inlined
def _shift(step: Collocation, block: int, entry: int) -> None:
    """Set a block to A minus one diagonal entry of the Jacobian."""
    matrix = step.inverses[block]
    for i in range(STAGES * STAGES):
        matrix[i] = step.derivative[i]
    for i in range(STAGES):
        matrix[i * STAGES + i] -= step.slopes[entry, i]


@subroutine
def _invert_block(step: Collocation, block: int, entry: int) -> None:
    _shift(step, block, entry)
    _invert(step.inverses[block])


@subroutine
def _invert_partner(
    step: Collocation, first: int, second: int, own: int, up: int, down: int
) -> None:
    """Invert the Schur complement of the second of a coupled pair."""
    _shift(step, second, own)
    matrix, known = step.inverses[second], step.inverses[first]
    for i in range(STAGES):
        for j in range(STAGES):
            coupling = step.slopes[down, i] * step.slopes[up, j]
            matrix[i * STAGES + j] -= coupling * known[i * STAGES + j]
    _invert(matrix)


@subroutine
def _factor(step: Collocation, size: int, row: Floats, gain: float) -> None:
    for i in range(STAGES):
        c = in_season(row, step.seasons[i])
        for entry, value in enumerate(jacobian(c, state_at(step, i))):
            step.slopes[entry, i] = gain * value
    _invert_block(step, MICE, RR)
    _invert_block(step, INFECTED, YY)
    if size > 2:
        _invert_partner(step, MICE, ALIENS, ZZ, RZ, ZR)
    if size > 3:
        _invert_block(step, PEOPLE, NN)
        _invert_partner(step, INFECTED, SICK, II, YI, IY)


@inlined
def _add_product(target: Floats, slopes: Floats, source: Floats) -> None:
    for i in range(STAGES):
        target[i] += slopes[i] * source[i]


@inlined
def _solve_pair(
    step: Collocation, first: int, second: int, up: int, down: int, a: Floats, b: Floats
) -> None:
    given = _row(a, 0)
    for i in range(STAGES):
        b[i] += step.slopes[down, i] * _dot(step.inverses[first], i, given)
    _apply(step.inverses[second], b)
    _add_product(a, step.slopes[up], b)


@subroutine
def _correct(step: Collocation, size: int, row: Floats, gain: float) -> None:
    """Put Newton's correction in `step.changes`."""
    changes = step.changes
    for i in range(STAGES):
        c = in_season(row, step.seasons[i])
        for state, rate in enumerate(field(c, state_at(step, i))):
            changes[state, i] = gain * (rate - step.past[state, i])
    for state in range(size):
        increments = _row(step.increments[state], 0)
        for i in range(STAGES):
            changes[state, i] -= _dot(step.derivative, i, increments)

    mice, y, z, people, sick = changes[0], changes[1], changes[2], changes[3], changes[4]
    for i in range(STAGES):
        mice[i] += y[i]
        people[i] += sick[i]
    if size > 2:
        _solve_pair(step, MICE, ALIENS, RZ, ZR, mice, z)
        _add_product(y, step.slopes[YZ], z)
    _apply(step.inverses[MICE], mice)
    _add_product(y, step.slopes[YR], mice)
    if size > 3:
        _apply(step.inverses[PEOPLE], people)
        _add_product(sick, step.slopes[IN], people)
        _solve_pair(step, INFECTED, SICK, YI, IY, y, sick)
    _apply(step.inverses[INFECTED], y)
    for i in range(STAGES):
        mice[i] -= y[i]
        people[i] -= sick[i]


@inlined
def _scale_of(step: Collocation, state: int) -> float:
    """Errors count relative to each population, so that a tiny one is followed as closely.

    The susceptible are found as total minus infected, and so carry the rounding of the infected.
    """
    end = state_at(step, STAGES - 1)
    size: float = abs(end[state]) + SMALLEST
    if state in (0, 3):
        size += 0.1 * abs(end[state + 1])
    return size


@inlined
def _stays_positive(step: Collocation, size: int) -> bool:
    """Long steps have a second, negative solution, where a growing population would be missed."""
    lowest = 0.0
    for state in range(size):
        step.scales[state] = _scale_of(step, state)
        lowest = min(
            lowest, (step.start[state] + step.increments[state, STAGES - 1]) / step.scales[state]
        )
    return lowest > -_GRAZING


@inlined
def judge_newton(
    iteration: int, change: float, previous: float, tolerance: float
) -> tuple[bool, bool, bool]:
    """Whether to stop, whether it has then converged, and whether to renew the Jacobian if not.

    The error left is about the rate of contraction times the last change (Hairer & Wanner, IV.8).
    """
    rate = change / previous
    converged = change <= tolerance or (
        iteration > 0 and rate < _TRUSTED_RATE and rate * change <= tolerance
    )
    hopeless = not change < _HOPELESS or (iteration > 2 and rate > 1)
    return converged or hopeless, converged, change > _LARGE_CHANGE or rate > _SLOW_RATE


@subroutine
def solve_step(step: Collocation, size: int, row: Floats, gain: float, tolerance: float) -> bool:
    """Refine the guess in `step.increments`, and say whether it converged."""
    previous, refresh = math.inf, True
    for iteration in range(ITERATIONS):
        if refresh:
            _factor(step, size, row, gain)
        _correct(step, size, row, gain)
        change = 0.0
        for state in range(size):
            total = 0.0
            for i in range(STAGES):
                step.increments[state, i] += step.changes[state, i]
                total += abs(step.changes[state, i])
            change += total / (STAGES * _scale_of(step, state))
        done, converged, refresh = judge_newton(iteration, change, previous, tolerance)
        if done:
            return converged and _stays_positive(step, size)
        previous = change
    return False
