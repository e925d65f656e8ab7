"""A Numba type that holds eight doubles in one SIMD vector, and operations on it.

A cumulative sum cannot be vectorised along time, but the sums of eight boxes can advance together,
one in each *lane* (element) of the vector. With this type such a loop reads like scalar code and
keeps its sums in registers. On processors with narrower registers, LLVM splits the vector.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _Lanes(types.Type):
    """The Numba type of a SIMD vector of `WIDTH` float64 values."""

    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit the LLVM code for a vector pointer to the start of one row of a 2-D array."""
    tile = context.make_array(signature.args[0])(context, builder, arguments[0])
    first = builder.mul(arguments[1], builder.extract_value(tile.shape, 1))
    return builder.bitcast(builder.gep(tile.data, [first]), _VECTOR.as_pointer())


@intrinsic
def load(_: Any, tile: Any, row: Any) -> Any:
    """Load the first `WIDTH` values of a row of a C-contiguous float64 array as a SIMD vector.

    If the array has fewer columns, the load continues into the memory after the row, which must
    therefore be allocated.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, arguments), align=8)

    return _LANES(tile, types.intp), generate


@intrinsic
def store(_: Any, tile: Any, row: Any, value: Any) -> Any:
    """Write a SIMD vector to the first `WIDTH` places of a row of a C-contiguous float64 array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=8)

    return types.void(tile, types.intp, _LANES), generate


@intrinsic
def broadcast(_: Any, value: Any) -> Any:
    """Broadcast a number: return a SIMD vector that has this value in every element."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.Constant(_VECTOR, ir.Undefined)
        for lane in range(WIDTH):
            vector = builder.insert_element(vector, arguments[0], ir.IntType(32)(lane))
        return vector

    return _LANES(types.float64), generate


@intrinsic
def root(_: Any, value: Any) -> Any:
    """Return the square root of each element of a SIMD vector."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        sqrt = cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f64")
        return builder.call(sqrt, arguments)

    return _LANES(_LANES), generate


@intrinsic
def if_greater(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """Return `then if left > right else otherwise`, element by element, for four SIMD vectors."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments[:2]), *arguments[2:])

    return _LANES(_LANES, _LANES, _LANES, _LANES), generate


def _register_operator(function: Any, instruction: str) -> None:
    """Make a binary Python operator work on two SIMD vectors, by the given LLVM instruction."""

    def result_type(left: Any, right: Any) -> Any:
        return _LANES if left == right == _LANES else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)

    type_callable(function)(lambda context: result_type)
    lower_builtin(function, _Lanes, _Lanes)(generate)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _register_operator(getattr(operator, _name), _instruction)
    _register_operator(getattr(operator, f"i{_name}"), _instruction)
