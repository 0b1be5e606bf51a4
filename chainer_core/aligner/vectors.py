"""A vector of 16-bit integers for kernels. LLVM maps it to whatever registers a processor has."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from chainer_core.runtime.arrays import Array
from chainer_core.runtime.intrinsics import pointer_to

LANES = 32
_SHIFT = range(LANES - 1, 2 * LANES - 1)
_LANE = ir.IntType(16)
_VECTOR = ir.VectorType(_LANE, LANES)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_vector = _VectorType()


def aligned_array(size: int) -> Array:
    """An empty int16 array whose vectors at multiples of LANES straddle no cache line."""
    array = np.empty(size + LANES, np.int16)
    return array[-array.ctypes.data // 2 % LANES :][:size]


def _call(builder: Any, name: str, result: Any, values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}i16")
    return builder.call(function, values)


def _shuffle(builder: Any, first: Any, second: Any, lanes: Iterable[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), LANES)(list(lanes)))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = pointer_to(context, builder, signature.args[0], values[0], values[1], LANES)
    return builder.bitcast(address, _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, array: Any, at: Any) -> Any:
    """array[at:at + LANES], of a contiguous int16 array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=2)

    return _vector(array, types.int64), generate


@intrinsic
def load_bytes(typing: Any, array: Any, at: Any) -> Any:
    """array[at:at + LANES], of a contiguous uint8 array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.VectorType(ir.IntType(8), LANES).as_pointer()
        address = builder.bitcast(_address(context, builder, signature, values), kind)
        return builder.zext(builder.load(address, align=1), _VECTOR)

    return _vector(array, types.int64), generate


@intrinsic
def flipped(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _shuffle(builder, values[0], values[0], reversed(range(LANES)))

    return _vector(_vector), generate


@intrinsic
def store(typing: Any, array: Any, at: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=2)
        return context.get_dummy_value()

    return types.none(array, types.int64, _vector), generate


@intrinsic
def splat(typing: Any, number: Any) -> Any:
    """The number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lane = builder.trunc(values[0], _LANE)
        first = builder.insert_element(_VECTOR(None), lane, ir.IntType(32)(0))
        return _shuffle(builder, first, first, [0] * LANES)

    return _vector(types.int64), generate


def _of_two(build: Callable[[Any, Any], Any]) -> Any:
    def operation(typing: Any, first: Any, second: Any) -> Any:
        return _vector(_vector, _vector), lambda _, builder, __, values: build(builder, values)

    return intrinsic(operation)


add = _of_two(lambda builder, values: _call(builder, "sadd.sat", _VECTOR, values))
maximum = _of_two(lambda builder, values: _call(builder, "smax", _VECTOR, values))
# The second vector moved up by one lane, with the first one's last lane below it.
shifted = _of_two(lambda builder, values: _shuffle(builder, values[0], values[1], _SHIFT))
xor = _of_two(lambda builder, values: builder.xor(*values))


@intrinsic
def where_equal(typing: Any, first: Any, second: Any, then: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.icmp_signed("==", *values[:2]), *values[2:])

    return _vector(_vector, _vector, _vector, _vector), generate


@intrinsic
def largest(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.sext(_call(builder, "vector.reduce.smax", _LANE, values), ir.IntType(64))

    return types.int64(_vector), generate


@intrinsic
def lanes_at_least(typing: Any, vector: Any, floor: Any) -> Any:
    """A bit for each lane that reaches the floor's, the first lane lowest."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.icmp_signed(">=", *values), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(_vector, _vector), generate
