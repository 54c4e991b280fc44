"""The scheme `auto`: Radau collocation on graded, adaptive steps, checked by a second run.

At order 1 this is the L-stable Radau IIA method with 8 stages (Hairer & Wanner 1996, Solving
Ordinary Differential Equations II, IV.5 and IV.8). A step's length is 2^(level/2).

`typed` is None for a published model. numba then compiles only that side of each branch.
"""

import math
from typing import NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.solvers.adaptive.collocation import (
    SMALLEST,
    Collocation,
    set_derivative,
    solve_step,
    state_at,
)
from hantadash.solvers.adaptive.modes import (
    Modes,
    absorb,
    modes_needed,
    recall,
    revive,
    weigh_modes,
)
from hantadash.solvers.adaptive.radau import ORIGIN, POINTS, QUADRATURE, STAGES, TO_POWERS
from hantadash.solvers.adaptive.tape_step import (
    TapeScratch,
    growth_of_the_lost,
    note_extremes,
    solve_tape_step,
    tape_pace,
)
from hantadash.solvers.compile.jit import allocating_kernel, inlined, subroutine
from hantadash.solvers.compile.tape import load_row
from hantadash.solvers.compile.vector_field import (
    has_seasons,
    in_season,
    jacobian,
    read_coefficients,
    read_state,
    season_at,
)
from hantadash.solvers.exit_codes import (
    DIVERGED,
    FINISHED,
    NOT_CONFIRMED,
    OUT_OF_STEPS,
    STEP_TOO_SMALL,
    UNDERFLOW,
)

LOWEST_LEVEL = -1300
# A longer step could straddle the seasons without noticing them.
SEASONAL_STEP = 8.0
# The first run's local tolerance, as a multiple of the one asked for; each next run's is tighter.
FIRST_RUN = 3.0
TIGHTENING = 30.0
# Below this, rounding swamps the local error estimate.
TIGHTEST = 1e-13
LOOSEST = 1e-3

# The rest were tuned on the reference solutions and on random scenarios (benchmarks/sweep.py).
# Newton's method is this many times more exact than the step, but never beyond rounding.
NEWTON_MARGIN, NEWTON_FLOOR = 300.0, 1e-14
# A step whose iteration fails counts as this many times too inexact, which about halves it.
FAILED_STEP_ERROR = 300.0
# The most levels by which one step differs from the last.
LARGEST_LEAP = 6
# The error allowed in early steps goes as this power of the tolerance.
EARLY_POWER = 0.4
# The first step's error reaches the outputs damped, so it may be this many tolerances.
OPENING_ALLOWANCE = 100.0
# The leading coefficients of the Legendre polynomials P8 and P7. P7 guards against a chance zero.
P8_LEAD, P7_LEAD, P7_WEIGHT = 50.0, 27.0, 0.05
# A group that has climbed this far in its logarithm has come from SMALLEST to 1e-25.
RETURNED = 450.0
# A typed model may grow without end, and is followed this far.
ENORMOUS = 1e100


class Course(NamedTuple):
    """What one trajectory is to follow. The members are those of a Problem."""

    order: float
    start: Floats
    changes: Floats
    rows: Floats
    times: Floats
    longest_step: float
    budget: int


class Scratch(NamedTuple):
    step: Collocation
    modes: Modes
    # The last step's increments.
    previous: Floats
    # The logarithm of each group that is too small to follow; -inf for one that never existed.
    depth: Floats


@inlined
def _level_of(length: float) -> int:
    return max(LOWEST_LEVEL, math.floor(2 * math.log2(length + 1e-300)))


@inlined
def _published_pace(row: Floats, start: Floats) -> float:
    c = read_coefficients(row)
    j = jacobian(c, read_state(start))
    pace: float = c.birth + abs(j.rr) + abs(j.zz) + abs(j.yy) + abs(j.ii)
    return pace + math.sqrt(abs(j.yi * j.iy))


@subroutine
def _opening(pace: float, order: float, tolerance: float, first_output: float) -> tuple[int, float]:
    """The level of the first step after a start or a jump, and the earliest time that matters.

    U leaves like t^q, which no polynomial follows. That error reaches time t only through the
    memory, as h t^(q-1), so the first step need not be far shorter than the first output time.
    """
    length = (0.5 / pace) ** (1 / order)
    watched = max(first_output, (tolerance / pace) ** (1 / order))
    if order < 1:
        harmless = OPENING_ALLOWANCE * tolerance * watched ** (1 - order) / (pace * (1 - order))
        length = min(length, harmless, watched / 8)
    return _level_of(length), watched


@subroutine
def _guess(step: Collocation, size: int, previous: Floats, stretch: float) -> None:
    """Carry on with the last slope, bent so that a falling population stays positive."""
    for state in range(size):
        rise = previous[state, STAGES - 1] - previous[state, STAGES - 2]
        slope = stretch * rise / (1 - POINTS[STAGES - 2])
        bend = max(0.0, -slope) / (step.start[state] + SMALLEST) if step.start[state] >= 0 else 0.0
        for i in range(STAGES):
            step.increments[state, i] = slope * POINTS[i] / (1 + bend * POINTS[i])


@subroutine
def _local_error(step: Collocation, size: int) -> float:
    """The polynomial's last Legendre coefficients, relative to each population."""
    worst = 0.0
    for state in range(size):
        last = before = 0.0
        for j in range(STAGES):
            last += TO_POWERS[STAGES, j] * step.increments[state, j]
            before += TO_POWERS[STAGES - 1, j] * step.increments[state, j]
        size_left = max(abs(last) / P8_LEAD, P7_WEIGHT * abs(before) / P7_LEAD)
        worst = max(worst, size_left / step.scales[state])
    return worst


@subroutine
def _write_outputs(
    step: Collocation,
    since: float,
    begin: float,
    length: float,
    times: Floats,
    done: int,
    out: Floats,
) -> int:
    """Fill the rows whose times fall in the step that begins `begin` months after `since`."""
    stop = done
    while stop < len(times) and times[stop] - since <= begin + length:
        stop += 1
    if stop == done:
        return stop
    powers = step.powers
    for state in range(out.shape[1]):
        for n in range(STAGES + 1):
            total = 0.0
            for j in range(STAGES):
                total += TO_POWERS[n, j] * step.increments[state, j]
            powers[n] = total
        noise = max(SMALLEST, TIGHTEST * step.scales[state])
        for index in range(done, stop):
            x = (times[index] - since - begin) * (2 / length) - 1
            value = powers[STAGES]
            for n in range(STAGES - 1, -1, -1):
                value = value * x + powers[n]
            value += step.start[state]
            out[index, state] = value if abs(value) > noise else 0.0
    return stop


@inlined
def _climb(rate: float, order: float) -> float:
    """How fast the logarithm of a tiny group moves. With memory, it never sinks exponentially."""
    return rate ** (1 / order) if rate > 0 else rate * (order == 1)


@subroutine
def _lost_one_returns(
    step: Collocation, row: Floats, order: float, length: float, depth: Floats
) -> bool:
    """Follow the mice, the infection and the competitor when too small for floating point."""
    u = step.start
    for group, amount in enumerate((u[0] + u[1], u[1] + u[4], u[2])):
        if amount > SMALLEST:
            depth[group] = 0.0
        elif depth[group] > -math.inf:
            for i in range(STAGES):
                j = jacobian(in_season(row, step.seasons[i]), state_at(step, i))
                spread = (j.yy + j.ii + math.sqrt((j.yy - j.ii) ** 2 + 4 * abs(j.yi * j.iy))) / 2
                depth[group] += length * QUADRATURE[i] * _climb((j.rr, spread, j.zz)[group], order)
    return bool(max(depth[0], depth[1], depth[2]) > RETURNED)


@inlined
def _add_steady_mode(step: Collocation, size: int, weight: float, origin: Floats) -> None:
    """The mode of rate 0 forgets nothing, so it holds the whole change since month 0."""
    for state in range(size):
        for i in range(STAGES):
            step.past[state, i] += weight * (step.start[state] - origin[state])


@inlined
def _move_on(step: Collocation, size: int, previous: Floats, signed: bool) -> float:
    """Returns the largest state."""
    largest = 0.0
    for state in range(size):
        end = step.start[state] + step.increments[state, STAGES - 1]
        step.start[state] = end if (abs(end) if signed else end) > 1e-20 * SMALLEST else 0.0
        largest = max(largest, abs(end))
        for i in range(STAGES):
            previous[state, i] = step.increments[state, i]
    return largest


@inlined
def _begin(scratch: Scratch, typed: TapeScratch | None, start: Floats) -> None:
    u = scratch.step.start
    for state in range(len(start)):
        u[state] = start[state]
    scratch.previous[:], scratch.step.past[:], scratch.depth[:] = 0.0, 0.0, 0.0
    if typed is None:
        for group, amount in enumerate((u[0] + u[1], u[1] + u[4], u[2])):
            scratch.depth[group] = 0.0 if amount > 0 else -math.inf
    else:
        for state in range(len(start)):
            typed.peaks[state] = abs(start[state])
            typed.lowest[state] = typed.highest[state] = start[state]


@subroutine
def _run(
    scratch: Scratch, typed: TapeScratch | None, course: Course, tolerance: float, out: Floats
) -> tuple[int, int, int, float]:
    """One run at a local tolerance: how it stopped, the rows filled, the steps tried, and when."""
    step, modes, previous, depth = scratch
    order, start, changes, rows, times, longest_step, budget = course
    size, u, done, steps = out.shape[1], step.start, 0, 0
    _begin(scratch, typed, start)
    slowest = _level_of(tolerance ** (1 / (1 + order)) / max(times[-1], 1e-3))
    live = weighed = last_level = 0
    steady_weight = 0.0
    # It tightens with the tolerance, so that no two runs share the error of their early steps.
    ceiling = LOOSEST * (tolerance / LOOSEST) ** EARLY_POWER

    for piece in range(len(changes)):
        row, since, elapsed = rows[piece], changes[piece], 0.0
        while done < len(times) and times[done] <= since:
            for state in range(size):
                out[done, state] = u[state]
            done += 1
        if done == len(times):
            break
        span = changes[piece + 1] - since if piece + 1 < len(changes) else math.inf
        highest = _level_of(min(longest_step, SEASONAL_STEP) if has_seasons(row) else longest_step)
        if typed is None:
            pace = _published_pace(row, u)
        else:
            load_row(typed.tape, row, typed.registers)
            pace = tape_pace(typed, u, since, season_at(row, since))
            pace += min(times[-1], longest_step) ** -order  # even where nothing moves yet
        level, watched = _opening(pace, order, tolerance, min(times[done] - since, span))
        # Steps shrink towards a jump until what is left is lost in rounding.
        while done < len(times) and elapsed < span * (1 - 1e-14):
            steps += 1
            if steps > budget:
                return OUT_OF_STEPS, done, steps, since + elapsed
            level = min(level, _level_of(span - elapsed) if span < math.inf else level)
            level = min(level, _level_of(times[-1] - since - elapsed) + 1, highest)
            length = 2.0 ** (level / 2)
            for i in range(STAGES):
                step.times[i] = since + elapsed + length * POINTS[i]
                step.seasons[i] = season_at(row, step.times[i])
            if order < 1:
                needed = modes_needed(slowest, level)
                if needed > weighed:
                    steady_weight = weigh_modes(modes, order, slowest, weighed, needed)
                    weighed = needed
                revive(modes, size, slowest + last_level, live, needed, previous)
                live = max(live, needed)
                recall(modes, size, slowest + level, needed, step.past)
                _add_steady_mode(step, size, steady_weight, start)

            # Early errors fade with the memory before anyone looks.
            fading = (watched / (elapsed + length)) ** (1 - order)
            allowed = max(tolerance, min(ceiling, tolerance * fading))
            _guess(step, size, previous, 2.0 ** ((level - last_level) / 2) if elapsed else 0.0)
            exactness = max(allowed / NEWTON_MARGIN, NEWTON_FLOOR)
            if typed is None:
                solved = solve_step(step, size, row, length**order, exactness)
            else:
                solved = solve_tape_step(step, typed, length**order, exactness)
            if not solved:
                error = FAILED_STEP_ERROR
            elif elapsed == 0 and order < 1:
                error = 1.0
            else:
                error = _local_error(step, size) / allowed
            # The estimate goes as h^8, so a factor of 16 in it is one level.
            headroom = math.floor(-math.log2(error + 1e-9) / 4)
            if error > 1:
                level += max(headroom, -LARGEST_LEAP)
                if level < LOWEST_LEVEL or length < 1e-15 * elapsed:
                    return STEP_TOO_SMALL, done, steps, since + elapsed
                continue

            if typed is None:
                returns = _lost_one_returns(step, row, order, length, depth)
            else:
                note_extremes(step, typed)
                rate = growth_of_the_lost(step, typed)
                depth[0] = depth[0] + length * _climb(rate, order) if rate > -math.inf else 0.0
                returns = depth[0] > RETURNED
            if returns:
                return UNDERFLOW, done, steps, since + elapsed
            done = _write_outputs(step, since, elapsed, length, times, done, out)
            if order < 1:
                live = modes_needed(slowest, level)
                absorb(modes, size, slowest + level, 0, live, step.increments)
            if _move_on(step, size, previous, typed is not None) > ENORMOUS and done < len(times):
                return DIVERGED, done, steps, since + elapsed + length
            # A step that has doubled the time elapsed may be followed by a longer one.
            widening = int(2 * math.log2(1 + length / elapsed) + 0.5) if elapsed else 0
            elapsed, last_level = elapsed + length, level
            level += min(headroom + (widening if order < 1 and error < 0.5 else 0), LARGEST_LEAP)
    return FINISHED, done, steps, times[-1]


@subroutine
def _disagreement(start: Floats, fine: Floats, coarse: Floats, rows: int) -> float:
    """The largest difference between two runs, relative to the largest population."""
    largest, worst = SMALLEST, 0.0
    for state in range(fine.shape[1]):
        largest = max(largest, abs(start[state]))
        for index in range(rows):
            largest = max(largest, abs(fine[index, state]))
            worst = max(worst, abs(fine[index, state] - coarse[index, state]))
    return worst / largest


@allocating_kernel
def run_adaptive(
    typed: TapeScratch | None, orders: Floats, starts: Floats, changes: Floats, rows: Floats,
    times: Floats, limits: tuple[float, float, int], confirm: bool, tables: tuple[Floats, Floats],
    out: Floats, report: Floats,
) -> None:  # fmt: skip
    """Fill `out[trajectory, time, state]` at sorted `times`.

    `limits` are the tolerance, the longest step and the most steps for a trajectory. With
    `confirm`, runs are repeated ever more tightly until two agree within the tolerance, and the
    tighter is kept. report[trajectory] gets how it stopped, the rows filled, the error, the steps,
    and the time and the states at which it stopped.
    """
    (tolerance, longest_step, budget), size = limits, starts.shape[1]
    flat = np.zeros(size * STAGES)
    step = Collocation(
        np.zeros(size), np.zeros((size, STAGES)), np.zeros((size, STAGES)), np.ones(STAGES),
        np.zeros(STAGES**2), np.zeros((12, STAGES)), np.zeros((5, STAGES**2)),
        flat.reshape(size, STAGES), flat, np.zeros(STAGES), np.ones(size), np.zeros(STAGES + 1),
    )  # fmt: skip
    modes = Modes(np.empty((size, ORIGIN)), np.empty(ORIGIN), *tables)
    scratch = Scratch(step, modes, np.zeros((size, STAGES)), np.zeros(3))
    coarse = np.empty(out[0].shape)
    for n in range(len(out)):
        if n == 0 or orders[n] != orders[n - 1]:
            set_derivative(step.derivative, orders[n])
        local = min(FIRST_RUN * tolerance, LOOSEST)
        compared, error, total, broken = -1, math.inf, 0, 0
        while True:
            left = budget if typed is None else budget - total
            course = Course(orders[n], starts[n], changes[n], rows[n], times, longest_step, left)
            outcome, filled, steps, reached = _run(scratch, typed, course, local, out[n])
            total, broken = total + steps, broken + (outcome in (STEP_TOO_SMALL, DIVERGED))
            if outcome == FINISHED and compared == filled:
                error = _disagreement(starts[n], out[n], coarse, filled)
            # A typed model that breaks down twice has a fault of its own.
            final = outcome in (OUT_OF_STEPS, UNDERFLOW) or (typed is not None and broken > 1)
            if error <= tolerance or final or (outcome == FINISHED and not confirm):
                break
            if local <= 2 * TIGHTEST:
                outcome = NOT_CONFIRMED if outcome == FINISHED else outcome
                break
            for index in range(filled):
                for state in range(out.shape[2]):
                    coarse[index, state] = out[n, index, state]
            compared, local = filled, max(local / TIGHTENING, TIGHTEST)
        for column, value in enumerate(
            (float(outcome), float(filled), error, float(total), reached)
        ):
            report[n, column] = value
        for state in range(size):
            report[n, 5 + state] = step.start[state]
        out[n, filled:] = np.nan
