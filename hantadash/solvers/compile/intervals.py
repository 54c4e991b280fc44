"""Bounds on a tape's registers over a span of time, by interval arithmetic (Moore 1966)."""

import math

import numpy as np

from hantadash.arrays import Floats
from hantadash.language.graph import (
    ABS,
    ADD,
    COS,
    DIVIDE,
    MULTIPLY,
    NEGATE,
    POWER,
    SIN,
    SUBTRACT,
    TAN,
)
from hantadash.solvers.compile.jit import inlined, subroutine
from hantadash.solvers.compile.tape import Places, apply_rare

_TURN = 2 * math.pi


@subroutine
def cosine_over(low: float, high: float) -> tuple[float, float]:
    if not high - low < _TURN:
        return -1.0, 1.0
    ends = math.cos(low), math.cos(high)
    peaks = np.floor(high / _TURN) * _TURN >= low
    dips = np.floor(high / _TURN - 0.5) * _TURN + math.pi >= low
    return -1.0 if dips else min(ends), 1.0 if peaks else max(ends)


@inlined
def _widest(a: float, b: float, c: float, d: float) -> tuple[float, float]:
    if math.isnan(a + b + c + d):
        return -math.inf, math.inf
    return min(a, b, c, d), max(a, b, c, d)


@inlined
def _over(operation: int, a: float, b: float, c: float, d: float) -> tuple[float, float]:
    """Of an operation on [a, b] and [c, d]."""
    if operation == ADD:
        return a + c, b + d
    if operation == SUBTRACT:
        return a - d, b - c
    if operation == MULTIPLY:
        return _widest(a * c, a * d, b * c, b * d)
    if operation == DIVIDE:
        return (-math.inf, math.inf) if c <= 0 <= d else _widest(a / c, a / d, b / c, b / d)
    if operation == NEGATE:
        return -b, -a
    if operation == ABS:
        return max(a, -b, 0.0), max(-a, b)
    if operation in (SIN, COS):
        shift = math.pi / 2 if operation == SIN else 0.0
        return cosine_over(a - shift, b - shift)
    if operation == TAN and not (b - a < math.pi and math.tan(a) <= math.tan(b)):
        return -math.inf, math.inf  # across a pole
    # What is left is monotone in each operand, on either side of a base of 0.
    if math.isnan(apply_rare(operation, a, c)):
        a = max(a, 0.0)  # a rate that really leaves its domain is caught when it is evaluated
    low, high = _widest(
        apply_rare(operation, a, c), apply_rare(operation, a, d),
        apply_rare(operation, b, c), apply_rare(operation, b, d),
    )  # fmt: skip
    if operation == POWER and a < 0 < b:
        return (min(low, 0.0), high) if c > 0 else (-math.inf, math.inf)
    return low, high


@subroutine
def play_over(operations: Places, low: Floats, high: Floats) -> None:
    """The rows are those of a Tape. The operands' bounds are set, or come from earlier rows."""
    for row in range(len(operations)):
        operation, target = operations[row, 0], operations[row, 1]
        left, right = operations[row, 2], operations[row, 3]
        low[target], high[target] = _over(operation, low[left], high[left], low[right], high[right])
