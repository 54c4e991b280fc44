"""The scheme `auto`: Radau collocation on graded, adaptive steps, checked by a second run.

At order 1 this is the L-stable Radau IIA method with 8 stages. A step's length is 2^(level/2).
"""

import math

import numpy as np

from hantadash.arrays import Floats
from hantadash.solvers.collocation import (
    SMALLEST,
    Step,
    scale_of,
    set_derivative,
    solve_step,
    state_at,
)
from hantadash.solvers.jit import allocating_kernel, inlined, subroutine
from hantadash.solvers.modes import Modes, absorb, modes_needed, recall, revive, weigh_modes
from hantadash.solvers.outcome import (
    FINISHED,
    NOT_CONFIRMED,
    OUT_OF_STEPS,
    STEP_TOO_SMALL,
    UNDERFLOW,
)
from hantadash.solvers.radau import ORIGIN, POINTS, QUADRATURE, STAGES, TO_POWERS
from hantadash.solvers.vector_field import (
    has_seasons,
    in_season,
    jacobian,
    read_coefficients,
    read_state,
    season_at,
    write_state,
)

STEP_BUDGET = 400_000
LOWEST_LEVEL = -1300
# A step of over 8 months could straddle the seasons without noticing them.
SEASONAL_LEVEL = 6
# The first run's local tolerance, as a multiple of the one asked for; each next run's is tighter.
FIRST_RUN = 3.0
TIGHTENING = 30.0
# Below this, rounding swamps the local error estimate.
TIGHTEST = 1e-13
LOOSEST = 1e-3


@inlined
def _level_of(length: float) -> int:
    return max(LOWEST_LEVEL, math.floor(2 * math.log2(length + 1e-300)))


@subroutine
def _opening(
    row: Floats, start: Floats, order: float, tolerance: float, first_output: float
) -> tuple[int, float]:
    """The level of the first step after a start or a jump, and the earliest time that matters.

    U leaves like t^q, which no polynomial follows. That error reaches time t only through the
    memory, as h t^(q-1), so the first step need not be far shorter than the first output time.
    """
    c = read_coefficients(row)
    j = jacobian(c, read_state(start))
    pace = c.birth + abs(j.rr) + abs(j.zz) + abs(j.yy) + abs(j.ii) + math.sqrt(abs(j.yi * j.iy))
    length = (0.5 / pace) ** (1 / order)
    watched = max(first_output, (tolerance / pace) ** (1 / order))
    if order < 1:
        harmless = 100 * tolerance * watched ** (1 - order) / (pace * (1 - order))
        length = min(length, harmless, watched / 8)
    return _level_of(length), watched


@subroutine
def _guess(step: Step, size: int, previous: Floats, stretch: float) -> None:
    """Carry on with the last slope, bent so that a falling population stays positive."""
    for state in range(size):
        rise = previous[state, STAGES - 1] - previous[state, STAGES - 2]
        slope = stretch * rise / (1 - POINTS[STAGES - 2])
        bend = max(0.0, -slope) / (step.start[state] + SMALLEST)
        for i in range(STAGES):
            step.increments[state, i] = slope * POINTS[i] / (1 + bend * POINTS[i])


@subroutine
def _local_error(step: Step, size: int) -> float:
    """The polynomial's last Legendre coefficients, relative to each population."""
    worst = 0.0
    for state in range(size):
        last = before = 0.0
        for j in range(STAGES):
            last += TO_POWERS[STAGES, j] * step.increments[state, j]
            before += TO_POWERS[STAGES - 1, j] * step.increments[state, j]
        # 50 and 27 are the leading coefficients of P8 and P7. P7 guards against a chance zero.
        worst = max(worst, max(abs(last) / 50, 0.05 * abs(before) / 27) / scale_of(step, state))
    return worst


@inlined
def _stays_positive(step: Step, size: int) -> bool:
    """Long steps have a second, negative solution, where a growing population would be missed."""
    lowest = 0.0
    for state in range(size):
        end = step.start[state] + step.increments[state, STAGES - 1]
        lowest = min(lowest, end / scale_of(step, state))
    return lowest > -LOOSEST


@subroutine
def _write_outputs(
    step: Step, since: float, begin: float, length: float, times: Floats, done: int, out: Floats
) -> int:
    """Fill the rows whose times fall in the step that begins `begin` months after `since`."""
    stop = done
    while stop < len(times) and times[stop] - since <= begin + length:
        stop += 1
    if stop == done:
        return stop
    powers = step.inverses[0]  # free until the next step is factored
    for state in range(out.shape[1]):
        for n in range(STAGES + 1):
            total = 0.0
            for j in range(STAGES):
                total += TO_POWERS[n, j] * step.increments[state, j]
            powers[n] = total
        noise = max(SMALLEST, 1e-13 * scale_of(step, state))
        for index in range(done, stop):
            x = (times[index] - since - begin) * (2 / length) - 1
            value = powers[STAGES]
            for n in range(STAGES - 1, -1, -1):
                value = value * x + powers[n]
            value += step.start[state]
            out[index, state] = value if abs(value) > noise else 0.0
    return stop


@subroutine
def _lost_one_returns(step: Step, row: Floats, order: float, length: float, depth: Floats) -> bool:
    """Follow the logarithm of any group too small for floating point; say if it would return.

    `depth` holds it for mice, infection and competitor, and -inf for a group that never existed.
    """
    u = step.start
    for group, amount in enumerate((u[0] + u[1], u[1] + u[4], u[2])):
        if amount > SMALLEST:
            depth[group] = 0.0
        elif depth[group] > -math.inf:
            for i in range(STAGES):
                j = jacobian(in_season(row, step.seasons[i]), state_at(step, i))
                spread = (j.yy + j.ii + math.sqrt((j.yy - j.ii) ** 2 + 4 * abs(j.yi * j.iy))) / 2
                rate = (j.rr, spread, j.zz)[group]
                growth = rate ** (1 / order) if rate > 0 else rate * (order == 1)
                depth[group] += length * QUADRATURE[i] * growth
            if depth[group] > 450:  # it has climbed from SMALLEST to 1e-25
                return True
    return False


@inlined
def _add_steady_mode(step: Step, size: int, weight: float, origin: Floats) -> None:
    """The mode of rate 0 forgets nothing, so it holds the whole change since month 0."""
    for state in range(size):
        for i in range(STAGES):
            step.past[state, i] += weight * (step.start[state] - origin[state])


@inlined
def _move_on(step: Step, size: int, previous: Floats) -> None:
    for state in range(size):
        end = step.start[state] + step.increments[state, STAGES - 1]
        step.start[state] = end if end > 1e-20 * SMALLEST else 0.0
        for i in range(STAGES):
            previous[state, i] = step.increments[state, i]


@subroutine
def _run(
    step: Step, modes: Modes, previous: Floats, depth: Floats, order: float, start: Floats,
    changes: Floats, rows: Floats, times: Floats, tolerance: float, out: Floats,
) -> tuple[int, int, int]:  # fmt: skip
    """One run at a local tolerance. Returns how it stopped, the rows filled and the steps tried."""
    size, u, done, steps = out.shape[1], step.start, 0, 0
    for state in range(5):
        u[state] = start[state]
    for group, amount in enumerate((u[0] + u[1], u[1] + u[4], u[2])):
        depth[group] = 0.0 if amount > 0 else -math.inf
    previous[:], step.past[:] = 0.0, 0.0
    slowest = _level_of(tolerance ** (1 / (1 + order)) / max(times[-1], 1e-3))
    live = weighed = last_level = 0
    steady_weight = 0.0
    # It tightens with the tolerance, so that no two runs share the error of their early steps.
    ceiling = LOOSEST * (tolerance / LOOSEST) ** 0.4

    for piece in range(len(changes)):
        row, since, elapsed = rows[piece], changes[piece], 0.0
        while done < len(times) and times[done] <= since:
            write_state(out[done], read_state(u))
            done += 1
        if done == len(times):
            break
        span = changes[piece + 1] - since if piece + 1 < len(changes) else math.inf
        level, watched = _opening(row, u, order, tolerance, min(times[done] - since, span))
        # Steps shrink towards a jump until what is left is lost in rounding.
        while done < len(times) and elapsed < span * (1 - 1e-14):
            steps += 1
            if steps > STEP_BUDGET:
                return OUT_OF_STEPS, done, steps
            level = min(level, _level_of(span - elapsed) if span < math.inf else level)
            level = min(level, _level_of(times[-1] - since - elapsed) + 1)
            level = min(level, SEASONAL_LEVEL if has_seasons(row) else level)
            length = 2.0 ** (level / 2)
            for i in range(STAGES):
                step.seasons[i] = season_at(row, since + elapsed + length * POINTS[i])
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
            solved = solve_step(step, size, row, length**order, max(allowed / 300, 1e-14))
            if not (solved and _stays_positive(step, size)):
                error = 300.0
            elif elapsed == 0 and order < 1:
                error = 1.0
            else:
                error = _local_error(step, size) / allowed
            # The estimate goes as h^8, so a factor of 16 in it is one level.
            headroom = math.floor(-math.log2(error + 1e-9) / 4)
            if error > 1:
                level += max(headroom, -6)
                if level < LOWEST_LEVEL or length < 1e-15 * elapsed:
                    return STEP_TOO_SMALL, done, steps
                continue

            if _lost_one_returns(step, row, order, length, depth):
                return UNDERFLOW, done, steps
            done = _write_outputs(step, since, elapsed, length, times, done, out)
            if order < 1:
                live = modes_needed(slowest, level)
                absorb(modes, size, slowest + level, 0, live, step.increments)
            _move_on(step, size, previous)
            # A step that has doubled the time elapsed may be followed by a longer one.
            widening = int(2 * math.log2(1 + length / elapsed) + 0.5) if elapsed else 0
            elapsed, last_level = elapsed + length, level
            level += min(headroom + (widening if order < 1 and error < 0.5 else 0), 6)
    return FINISHED, done, steps


@subroutine
def _disagreement(start: Floats, fine: Floats, coarse: Floats, rows: int) -> float:
    """The largest difference between two runs, relative to the largest population."""
    largest, worst = SMALLEST, 0.0
    for state in range(fine.shape[1]):
        largest = max(largest, start[state])
        for index in range(rows):
            largest = max(largest, fine[index, state])
            worst = max(worst, abs(fine[index, state] - coarse[index, state]))
    return worst / largest


@allocating_kernel
def run_adaptive(
    orders: Floats, starts: Floats, changes: Floats, rows: Floats, times: Floats,
    tolerance: float, confirm: bool, fading: Floats, intake: Floats, out: Floats, report: Floats,
) -> None:  # fmt: skip
    """Fill `out[trajectory, time, state]` at sorted `times`.

    With `confirm`, runs are repeated ever more tightly until two agree within the tolerance, and
    the tighter is kept. report[trajectory] gets (how it stopped, rows filled, error, steps).
    """
    step = Step(
        np.zeros(5), np.zeros((5, STAGES)), np.zeros((5, STAGES)), np.ones(STAGES),
        np.zeros(STAGES**2), np.zeros((12, STAGES)), np.zeros((5, STAGES**2)),
        np.zeros((5, STAGES)),
    )  # fmt: skip
    modes = Modes(np.empty((5, ORIGIN)), np.empty(ORIGIN), fading, intake)
    previous, depth, coarse = np.zeros((5, STAGES)), np.zeros(3), np.empty(out[0].shape)
    for n in range(len(out)):
        if n == 0 or orders[n] != orders[n - 1]:
            set_derivative(step.derivative, orders[n])
        local = min(FIRST_RUN * tolerance, LOOSEST)
        compared, error, total = -1, math.inf, 0
        while True:
            outcome, filled, steps = _run(
                step, modes, previous, depth, orders[n], starts[n], changes[n], rows[n],
                times, local, out[n],
            )  # fmt: skip
            total += steps
            if outcome == FINISHED and compared == filled:
                error = _disagreement(starts[n], out[n], coarse, filled)
            final = outcome in (OUT_OF_STEPS, UNDERFLOW)
            if error <= tolerance or final or (outcome == FINISHED and not confirm):
                break
            if local <= 2 * TIGHTEST:
                outcome = NOT_CONFIRMED if outcome == FINISHED else outcome
                break
            for index in range(filled):
                for state in range(out.shape[2]):
                    coarse[index, state] = out[n, index, state]
            compared, local = filled, max(local / TIGHTENING, TIGHTEST)
        report[n, 0], report[n, 1], report[n, 2], report[n, 3] = outcome, filled, error, total
