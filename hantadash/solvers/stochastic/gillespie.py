"""Runs event by event, in whole animals, eight at a time on a model's tape.

At order 1 this is Gillespie's direct method (1977). Where rates change with time, candidates come
at a rate that bounds them over a window, and are thinned (Lewis & Shedler 1979). Below order 1 the
waits are Mittag-Leffler, drawn as in Fulger, Scalas & Germano 2008.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.environment import YEAR
from hantadash.solvers.compile.intervals import cosine_over, play_over
from hantadash.solvers.compile.jit import allocating_kernel, inlined, subroutine
from hantadash.solvers.compile.tape import (
    FIRST_STATE,
    POINTS,
    Places,
    Tape,
    find_rates,
    play,
    set_time,
)
from hantadash.solvers.compile.vector_field import AMPLITUDE, PEAK, season_at

DONE, CUT_SHORT, NEGATIVE_RATE, UNDEFINED_RATE = range(4)
# A rate this little below zero is rounding.
_ROUNDING = -1e-10
# A window shrinks until about so many of its candidates are wasted. A run has at least so many.
_WASTED, _WINDOWS = 6.0, 200
# SplitMix64 (Steele, Lea & Flood 2014).
_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


class Events(NamedTuple):
    # [flow, state]: what it adds. The last row is for no event, and the last column counts cases.
    moves: Floats
    # Rows of (flow, state, how many of it the flow takes).
    needs: Places
    # The tape's rows that depend on the time, and the other registers that they or the flows read.
    timed: Places
    steady: Places


class Trials(NamedTuple):
    """The first four are those of a Problem. Each of its trajectories is run `repeats` times."""

    orders: Floats
    starts: Floats
    changes: Floats
    rows: Floats
    repeats: int
    seed: int
    horizon: float
    most_events: int
    is_timed: bool


class _Lanes(NamedTuple):
    registers: Floats
    # [flow, lane]: first each flow's rate, then their running sum.
    rates: Floats
    allowed: Floats
    streams: NDArray[np.uint64]
    # [lane]. A lane that has no run left has the run -1.
    run: Places
    piece: Places
    written: Places
    events: Places
    time: Floats
    # When its rates next jump, and when it must next stop for that or to write its states.
    jump: Floats
    stop: Floats
    # [lane, entry]: its window's end and length, and the least and the most of the season in it.
    windows: Floats
    candidate: Floats
    pace: Floats
    cases: Floats
    # [register]
    low: Floats
    high: Floats


@inlined
def _mixed(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@inlined
def _uniform(streams: NDArray[np.uint64], lane: int) -> float:
    """Strictly between 0 and 1."""
    streams[lane] += _GAMMA
    return (float(np.int64(_mixed(streams[lane]) >> np.uint64(12))) + 0.5) * 2.0**-52


@inlined
def _wait(streams: NDArray[np.uint64], lane: int, rate: float, order: float) -> float:
    wait = -math.log(_uniform(streams, lane))
    if order == 1:
        return wait / rate
    angle, share = order * math.pi, _uniform(streams, lane)
    stretch = math.sin(angle * (1 - share)) / math.sin(angle * share)
    return float(wait * (stretch / rate) ** (1 / order))


@subroutine
def _enter_piece(tape: Tape, trials: Trials, lanes: _Lanes, lane: int) -> None:
    """Load the parameters that hold at the lane's time."""
    case, piece = lanes.run[lane] // trials.repeats, lanes.piece[lane]
    changes = trials.changes[case]
    while piece + 1 < len(changes) and changes[piece + 1] <= lanes.time[lane]:
        piece += 1
    lanes.piece[lane] = piece
    lanes.jump[lane] = changes[piece + 1] if piece + 1 < len(changes) else math.inf
    lanes.stop[lane] = lanes.time[lane]
    for entry in range(len(tape.given)):
        lanes.registers[tape.given[entry], lane] = trials.rows[case, piece, entry]
    play(tape.operations, 0, tape.stops[0], lanes.registers, POINTS)


@subroutine
def _begin(tape: Tape, trials: Trials, lanes: _Lanes, lane: int, run: int) -> None:
    """A run's numbers depend only on the seed and on which repeat it is."""
    lanes.run[lane], lanes.piece[lane], lanes.written[lane], lanes.events[lane] = run, 0, 0, 0
    lanes.time[lane], lanes.cases[lane] = 0.0, 0.0
    lanes.windows[lane, 0], lanes.windows[lane, 1] = 0.0, trials.horizon
    first = _mixed(np.uint64(trials.seed) * _GAMMA + _FIRST)
    lanes.streams[lane] = _mixed(first + np.uint64(run % trials.repeats) * _SECOND)
    for state in range(trials.starts.shape[1]):
        lanes.registers[FIRST_STATE + state, lane] = trials.starts[run // trials.repeats, state]
    set_time(tape, lanes.registers, lane, 0.0, 1.0)
    _enter_piece(tape, trials, lanes, lane)


@inlined
def _find_flows(tape: Tape, events: Events, lanes: _Lanes) -> bool:
    """A flow that lacks the animals that it takes cannot fire. Says if all rates are sound."""
    registers, rates, allowed, sound = lanes.registers, lanes.rates, lanes.allowed, True
    find_rates(tape, registers, POINTS)
    for flow in range(len(tape.flows)):
        for lane in range(POINTS):
            allowed[flow, lane] = 1.0
    for need in range(len(events.needs)):
        flow, state, count = events.needs[need, 0], events.needs[need, 1], events.needs[need, 2]
        for lane in range(POINTS):
            allowed[flow, lane] *= registers[FIRST_STATE + state, lane] >= count
    for flow in range(len(tape.flows)):
        place = tape.flows[flow]
        for lane in range(POINTS):
            rate = registers[place, lane] if allowed[flow, lane] else 0.0
            sound &= (rate >= _ROUNDING) & (rate < math.inf)
            rates[flow + 1, lane] = rates[flow, lane] + max(rate, 0.0)
    return sound


@subroutine
def _open_window(window: Floats, row: Floats, now: float, length: float) -> None:
    turn = 2 * math.pi / YEAR
    least, most = cosine_over(turn * (now - row[PEAK]), turn * (now + length - row[PEAK]))
    window[0], window[1] = now + length, length
    window[2], window[3] = 1 + row[AMPLITUDE] * least, 1 + row[AMPLITUDE] * most


@inlined
def _bound(tape: Tape, events: Events, lanes: _Lanes, lane: int) -> float:
    """On the sum of the rates' sizes within the window, so that a negative one is met too."""
    low, high, clock, window = (
        lanes.low,
        lanes.high,
        FIRST_STATE + len(tape.rates),
        lanes.windows[lane],
    )
    low[clock], high[clock] = lanes.time[lane], window[0]
    low[clock + 1], high[clock + 1] = window[2], window[3]
    play_over(events.timed, low, high)
    total = 0.0
    for flow in range(len(tape.flows)):
        if lanes.allowed[flow, lane]:
            total += max(abs(low[tape.flows[flow]]), abs(high[tape.flows[flow]]))
    return total


@inlined
def _propose(tape: Tape, events: Events, trials: Trials, lanes: _Lanes, lane: int) -> None:
    """The next candidate under changing rates. At a window's end its pace is infinite: no event."""
    for index in range(len(events.steady)):
        place = events.steady[index]
        lanes.low[place] = lanes.high[place] = lanes.registers[place, lane]
    row = trials.rows[lanes.run[lane] // trials.repeats, lanes.piece[lane]]
    now, window, total = lanes.time[lane], lanes.windows[lane], lanes.rates[-1, lane]
    if now >= window[0]:
        _open_window(window, row, now, min(2 * window[1], trials.horizon / _WINDOWS))
    while True:
        pace, left = _bound(tape, events, lanes, lane), window[0] - now
        if (pace - total) * left <= _WASTED or left < 1e-13 * trials.horizon:
            break
        _open_window(window, row, now, left / 2)
    pace = pace if pace < math.inf else total  # within rounding of a pole, or of a 0/0
    candidate = now + _wait(lanes.streams, lane, pace, 1.0)
    lanes.pace[lane] = pace if candidate < window[0] else math.inf
    lanes.candidate[lane] = candidate = min(candidate, window[0])
    when = min(candidate, lanes.jump[lane], trials.horizon)
    set_time(tape, lanes.registers, lane, when, season_at(row, when))


@subroutine
def _find_fault(tape: Tape, trials: Trials, lanes: _Lanes, first: int, report: Floats) -> bool:
    """report[run] is how it ended, when, and the flow to blame or else the events taken."""
    for lane in range(POINTS):
        for flow in range(len(tape.flows) if lanes.run[lane] >= 0 else 0):
            rate = lanes.registers[tape.flows[flow], lane]
            if lanes.allowed[flow, lane] and not _ROUNDING <= rate < math.inf:
                own, clock = report[lanes.run[lane] - first], FIRST_STATE + len(tape.rates)
                own[0] = NEGATIVE_RATE if -math.inf < rate < 0 else UNDEFINED_RATE
                own[1] = lanes.registers[clock, lane] if trials.is_timed else lanes.time[lane]
                own[2] = flow
                return True
    return False


@subroutine
def _write(lanes: _Lanes, lane: int, until: float, times: Floats, out: Floats) -> None:
    """The states at each time up to `until`."""
    at, size = lanes.written[lane], out.shape[1] - 1
    while at < len(times) and times[at] <= until:
        for state in range(size):
            out[at, state] = lanes.registers[FIRST_STATE + state, lane]
        out[at, size] = lanes.cases[lane]
        at += 1
    lanes.written[lane] = at
    lanes.stop[lane] = min(times[at], lanes.jump[lane]) if at < len(times) else math.inf


@allocating_kernel
def run_events(
    tape: Tape, events: Events, trials: Trials, first: int, times: Floats, out: Floats,
    report: Floats,
) -> None:  # fmt: skip
    """Fill `out[run - first, time, state or cases]` at sorted times, unless a rate is unsound."""
    size, flows, registers = (
        len(tape.rates),
        len(tape.flows),
        np.zeros((len(tape.constants), POINTS)),
    )
    whole, real, ends = (
        np.zeros((4, POINTS), np.int64),
        np.zeros((6, POINTS)),
        np.zeros((2, len(registers))),
    )
    lanes = _Lanes(
        registers, np.zeros((flows + 1, POINTS)), np.zeros((flows, POINTS)),
        np.zeros(POINTS, np.uint64), whole[0], whole[1], whole[2], whole[3],
        real[0], real[1], real[2], np.zeros((POINTS, 4)), real[3], real[4], real[5],
        ends[0], ends[1],
    )  # fmt: skip
    for place in range(len(registers)):
        registers[place, :] = tape.constants[place]
    begun = busy = min(POINTS, len(out))
    for lane in range(POINTS):
        _begin(tape, trials, lanes, lane, first + min(lane, begun - 1))
        lanes.run[lane] = first + lane if lane < begun else -1
    orders = trials.orders[np.maximum(lanes.run, first) // trials.repeats]
    while busy:
        sound = _find_flows(tape, events, lanes)
        if not sound and _find_fault(tape, trials, lanes, first, report):
            return
        if trials.is_timed:
            for lane in range(POINTS):
                if lanes.run[lane] >= 0:
                    _propose(tape, events, trials, lanes, lane)
            sound = _find_flows(tape, events, lanes)
            if not sound and _find_fault(tape, trials, lanes, first, report):
                return
        for lane in range(POINTS):
            run = lanes.run[lane]
            if run < 0:
                continue
            if trials.is_timed:
                pace, candidate = lanes.pace[lane], lanes.candidate[lane]
            else:
                pace = lanes.rates[flows, lane]
                candidate = lanes.time[lane] + _wait(lanes.streams, lane, pace, orders[lane])
            lanes.events[lane] += 1
            spent = lanes.events[lane] > trials.most_events
            if candidate >= lanes.stop[lane] or spent:
                _write(lanes, lane, min(candidate, lanes.jump[lane]), times, out[run - first])
                if lanes.written[lane] == len(times) or spent:
                    report[run - first, 0] = CUT_SHORT if lanes.written[lane] < len(times) else DONE
                    report[run - first, 1] = lanes.time[lane]
                    report[run - first, 2] = lanes.events[lane]
                    if begun < len(out):
                        _begin(tape, trials, lanes, lane, first + begun)
                        orders[lane] = trials.orders[(first + begun) // trials.repeats]
                        begun += 1
                    else:
                        lanes.run[lane], busy = -1, busy - 1
                    continue
                if candidate >= lanes.jump[lane]:  # waits have no memory, so it is drawn anew
                    lanes.time[lane] = lanes.jump[lane]
                    _enter_piece(tape, trials, lanes, lane)
                    continue
            lanes.time[lane] = candidate
            mark, flow = _uniform(lanes.streams, lane) * pace, 0
            for other in range(flows):
                flow += lanes.rates[other + 1, lane] <= mark
            for state in range(size):
                registers[FIRST_STATE + state, lane] += events.moves[flow, state]
            lanes.cases[lane] += events.moves[flow, size]
