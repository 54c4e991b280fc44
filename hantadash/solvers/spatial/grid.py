"""The kernels of a model in space. A field is `[state, cell]`, with the cells row by row.

Diffusion is solved by tridiagonal sweeps and not by a cosine transform, whose rounding would put
1e-16 of a population into every cell, and so seed the land ahead of a front.
"""

import math
from typing import NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.solvers.compile.jit import allocating_kernel, inlined, kernel, subroutine
from hantadash.solvers.compile.tape import (
    FIRST_STATE,
    POINTS,
    Places,
    Tape,
    load_row,
    play,
    set_time,
    slope,
)

# Smaller values become 0, before floating point would slow down on them.
_NOTHING = 1e-200
# A smaller pivot is raised to this, so that the iteration never runs to the negative root that a
# growing population has.
_LEAST_PIVOT = 0.6
# Each further sweep has a shift this many times the last, until one is near the fastest rate.
_SHIFT_RATIO, _NEAR = 8.0, 3.0
# Cells are taken in blocks, which stay in the processor's cache.
_BLOCK = 512


class Habitat(NamedTuple):
    """The parameters now: a Problem's row, and `maps[index, cell]` for some of its `entries`."""

    row: Floats
    entries: Places
    maps: Floats


@subroutine
def _add_laplacian(values: Floats, weight: float, out: Floats) -> None:
    """Of `values[y, x]`, with nothing crossing the edges."""
    height, width = values.shape
    for y in range(height):
        here, target = values[y], out[y]
        above, below = values[max(y - 1, 0)], values[min(y + 1, height - 1)]
        for x in range(width if height > 1 else 0):
            target[x] += weight * ((above[x] - here[x]) + (below[x] - here[x]))
        left, middle, right, inner = here[:-2], here[1:-1], here[2:], target[1:-1]
        for x in range(len(middle)):
            inner[x] += weight * ((left[x] - middle[x]) + (right[x] - middle[x]))
        if width > 1:
            target[0] += weight * (here[1] - here[0])
            target[-1] += weight * (here[-2] - here[-1])


@inlined
def _pivots(shift: float, weight: float, inverse: Floats) -> None:
    """Of shift - weight × the second difference, along a line."""
    for at in range(len(inverse)):
        neighbours = (at > 0) + (at + 1 < len(inverse))
        taken = weight * weight * inverse[at - 1] if at else 0.0
        inverse[at] = 1 / (shift + neighbours * weight - taken)


@subroutine
def _sweep(values: Floats, shift: float, weight: float, across: Floats, down: Floats) -> None:
    """Solve along the rows and then along the columns, in place (Thomas's algorithm)."""
    height, width = values.shape
    _pivots(shift, weight, across)
    _pivots(shift, weight, down)
    for first in range(0, height, POINTS):  # several rows at once, since each step awaits the last
        rows = values[first : first + POINTS]
        for x in range(1, width):
            factor = weight * across[x - 1]
            for y in range(len(rows)):
                rows[y, x] += factor * rows[y, x - 1]
        for y in range(len(rows)):
            rows[y, width - 1] *= across[width - 1]
        for x in range(width - 2, -1, -1):
            for y in range(len(rows)):
                rows[y, x] = (rows[y, x] + weight * rows[y, x + 1]) * across[x]
    for y in range(1, height):
        here, before, factor = values[y], values[y - 1], weight * down[y - 1]
        for x in range(width):
            here[x] += factor * before[x]
    for y in range(height - 1, -1, -1):
        here, after, pull = values[y], values[min(y + 1, height - 1)], weight * (y + 1 < height)
        for x in range(width):
            here[x] = (here[x] + pull * after[x]) * down[y]


@subroutine
def _diffuse(change: Floats, weight: float, work: Floats, across: Floats, down: Floats) -> None:
    """Nearly solve (1 - weight × Laplacian) x = change, in place, by alternating directions.

    The first sweep keeps the total exactly, and is exact on a line. Later ones, with the shifts of
    Peaceman & Rachford 1955, mend what varies quickly both ways.
    """
    flat, wanted, left, shift = change.reshape(-1), work[0].reshape(-1), work[1].reshape(-1), 0.5
    for cell in range(len(flat)):
        wanted[cell] = flat[cell]
    _sweep(change, 1.0, weight, across, down)
    while min(change.shape) > 1 and 0.5 + 4 * weight > _NEAR * shift:
        shift *= _SHIFT_RATIO
        for cell in range(len(flat)):
            left[cell] = wanted[cell] - flat[cell]
        _add_laplacian(change, weight, work[1])
        _sweep(work[1], shift + 0.5, weight, across, down)
        for cell in range(len(flat)):
            flat[cell] += 2 * shift * left[cell]


@inlined
def _solve_cells(system: Floats, sides: Floats) -> None:
    """`system[state, by, point]` against `sides[state, point]`, in place."""
    size = len(sides)
    for k in range(size):
        for i in range(POINTS):
            system[k, k, i] = 1 / max(system[k, k, i], _LEAST_PIVOT)
        for row in range(k + 1, size):
            for i in range(POINTS):
                system[row, k, i] *= system[k, k, i]
                sides[row, i] -= system[row, k, i] * sides[k, i]
            for by in range(k + 1, size):
                for i in range(POINTS):
                    system[row, by, i] -= system[row, k, i] * system[k, by, i]
    for k in range(size - 1, -1, -1):
        for by in range(k + 1, size):
            for i in range(POINTS):
                sides[k, i] -= system[k, by, i] * sides[by, i]
        for i in range(POINTS):
            sides[k, i] *= system[k, k, i]


@subroutine
def _react(
    tape: Tape, habitat: Habitat, gain: float, field: Floats, change: Floats, registers: Floats,
    system: Floats, sides: Floats,
) -> None:  # fmt: skip
    """Add gain × the rates to `change`, and solve each cell's own Newton system for it."""
    (size, cells), first_row = field.shape, 0 if len(habitat.entries) else tape.stops[0]
    for first in range(0, cells, POINTS):
        count = min(POINTS, cells - first)
        for index in range(len(habitat.entries)):
            place = tape.given[habitat.entries[index]]
            for i in range(count):
                registers[place, i] = habitat.maps[index, first + i]
        for state in range(size):
            for i in range(count):
                registers[FIRST_STATE + state, i] = field[state, first + i]
        play(tape.operations, first_row, len(tape.operations), registers, count)
        for state in range(size):
            place = tape.rates[state]
            for i in range(count):
                sides[state, i] = change[state, first + i] + gain * registers[place, i]
            for by in range(size):
                for i in range(POINTS):
                    system[state, by, i] = (state == by) - gain * slope(
                        tape, registers, state, by, i
                    )
        _solve_cells(system, sides)
        for state in range(size):
            for i in range(count):
                change[state, first + i] = sides[state, i]


@allocating_kernel
def correct(
    tape: Tape, habitat: Habitat, time: float, season: float, gain: float, spreading: Floats,
    known: Floats, field: Floats, change: Floats, work: Floats,
) -> None:  # fmt: skip
    """One step of an iteration for field = known + gain × (rates + spreading × Laplacian).

    It leaves the correction in `change`. `work` is two arrays of the land's shape.
    """
    size, shape = len(field), (work.shape[1], work.shape[2])
    registers = np.empty((len(tape.constants), POINTS))
    load_row(tape, habitat.row, registers)
    for i in range(POINTS):
        set_time(tape, registers, i, time, season)
    for state in range(size):
        own, target, given = field[state], change[state], known[state]
        for cell in range(len(own)):
            target[cell] = given[cell] - own[cell]
        if spreading[state]:
            _add_laplacian(own.reshape(shape), gain * spreading[state], target.reshape(shape))
    system, sides = np.zeros((size, size, POINTS)), np.zeros((size, POINTS))
    _react(tape, habitat, gain, field, change, registers, system, sides)
    across, down = np.empty(shape[1]), np.empty(shape[0])
    for state in range(size):
        if spreading[state]:
            _diffuse(change[state].reshape(shape), gain * spreading[state], work, across, down)


@kernel
def combine(weights: Floats, fields: Floats, out: Floats) -> None:
    """out = Σ weights × fields, each of them flat."""
    for first in range(0, len(out), _BLOCK):
        target = out[first : first + _BLOCK]
        target[:] = 0.0
        for index in range(len(weights)):
            weight, source = weights[index], fields[index, first : first + _BLOCK]
            for cell in range(len(target) if weight else 0):
                target[cell] += weight * source[cell]


@kernel
def remember(
    modes: Floats, fading: Floats, intake: Floats, fields: Floats, weights: Floats, out: Floats
) -> None:
    """modes = fading × modes + intake @ fields, and then out += weights @ modes. All are flat."""
    for first in range(0, len(out), _BLOCK):
        part = slice(first, first + _BLOCK)
        target, a, b, c, d = (
            out[part],
            fields[0, part],
            fields[1, part],
            fields[2, part],
            fields[3, part],
        )
        for index in range(len(weights)):
            mode, kept, weight = modes[index, part], fading[index], weights[index]
            wa, wb, wc, wd = intake[index, 0], intake[index, 1], intake[index, 2], intake[index, 3]
            for cell in range(len(target)):
                value = (
                    kept * mode[cell] + wa * a[cell] + wb * b[cell] + wc * c[cell] + wd * d[cell]
                )
                mode[cell] = value
                target[cell] += weight * value


@kernel
def weighed(change: Floats, field: Floats, floors: Floats) -> float:
    """The largest change, against each value's size plus its state's floor. NaN is large."""
    total = worst = 0.0
    for state in range(len(field)):
        own, moved, floor = field[state], change[state], floors[state]
        for cell in range(len(own)):
            share = abs(moved[cell]) / (abs(own[cell]) + floor)
            total += share
            worst = share if share > worst else worst
    return worst if total < math.inf else math.inf


@kernel
def tidy(values: Floats, counted: bool, keep_total: bool) -> None:
    """A population that the error has left below 0 is put at 0, at the other cells' expense."""
    total = kept = 0.0
    for cell in range(len(values)):
        value = values[cell]
        total += value
        values[cell] = value = value if (value if counted else abs(value)) > _NOTHING else 0.0
        kept += value
    if keep_total and 0 < total < kept:
        for cell in range(len(values)):
            values[cell] *= total / kept


@kernel
def watch_front(values: Floats, level: float, steepness: Floats) -> None:
    """Where `steepness[y, x]` is NaN and the values pass `level`: the log of the rise behind."""
    height, width = values.shape
    for y in range(height):
        for x in range(width):
            if values[y, x] > level and math.isnan(steepness[y, x]):
                behind = max(
                    values[max(y - 1, 0), x], values[min(y + 1, height - 1), x],
                    values[y, max(x - 1, 0)], values[y, min(x + 1, width - 1)],
                )  # fmt: skip
                steepness[y, x] = math.log(behind / values[y, x])
