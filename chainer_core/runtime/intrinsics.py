"""Machine operations that numba lacks. They name no processor's instructions."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_WORD = ir.IntType(64)


def pointer_to(context: Any, builder: Any, array_type: Any, array: Any, at: Any, span: int) -> Any:
    """The address of array[at], from which `span` items are about to be read or written.

    With NUMBA_BOUNDSCHECK=1 the whole span is checked, as ordinary indexing is.
    """
    view = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck and span:
        beyond = builder.add(at, at.type(span - 1))
        last = builder.select(builder.icmp_signed("<", at, at.type(0)), view.nitems, beyond)
        cgutils.do_boundscheck(context, builder, last, view.nitems)
    return builder.gep(view.data, [at])


@intrinsic
def load_word(typing: Any, array: Any, at: Any) -> Any:
    """The eight bytes of a contiguous uint8 array from `at`, as an int64, the first one lowest."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = pointer_to(context, builder, signature.args[0], values[0], values[1], 8)
        return builder.load(builder.bitcast(address, _WORD.as_pointer()), align=1)

    return types.int64(array, types.int64), generate


@intrinsic
def prefetch(typing: Any, array: Any, at: Any) -> Any:
    """Start to fetch array[at] into the cache. Any `at` is safe."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = pointer_to(context, builder, signature.args[0], values[0], values[1], 0)
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(address, cgutils.voidptr_t), *map(flag, (0, 3, 1))])
        return context.get_dummy_value()

    return types.none(array, types.int64), generate


@intrinsic
def read_file(typing: Any, descriptor: Any, array: Any, size: Any, offset: Any) -> Any:
    """`pread` into a contiguous array, which has `size` bytes or more. Returns the bytes read."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = pointer_to(context, builder, signature.args[1], values[1], _WORD(0), 0)
        number = ir.IntType(32)
        kind = ir.FunctionType(_WORD, [number, cgutils.voidptr_t, _WORD, _WORD])
        function = cgutils.get_or_insert_function(builder.module, kind, "pread")
        first = builder.trunc(values[0], number), builder.bitcast(address, cgutils.voidptr_t)
        return builder.call(function, [*first, *values[2:]])

    return types.int64(types.int64, array, types.int64, types.int64), generate


@intrinsic
def trailing_zeros(typing: Any, word: Any) -> Any:
    """How many of an int64's lowest bits are 0."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.false_bit)

    return types.int64(types.int64), generate


@intrinsic
def leading_zeros(typing: Any, word: Any) -> Any:
    """How many of an int64's highest bits are 0."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctlz(values[0], cgutils.false_bit)

    return types.int64(types.int64), generate


@intrinsic
def count_ones(typing: Any, word: Any) -> Any:
    """How many of an int64's bits are 1."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return types.int64(types.int64), generate
