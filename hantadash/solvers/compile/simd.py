"""A numba type for several floats that every operation treats side by side.

The models' equations are plain arithmetic, so they compile unchanged for it. LLVM lowers it to the
widest vectors the processor has. Unlike an auto-vectorised loop, it stays in registers and needs
no checks for overlapping arrays.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 16

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDICES = ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"Lanes{LANES}")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _as_vector(context: Any, builder: Any, numba_type: Any, value: Any) -> Any:
    if numba_type == _LANES:
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    one = builder.insert_element(_VECTOR(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, _INDICES([0] * LANES))


def _elementwise(emit: Callable[[Any, Any, Any], Any]) -> Any:
    """An intrinsic of two operands, either of which may be a plain number."""

    def typed(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(signature.args, values, strict=True)
            return emit(builder, *(_as_vector(context, builder, *pair) for pair in pairs))

        return _LANES(left, right), generate

    return intrinsic(typed)


def _define(python_operator: Any, instruction: str) -> None:
    apply = _elementwise(lambda b, x, y: getattr(b, instruction)(x, y, flags=["contract"]))

    @overload(python_operator, jit_options={"forceinline": True}, strict=False)
    def _(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if _LANES in (left, right) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")

lesser = _elementwise(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
greater = _elementwise(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [values[1]])


def _load(_: Any, array: Any, row: Any) -> Any:
    """Row `row` of a contiguous array whose last axis has LANES entries."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _LANES(array, types.intp), generate


def _store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _as_vector(context, builder, signature.args[2], values[2])
        builder.store(vector, _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.void(array, types.intp, value), generate


load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
