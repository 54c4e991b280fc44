"""A model's arithmetic as a list of operations, each on earlier ones and each made only once."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from hantadash.arrays import Values

# Given from outside, or constant; then the operations. The last two serve only in derivatives.
GIVEN, CONSTANT, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, MIN, MAX = range(9)
NEGATE, EXP, LOG, SQRT, SIN, COS, ABS, TAN, TANH, ATAN, LOG10, SIGN, AT_MOST = range(9, 22)
BY_NAME = {
    "+": ADD, "-": SUBTRACT, "*": MULTIPLY, "/": DIVIDE, "^": POWER, "min": MIN, "max": MAX,
    "exp": EXP, "log": LOG, "sqrt": SQRT, "sin": SIN, "cos": COS, "abs": ABS,
    "tan": TAN, "tanh": TANH, "atan": ATAN, "log10": LOG10,
}  # fmt: skip
_NUMPY: dict[int, Any] = {
    ADD: np.add, SUBTRACT: np.subtract, MULTIPLY: np.multiply, DIVIDE: np.divide, POWER: np.power,
    MIN: np.minimum, MAX: np.maximum, NEGATE: np.negative, EXP: np.exp, LOG: np.log, SQRT: np.sqrt,
    SIN: np.sin, COS: np.cos, ABS: np.abs, SIGN: np.sign, AT_MOST: lambda a, b: 1.0 * (a <= b),
    TAN: np.tan, TANH: np.tanh, ATAN: np.arctan, LOG10: np.log10,
}  # fmt: skip
_UNARY = range(NEGATE, AT_MOST)
ZERO, ONE = 0, 1


class Node(NamedTuple):
    operation: int
    # The operands' places; the same one twice for an operation of one.
    left: int
    right: int


def _apply(operation: int, left: Values, right: Values) -> Values:
    return _NUMPY[operation](left) if operation in _UNARY else _NUMPY[operation](left, right)


class Graph:
    def __init__(self) -> None:
        self.nodes: list[Node] = []
        # The line of the text that first needed each node, and the one being read now.
        self.lines: list[int] = []
        self.line = 0
        self.constants: dict[int, float] = {}
        self._known: dict[object, int] = {}
        self.constant(0.0), self.constant(1.0)

    def _place(self, key: object, operation: int, left: int = 0, right: int = 0) -> int:
        if key not in self._known:
            self._known[key] = len(self.nodes)
            self.nodes.append(Node(operation, left, right))
            self.lines.append(self.line)
        return self._known[key]

    def given(self, name: str) -> int:
        return self._place(name, GIVEN)

    def constant(self, value: float) -> int:
        self.constants[at := self._place(float(value), CONSTANT)] = float(value)
        return at

    def _shortcut(self, operation: int, a: int, b: int) -> int | None:
        if operation in (ADD, SUBTRACT) and b == ZERO:
            return a
        if operation in (ADD, SUBTRACT) and a == ZERO:
            return b if operation == ADD else self.make(NEGATE, b)
        if operation == MULTIPLY and (ZERO in (a, b) or ONE in (a, b)):
            return ZERO if ZERO in (a, b) else a if b == ONE else b
        if operation == DIVIDE and b != ZERO and (a == ZERO or b == ONE):
            return a
        if operation == POWER and (power := self.constants.get(b)) in (0, 1, 2, 3, 4):
            found = ONE
            for _ in range(int(power or 0)):
                found = self.make(MULTIPLY, found, a)
            return found
        return None

    def make(self, operation: int, a: int, b: int | None = None) -> int:
        b = a if b is None else b
        if a in self.constants and b in self.constants:
            with np.errstate(all="ignore"):
                value = float(_apply(operation, self.constants[a], self.constants[b]))
            if math.isfinite(value):
                return self.constant(value)
        elif (short := self._shortcut(operation, a, b)) is not None:
            return short
        if operation in (ADD, MULTIPLY):
            a, b = sorted((a, b))
        return self._place((operation, a, b), operation, a, b)

    def needed(self, roots: Iterable[int]) -> list[int]:
        """The roots and all that they are made from, in order."""
        wanted = set(roots)
        for at in range(max(wanted, default=0), ONE, -1):
            if at in wanted:
                wanted.update(self.nodes[at][1:])
        return sorted(wanted)

    def depending_on(self, sources: Collection[int]) -> set[int]:
        found = set(sources)
        for at, (operation, left, right) in enumerate(self.nodes):
            if operation > CONSTANT and (left in found or right in found):
                found.add(at)
        return found

    def zero_with(self, sources: Collection[int], among: Iterable[int]) -> set[int]:
        """The nodes that are exactly 0, by their form alone, whenever the sources are."""
        found = {ZERO, *sources}
        for at in among:
            operation, left, right = self.nodes[at]
            both, first = left in found and right in found, left in found
            if (
                (operation in (ADD, SUBTRACT, MAX) and both)
                or (operation in (MULTIPLY, MIN) and (first or right in found))
                or (operation in (DIVIDE, POWER, NEGATE, SQRT, SIN, ABS, TAN, TANH, ATAN) and first)
            ):
                found.add(at)
        return found

    def _slope(self, at: int, da: int, db: int) -> int:
        """The derivative of a node, from those of its operands."""
        (operation, a, b), make = self.nodes[at], self.make

        def times(*factors: int) -> int:
            product = ONE
            for factor in factors:
                product = make(MULTIPLY, product, factor)
            return product

        if operation in (ADD, SUBTRACT, NEGATE):
            return make(operation, da, db)
        if operation == MULTIPLY:
            return make(ADD, times(da, b), times(a, db))
        if operation == DIVIDE:
            return make(DIVIDE, make(SUBTRACT, da, times(at, db)), b)
        if operation == POWER:
            by_base = times(da, b, make(POWER, a, make(SUBTRACT, b, ONE)))
            return make(ADD, by_base, times(db, at, make(LOG, a)))
        if operation in (MIN, MAX):
            first = make(AT_MOST, a, b) if operation == MIN else make(AT_MOST, b, a)
            return make(ADD, times(first, da), times(make(SUBTRACT, ONE, first), db))
        if operation in (LOG, SQRT):
            return make(DIVIDE, da, a if operation == LOG else make(ADD, at, at))
        if operation == LOG10:
            return make(DIVIDE, da, times(a, self.constant(math.log(10))))
        if operation in (TAN, TANH):
            return times(da, make(ADD if operation == TAN else SUBTRACT, ONE, times(at, at)))
        if operation == ATAN:
            return make(DIVIDE, da, make(ADD, ONE, times(a, a)))
        if operation == COS:
            return make(NEGATE, times(da, make(SIN, a)))
        return times(da, at if operation == EXP else make(COS if operation == SIN else SIGN, a))

    def derivatives(self, roots: list[int], by: int) -> list[int]:
        slopes = {by: ONE}
        for at in self.needed(roots):
            operation, left, right = self.nodes[at]
            if operation > CONSTANT and (left in slopes or right in slopes):
                self.line = self.lines[at]
                slopes[at] = self._slope(at, slopes.get(left, ZERO), slopes.get(right, ZERO))
        return [slopes.get(root, ZERO) for root in roots]

    def evaluate(self, among: Iterable[int], given: Mapping[int, Values]) -> dict[int, Values]:
        """With numpy, so arrays broadcast. `among` is what `needed` gave."""
        values: dict[int, Values] = {**self.constants, **given}
        with np.errstate(all="ignore"):
            for at in among:
                operation, left, right = self.nodes[at]
                if operation > CONSTANT:
                    values[at] = _apply(operation, values[left], values[right])
        return values
