"""A numba type for 512 bits at once. LLVM splits it to whatever vectors the CPU has."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from solver.arrays import UInt64s

WORDS = 8
VECTOR = ir.VectorType(ir.IntType(64), WORDS)


class BlockType(types.Type):  # type: ignore[misc]
    pass


BLOCK = BlockType("Block")
register_model(BlockType)(lambda manager, kind: models.PrimitiveModel(manager, kind, VECTOR))


def aligned_words(*shape: int) -> UInt64s:
    """Zeros that start on a cache line, so that no block straddles two."""
    spare = np.zeros(int(np.prod(shape)) + WORDS, np.uint64)
    offset = -spare.ctypes.data // 8 % WORDS
    return spare[offset : offset - WORDS].reshape(shape)


def _address(context: Any, builder: Any, kind: Any, words: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, words).data
    return builder.bitcast(builder.gep(data, [index]), VECTOR.as_pointer())


def _load(_: Any, words: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, words, *arguments), align=8)

    return BLOCK(words, types.intp), emit


def _store(_: Any, words: Any, index: Any, block: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, words, *arguments[:2]), align=8)

    return types.void(words, types.intp, BLOCK), emit


def _no_bits(_: Any) -> Any:
    return BLOCK(), lambda *_: ir.Constant(VECTOR, None)


def _count_bits(_: Any, bits: Any) -> Any:
    """Of a word, or of each word in a block."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        name = "llvm.ctpop.v8i64" if bits == BLOCK else "llvm.ctpop.i64"
        return _call(builder, name, arguments[0].type, arguments[0])

    return (BLOCK if bits == BLOCK else types.int64)(bits), emit


def _total(_: Any, block: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return _call(builder, "llvm.vector.reduce.add.v8i64", ir.IntType(64), arguments[0])

    return types.int64(BLOCK), emit


def _call(builder: Any, name: str, result: Any, argument: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [argument])


def _define(operation: Callable[..., Any], instruction: Callable[..., Any], operands: int) -> None:
    """Make a Python operator on blocks emit one LLVM instruction."""
    signature = BLOCK(*[BLOCK] * operands)

    class Typing(ConcreteTemplate):  # type: ignore[misc]
        cases = (signature,)

    infer_global(operation)(Typing)
    lower_builtin(operation, *signature.args)(
        lambda _, builder, __, arguments: instruction(builder, *arguments)
    )


load, store, no_bits = intrinsic(_load), intrinsic(_store), intrinsic(_no_bits)
count_bits, total = intrinsic(_count_bits), intrinsic(_total)
_define(operator.and_, ir.IRBuilder.and_, 2)
_define(operator.or_, ir.IRBuilder.or_, 2)
_define(operator.xor, ir.IRBuilder.xor, 2)
_define(operator.add, ir.IRBuilder.add, 2)
_define(operator.invert, ir.IRBuilder.not_, 1)
