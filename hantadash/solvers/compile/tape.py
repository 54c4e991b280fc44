"""A typed model's arithmetic, interpreted for eight points at once. Nothing compiles for a model.

The registers are the nodes of the model's graph, each with one value for each of the points.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.language.graph import (
    ABS,
    ADD,
    AT_MOST,
    ATAN,
    CONSTANT,
    COS,
    DIVIDE,
    EXP,
    LOG,
    LOG10,
    MAX,
    MIN,
    MULTIPLY,
    NEGATE,
    POWER,
    SIN,
    SQRT,
    SUBTRACT,
    TAN,
    TANH,
    ZERO,
)  # fmt: skip
from hantadash.language.model import Model
from hantadash.solvers.compile.jit import inlined, subroutine

# As many as the Radau stages, and a whole number of vector registers.
POINTS = 8
# The states' registers follow those of 0 and 1. Then come the time and the factor on the capacity.
FIRST_STATE = 2

# Added to such a divisor, it makes 0/0 count as 0. It is far below any state that is followed.
_TRACE = 1e-280

Places = NDArray[np.int64]


class Tape(NamedTuple):
    # Rows of (operation, target, left, right): those that only the parameters decide, up to
    # stops[0]; then the rates of change, up to stops[1]; then their slopes.
    operations: Places
    stops: Places
    # Each register's value if it is a constant.
    constants: Floats
    # The registers of the parameters and the pulses, in the order of a Problem's row.
    given: Places
    rates: Places  # [state]
    slopes: Places  # [state, state that it is by]
    flows: Places
    # 1 for a state that nothing feeds from outside, which may dwindle and later return.
    dwindling: Places


def _may_be_empty(model: Model) -> set[int]:
    """Divisors such as N, which are 0 where nobody is, and only in rates that are then 0 too."""
    graph, rates = model.graph, [rate for _, rate in model.moves]
    nodes = graph.needed(rates)
    zeros = graph.zero_with([model.places[state] for state in model.states], nodes)
    return zeros - {*graph.needed(rate for rate in rates if rate not in zeros), ZERO}


@lru_cache(maxsize=32)
def tape_of(model: Model, *, flows_only: bool = False) -> Tape:
    """With `flows_only`, `find_rates` finds the flows' rates alone, and there are no slopes."""
    slopes, graph = np.array([[0]] if flows_only else model.slopes), model.graph
    changing = graph.depending_on([model.places[name] for name in (*model.states, "t", "(season)")])
    for_rates = set(graph.needed(model.flow_rates if flows_only else model.rates))
    every = [
        at
        for at in graph.needed([*for_rates, *slopes.ravel().tolist()])
        if graph.nodes[at].operation > CONSTANT
    ]
    fixed = [at for at in every if at not in changing]
    rates = [at for at in every if at in changing and at in for_rates]
    rest = [at for at in every if at in changing and at not in for_rates]
    # Two more registers: a trace, and a divisor with that trace added.
    trace, padded, empty = len(graph.nodes), len(graph.nodes) + 1, _may_be_empty(model)

    def rows_of(nodes: list[int]) -> list[tuple[int, ...]]:
        rows: list[tuple[int, ...]] = []
        for at in nodes:
            operation, left, right = graph.nodes[at]
            if operation == DIVIDE and right in empty:
                rows.append((ADD, padded, right, trace))
                right = padded
            rows.append((operation, at, left, right))
        return rows

    parts = [*map(rows_of, (fixed, rates, rest))]
    constants = np.zeros(padded + 1)
    constants[[*graph.constants, trace]] = [*graph.constants.values(), _TRACE]
    given = [*(model.places[name] for name in model.constants), *(p.value for p in model.pulses)]
    dwindling = model.stay_absent(model.states)

    def places(values: object) -> Places:
        return np.array(values, dtype=np.int64)

    return Tape(
        operations=places([row for part in parts for row in part]).reshape(-1, 4),
        stops=places([len(parts[0]), len(parts[0]) + len(parts[1])]),
        constants=constants,
        given=places(given),
        rates=places(model.rates),
        slopes=places(slopes),
        flows=places(model.flow_rates),
        dwindling=places([state in dwindling for state in model.states]),
    )


@inlined
def _eight(registers: Floats, at: int) -> tuple[float, ...]:
    """Read before anything is written, so that the compiler may use vectors."""
    return (
        registers[at, 0], registers[at, 1], registers[at, 2], registers[at, 3],
        registers[at, 4], registers[at, 5], registers[at, 6], registers[at, 7],
    )  # fmt: skip


@inlined
def apply_rare(operation: int, a: float, b: float) -> float:
    """Any operation but the four of arithmetic."""
    if operation == NEGATE:
        return -a
    if operation in (MIN, MAX):
        return a if (a <= b) == (operation == MIN) or math.isnan(a) else b
    if operation == POWER:
        return float(np.power(a, b))
    if operation == EXP:
        return math.exp(a)
    if operation == LOG:
        return float(np.log(a))
    if operation == SQRT:
        return float(np.sqrt(a))
    if operation == SIN:
        return math.sin(a)
    if operation == COS:
        return math.cos(a)
    if operation == ABS:
        return abs(a)
    if operation == TAN:
        return math.tan(a)
    if operation == TANH:
        return math.tanh(a)
    if operation == ATAN:
        return math.atan(a)
    if operation == LOG10:
        return float(np.log10(a))
    return 1.0 * (a <= b) if operation == AT_MOST else float(np.sign(a))


@subroutine
def play(operations: Places, first: int, stop: int, registers: Floats, points: int) -> None:
    """Costly functions are worked out only for the first so many `points`."""
    for row in range(first, stop):
        operation, target = operations[row, 0], operations[row, 1]
        a, b = _eight(registers, operations[row, 2]), _eight(registers, operations[row, 3])
        if operation == MULTIPLY:
            for i in range(POINTS):
                registers[target, i] = a[i] * b[i]
        elif operation == ADD:
            for i in range(POINTS):
                registers[target, i] = a[i] + b[i]
        elif operation == SUBTRACT:
            for i in range(POINTS):
                registers[target, i] = a[i] - b[i]
        elif operation == DIVIDE:
            for i in range(POINTS):
                registers[target, i] = a[i] / b[i]
        else:
            left, right = operations[row, 2], operations[row, 3]
            for i in range(points):
                registers[target, i] = apply_rare(
                    operation, registers[left, i], registers[right, i]
                )


@subroutine
def load_row(tape: Tape, row: Floats, registers: Floats) -> None:
    """Set the constants and the parameters at all points, and what follows from them alone."""
    for at in range(len(tape.constants)):
        for i in range(POINTS):
            registers[at, i] = tape.constants[at]
    for entry in range(len(tape.given)):
        for i in range(POINTS):
            registers[tape.given[entry], i] = row[entry]
    for i in range(POINTS):
        registers[FIRST_STATE + len(tape.rates) + 1, i] = 1.0
    play(tape.operations, 0, tape.stops[0], registers, POINTS)


@inlined
def set_time(tape: Tape, registers: Floats, point: int, time: float, season: float) -> None:
    registers[FIRST_STATE + len(tape.rates), point] = time
    registers[FIRST_STATE + len(tape.rates) + 1, point] = season


@inlined
def find_rates(tape: Tape, registers: Floats, points: int) -> None:
    play(tape.operations, tape.stops[0], tape.stops[1], registers, points)


@inlined
def find_slopes(tape: Tape, registers: Floats, points: int) -> None:
    """After `find_rates`, at the same states."""
    play(tape.operations, tape.stops[1], len(tape.operations), registers, points)


@inlined
def slope(tape: Tape, registers: Floats, state: int, by: int, point: int) -> float:
    """An infinite slope, as of sqrt at 0, counts as none: Newton's method needs only a guide."""
    value: float = registers[tape.slopes[state, by], point]
    return value if abs(value) < math.inf else 0.0
