"""One step of the adaptive solver for a typed model, whose states may be negative or tiny.

It solves the same equations as collocation.py, by Newton's method on the whole dense system.
"""

import math
from typing import NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.solvers.adaptive.collocation import ITERATIONS, SMALLEST, Collocation, judge_newton
from hantadash.solvers.adaptive.radau import STAGES
from hantadash.solvers.compile import dense
from hantadash.solvers.compile.jit import inlined, subroutine
from hantadash.solvers.compile.tape import (
    FIRST_STATE,
    Places,
    Tape,
    find_rates,
    find_slopes,
    set_time,
    slope,
)

# A state's error counts against this share of its largest value within the step, so that it may
# cross zero, and against this share of what the other states feed into it.
_OWN_SHARE, _FED_SHARE = 0.03, 0.01
# One that is fed from outside rests on a difference of large terms, and so carries their rounding.
_OF_PEAK = 1e-6
# A crossing of zero by less than this share of the state's scale is rounding.
_GRAZING = 1e-3
_LAST = STAGES - 1


class TapeScratch(NamedTuple):
    tape: Tape
    registers: Floats
    # Over [state, point], in units of each state's scale.
    system: Floats
    pivots: Places
    units: Floats
    # [state]: the floor of its scale, and its largest size so far.
    floors: Floats
    peaks: Floats
    # [state]: its lowest and its highest value so far.
    lowest: Floats
    highest: Floats


def tape_scratch(tape: Tape) -> TapeScratch:
    size = len(tape.rates)
    unknowns, registers = size * STAGES, np.zeros((len(tape.constants), STAGES))
    return TapeScratch(
        tape,
        registers,
        np.zeros((unknowns, unknowns)),
        np.zeros(unknowns, np.int64),
        *np.zeros((5, size)),
    )


@inlined
def _find_stage_rates(step: Collocation, typed: TapeScratch) -> None:
    for state in range(len(typed.peaks)):
        for i in range(STAGES):
            typed.registers[FIRST_STATE + state, i] = step.start[state] + step.increments[state, i]
    find_rates(typed.tape, typed.registers, STAGES)


@inlined
def _own_size(step: Collocation, state: int) -> float:
    largest = 0.0
    for i in range(STAGES):
        largest = max(largest, abs(step.start[state] + step.increments[state, i]))
    size: float = max(abs(step.start[state] + step.increments[state, _LAST]), _OWN_SHARE * largest)
    return size


@subroutine
def _factor(step: Collocation, typed: TapeScratch, gain: float) -> None:
    tape, registers, size = typed.tape, typed.registers, len(typed.peaks)
    find_slopes(tape, registers, STAGES)
    highest = 0.0
    for state in range(size):
        highest = max(highest, typed.peaks[state])
    for state in range(size):
        fed, damping = 0.0, 1 + gain * abs(slope(tape, registers, state, state, _LAST))
        for by in range(size):
            if by != state:
                fed += abs(
                    slope(tape, registers, state, by, _LAST) * registers[FIRST_STATE + by, _LAST]
                )
        peak = 0.0 if tape.dwindling[state] else _OF_PEAK * typed.peaks[state]
        # A step far longer than any rate must not make every error look small.
        typed.floors[state] = SMALLEST + peak + _FED_SHARE * min(gain * fed / damping, highest)
        moved = gain * abs(registers[tape.rates[state], _LAST]) / damping
        typed.units[state] = _own_size(step, state) + typed.floors[state] + moved
    typed.system[:] = 0.0
    for state in range(size):
        for i in range(STAGES):
            row = typed.system[state * STAGES + i]
            for j in range(STAGES):
                row[state * STAGES + j] = step.derivative[i * STAGES + j]
            for by in range(size):
                if tape.slopes[state, by]:
                    scaled = (
                        slope(tape, registers, state, by, i) * typed.units[by] / typed.units[state]
                    )
                    row[by * STAGES + i] -= gain * scaled
    dense.factor(typed.system, typed.pivots)


@subroutine
def _correct(step: Collocation, typed: TapeScratch, gain: float, changes: Floats) -> float:
    """Apply Newton's correction, and return its size relative to the states' scales."""
    size, change = len(typed.peaks), 0.0
    for state in range(size):
        for i in range(STAGES):
            total = gain * (typed.registers[typed.tape.rates[state], i] - step.past[state, i])
            for j in range(STAGES):
                total -= step.derivative[i * STAGES + j] * step.increments[state, j]
            changes[state * STAGES + i] = total / typed.units[state]
    dense.solve(typed.system, typed.pivots, changes)
    for state in range(size):
        total = 0.0
        for i in range(STAGES):
            step.increments[state, i] += changes[state * STAGES + i] * typed.units[state]
            total += abs(changes[state * STAGES + i]) * typed.units[state]
        step.scales[state] = _own_size(step, state) + typed.floors[state]
        change += total / (STAGES * step.scales[state])
    return change


@subroutine
def _crossings_are_real(step: Collocation, typed: TapeScratch) -> bool:
    """Long steps have a second solution, of the other sign, where a growing state would be missed.

    A state can only cross zero where its rate there points that way. With memory that holds only
    for its first crossing, since its past on the other side pulls it back.
    """
    size, registers, crossed = len(typed.peaks), typed.registers, False
    for state in range(size):
        end = step.start[state] + step.increments[state, _LAST]
        flipped = (end < 0) != (step.start[state] < 0) and step.start[state] != 0 != end
        if step.past[state, _LAST] and typed.lowest[state] < 0 < typed.highest[state]:
            flipped = False
        registers[FIRST_STATE + state, _LAST] = 0.0 if flipped else end
        crossed = crossed or flipped
    if crossed:
        find_rates(typed.tape, registers, STAGES)
        for state in range(size):
            end = step.start[state] + step.increments[state, _LAST]
            pushed = registers[typed.tape.rates[state], _LAST] * math.copysign(1, end) > 0
            if registers[FIRST_STATE + state, _LAST] != end and not pushed:
                if abs(end) > _GRAZING * step.scales[state]:
                    return False
                step.increments[state, _LAST] = -step.start[state]
    return True


@subroutine
def solve_tape_step(step: Collocation, typed: TapeScratch, gain: float, tolerance: float) -> bool:
    """Refine the guess in `step.increments`, and say whether it converged."""
    for i in range(STAGES):
        set_time(typed.tape, typed.registers, i, step.times[i], step.seasons[i])
    previous, refresh = math.inf, True
    for iteration in range(ITERATIONS):
        _find_stage_rates(step, typed)
        if refresh:
            _factor(step, typed, gain)
        change = _correct(step, typed, gain, step.flat_changes)
        done, converged, refresh = judge_newton(iteration, change, previous, tolerance)
        if done:
            return converged and _crossings_are_real(step, typed)
        previous = change
    return False


@subroutine
def note_extremes(step: Collocation, typed: TapeScratch) -> None:
    """Of a step that was accepted. A dip that only grazes zero is rounding."""
    for state in range(len(typed.peaks)):
        for i in range(STAGES):
            value = step.start[state] + step.increments[state, i]
            if abs(value) > _GRAZING * step.scales[state]:
                typed.lowest[state] = min(typed.lowest[state], value)
                typed.highest[state] = max(typed.highest[state], value)


@subroutine
def tape_pace(typed: TapeScratch, start: Floats, time: float, season: float) -> float:
    """About the fastest rate at the start, per month^q."""
    tape, registers, size = typed.tape, typed.registers, len(typed.peaks)
    for i in range(STAGES):
        set_time(tape, registers, i, time, season)
        for state in range(size):
            registers[FIRST_STATE + state, i] = start[state]
    find_rates(tape, registers, 1)
    find_slopes(tape, registers, 1)
    pace = largest = fastest = 0.0
    for state in range(size):
        largest, fastest = (
            max(largest, abs(start[state])),
            max(fastest, abs(registers[tape.rates[state], 0])),
        )
        for by in range(state + 1):
            pace += math.sqrt(
                abs(slope(tape, registers, state, by, 0) * slope(tape, registers, by, state, 0))
            )
    pace += fastest / (largest if largest else 1.0)
    return pace if pace < math.inf else 1.0


@subroutine
def growth_of_the_lost(step: Collocation, typed: TapeScratch) -> float:
    """The fastest growth among states too small for floating point; -inf if there are none.

    A rate exceeds the largest eigenvalue of their block exactly if elimination keeps every pivot
    of (rate - block) positive, so it is found by bisection.
    """
    size, lost, count = len(typed.peaks), typed.pivots, 0
    for state in range(size):
        typed.peaks[state] = max(typed.peaks[state], abs(step.start[state]))
        if (
            abs(step.start[state]) <= SMALLEST
            and typed.peaks[state] > 0
            and typed.tape.dwindling[state]
        ):
            lost[count], count = state, count + 1
    low, high, block = -math.inf, -math.inf, typed.system
    for a in range(count):
        own, others = slope(typed.tape, typed.registers, lost[a], lost[a], _LAST), 0.0
        for b in range(count):
            others += abs(slope(typed.tape, typed.registers, lost[a], lost[b], _LAST)) * (a != b)
        low, high = max(low, own), max(high, own + others)
    for _ in range(30 if high > low else 0):
        middle, positive = (low + high) / 2, True
        for a in range(count):
            for b in range(count):
                entry = slope(typed.tape, typed.registers, lost[a], lost[b], _LAST)
                block[a, b] = middle - entry if a == b else -abs(entry)
            for b in range(a):
                multiple = block[a, b] / block[b, b]
                for c in range(b, count):
                    block[a, c] -= multiple * block[b, c]
            positive = positive and block[a, a] > 0
        low, high = (low, middle) if positive else (middle, high)
    return low
