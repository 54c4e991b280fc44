"""The search for a typed model's rest points: Newton's method, from many seeds on each face.

On a face some states are held at 0. Every other seed solves for the rates per head, which removes
the roots on the face's own edges. Steps are least squares, which takes conserved sums as further
equations and survives a singular Jacobian.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.solvers.compile.jit import allocating_kernel, inlined, subroutine
from hantadash.solvers.compile.tape import (
    FIRST_STATE,
    POINTS,
    Places,
    Tape,
    find_rates,
    find_slopes,
    load_row,
    slope,
)

ISOLATED, SINGULAR, ONE_OF_MANY = 1, 2, 3

_ITERATIONS = 60
# A rate is zero once it is this small against its own terms.
_RESIDUAL = 1e-13
_DAMPING, _RANK = 1e-10, 1e-7
# In one step a population falls to no less than this share, and nothing grows more than this.
_FALL, _RISE = 0.05, 100.0
# Against its usual size, a state this small is rounding, and one this large has run away.
_VANISHED, _FAR = 1e-10, 1e14
_SAME = 1e-6
# Stands for 0 where a slope is 0/0 there.
_TRACE = 1e-60

Flags = NDArray[np.bool_]


class SearchSpace(NamedTuple):
    """Where to search. The first two are those of a Structure."""

    faces: Flags
    counted: Flags
    conserved: Floats
    totals: Floats  # [law]
    sizes: Floats  # [state]: its usual size
    seeds: Floats  # [seed, state]


class Found(NamedTuple):
    """For each row of parameters, a fixed number of slots. `kinds` is 0 in an empty one."""

    states: Floats
    jacobians: Floats
    kinds: Places


class _Work(NamedTuple):
    registers: Floats
    # [unknown, equation]; the last row is the right-hand side.
    system: Floats
    triangle: Floats
    x: Floats
    units: Floats


@inlined
def _evaluate(tape: Tape, work: _Work, zero: float) -> None:
    for state in range(len(work.x)):
        work.registers[FIRST_STATE + state, 0] = work.x[state] if work.x[state] else zero
    find_rates(tape, work.registers, 1)
    find_slopes(tape, work.registers, 1)


@subroutine
def _linearise(tape: Tape, space: SearchSpace, work: _Work, held: Flags, per_head: bool) -> float:
    """Fill the system, with each equation on its own scale. Returns the largest residual."""
    x, system, size, worst = work.x, work.system, len(work.x), 0.0
    laws = len(space.totals)
    system[:] = 0.0
    for row in range(size + laws):
        if row < size and held[row]:
            continue
        value = work.registers[tape.rates[row], 0] if row < size else -space.totals[row - size]
        terms = reach = 0.0
        for by in range(size):
            if row < size:
                entry = slope(tape, work.registers, row, by, 0)
            else:
                entry = space.conserved[row - size, by]
                value += entry * x[by]
            terms += abs(entry * x[by])
            system[by, row] = entry * work.units[by]
            reach += abs(system[by, row])
        if per_head and row < size and space.counted[row] and x[row]:
            own = system[row, row]
            left = reach - abs(own) + abs(own - value)
            if left > _RANK * reach:  # else no state can change its rate per head
                system[row, row], reach = own - value, left
        if not abs(value) < math.inf:
            return math.nan
        worst = max(worst, abs(value) / (terms + 1e-300))
        for by in range(size):
            system[by, row] /= reach + 1e-300
        system[size, row] = -value / reach if reach else 0.0
    return worst


@subroutine
def _least_squares(work: _Work, damping: float) -> float:
    """By Gram and Schmidt. Leaves the step in `triangle[:, -1]`, and returns the least pivot."""
    system, triangle, size, least = work.system, work.triangle, len(work.x), math.inf
    for k in range(size):
        system[k, k - size] = damping
    for k in range(size):
        for j in range(k, size + 1):
            total = 0.0
            for i in range(system.shape[1]):
                total += system[k, i] * system[j, i]
            triangle[k, j] = total if j == k else total / triangle[k, k]
            if j > k:
                for i in range(system.shape[1]):
                    system[j, i] -= triangle[k, j] * system[k, i]
        least = min(least, triangle[k, k])
    for k in range(size - 1, -1, -1):
        for j in range(k + 1, size):
            triangle[k, size] -= triangle[k, j] * triangle[j, size]
    return math.sqrt(least)


@subroutine
def _newton(tape: Tape, space: SearchSpace, work: _Work, held: Flags, per_head: bool) -> bool:
    """From `work.x`, which then holds the root."""
    x, size, stalled = work.x, len(work.x), False
    for _ in range(_ITERATIONS):
        for state in range(size):
            reach = 0.0 if space.counted[state] else 1e-3 * space.sizes[state]
            work.units[state] = 0.0 if held[state] else abs(x[state]) + reach
        _evaluate(tape, work, 0.0)
        residual = _linearise(tape, space, work, held, per_head)
        if residual <= _RESIDUAL or math.isnan(residual) or stalled:
            return residual <= 1e3 * _RESIDUAL
        _least_squares(work, _DAMPING)
        longest = 0.0
        for state in range(size):
            rise = work.triangle[state, size]
            longest = max(longest, rise if space.counted[state] else 1e-3 * abs(rise))
        stalled = True
        for state in range(size):
            step = work.triangle[state, size] * _RISE / max(longest, _RISE)
            stalled = stalled and abs(step) < 1e-14
            after = x[state] + step * work.units[state]
            if not per_head and abs(after) < max(1e-8 * abs(x[state]), 1e-16 * space.sizes[state]):
                after = 0.0
            elif space.counted[state]:
                after = max(after, _FALL * x[state])
                after *= not per_head or after > _VANISHED * space.sizes[state]
            if not abs(after) < _FAR * space.sizes[state]:
                return False
            x[state] = after
    return False


@subroutine
def _least_needed(tape: Tape, work: _Work, found: Found, row: int) -> int:
    """The last slot whose root is plainly unstable, unless the new root is so too.

    That is where a state grows by itself, and depends on no other or has none that depends on it.
    """
    size, slots = len(work.x), found.kinds.shape[1]
    for slot in range(slots, -1, -1):
        unstable = False
        for state in range(size):
            own = across = down = 0.0
            for other in range(size):
                if slot == slots:
                    by = slope(tape, work.registers, state, other, 0)
                    of = slope(tape, work.registers, other, state, 0)
                else:
                    by = found.jacobians[row, slot, state, other]
                    of = found.jacobians[row, slot, other, state]
                if other == state:
                    own = by
                else:
                    across, down = across + abs(by), down + abs(of)
            unstable = unstable or (own > 0 and not (across and down))
        if unstable:
            return slot
    return int(slots)


@subroutine
def _keep(tape: Tape, space: SearchSpace, work: _Work, found: Found, row: int) -> None:
    """Add the root in `work.x`, unless it is known, or no slot is left or can be freed."""
    x, size, states, kinds = work.x, len(work.x), found.states[row], found.kinds[row]
    count = 0
    while count < len(kinds) and kinds[count]:
        same = True
        for state in range(size):
            near = _SAME * abs(x[state]) + 10 * _VANISHED * space.sizes[state]
            same = same and abs(x[state] - states[count, state]) <= near
        if same:
            return
        count += 1
    for state in range(size):
        work.units[state] = abs(x[state]) + (0.0 if x[state] else space.sizes[state])
    for state in range(size):
        for by in range(size):
            if not abs(work.registers[tape.slopes[state, by], 0]) < math.inf:
                _evaluate(tape, work, _TRACE)
    _linearise(tape, space, work, space.faces[-1], False)
    singular = _least_squares(work, _TRACE) < _RANK
    for other in range(count if singular else 0):
        alike = kinds[other] != ISOLATED
        for state in range(size):
            alike = alike and (x[state] == 0) == (states[other, state] == 0)
        if alike:
            kinds[other] = ONE_OF_MANY
            return
    if count == len(kinds) and count > 1:
        count = _least_needed(tape, work, found, row)
    if count < len(kinds):
        kinds[count] = SINGULAR if singular else ISOLATED
        for state in range(size):
            states[count, state] = x[state]
            for by in range(size):
                found.jacobians[row, count, state, by] = slope(tape, work.registers, state, by, 0)


@subroutine
def _try(
    tape: Tape, space: SearchSpace, work: _Work, held: Flags, seed: Floats, per_head: bool,
    newcomers: float, residents: float,
) -> bool:  # fmt: skip
    """From a seed whose zeros become `newcomers`, and whose other states shrink by `residents`."""
    for state in range(len(seed)):
        work.x[state] = 0.0 if held[state] else residents * seed[state] or newcomers
    return _newton(tape, space, work, held, per_head)


@subroutine
def _search_face(
    tape: Tape, space: SearchSpace, work: _Work, held: Flags, found: Found, row: int, tries: int
) -> None:
    # The last row's roots have only moved a little. This row's, on the face's edges, are invaded.
    for source in range(max(row - 1, 0), row + 1):
        for slot in range(found.kinds.shape[1]):
            if not found.kinds[source, slot]:
                break
            seed, largest, fits, inside = found.states[source, slot], 0.0, True, True
            for state in range(len(seed)):
                largest = max(largest, abs(seed[state]))
                fits = fits and not (held[state] and seed[state])
                inside = inside and (held[state] or seed[state] != 0)
            if fits and source < row and _try(tape, space, work, held, seed, False, 0.0, 1.0):
                _keep(tape, space, work, found, row)
            invaded = fits and source == row and largest > 0 and not inside
            for residents in (1.0, 1e-3):
                if invaded and _try(tape, space, work, held, seed, True, largest, residents):
                    _keep(tape, space, work, found, row)
    for number in range(row * tries, (row + 1) * tries if row else len(space.seeds)):
        seed = space.seeds[number % len(space.seeds)]
        if _try(tape, space, work, held, seed, number % 2 == 1, 0.0, 1.0):
            _keep(tape, space, work, found, row)


@allocating_kernel
def find_equilibria(
    tape: Tape, space: SearchSpace, rows: Floats, totals: Floats, tries: int, found: Found
) -> None:
    """The first row gets every seed. Each later one gets the roots before it, and `tries` seeds.

    The last of the faces holds only tallies at 0. `totals` has each row's conserved sums.
    """
    size = len(space.sizes)
    work = _Work(
        np.zeros((len(tape.constants), POINTS)),
        np.zeros((size + 1, 2 * size + len(space.totals))),
        np.zeros((size, size + 1)), np.zeros(size), np.zeros(size),
    )  # fmt: skip
    for row in range(len(rows)):
        load_row(tape, rows[row], work.registers)
        for law in range(len(space.totals)):
            space.totals[law] = totals[row, law]
        for face in range(len(space.faces)):
            _search_face(tape, space, work, space.faces[face], found, row, tries)
