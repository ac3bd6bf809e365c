"""`Vector`: numbers side by side, one in each lane, with the arithmetic of a single number.

Vectors are loaded from tables, which are arrays read a row of `WIDTHS[dtype]` numbers at a time.
A flat float32 array has one lane to a row, so that one kernel compiles for one try or for WIDTH.
Comparing gives a mask, which `where` and `to_bits` take. A number stands for itself in each lane.

LLVM fits a vector to the CPU: one AVX-512 register, two of AVX2, four of SSE or NEON. Nothing
here is fused or reordered, so each lane's result is the same to the bit on all of them.
"""

import math
import operator
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numpy.typing import NDArray

from solver.arrays import Float32s
from solver.kernels.primitives import INT, WIDTHS, Call, VectorType, primitive

WIDTH = WIDTHS[np.float32]
ROW_BYTES = 64  # A cache line.
EXACT = ("nsz",)  # numba adds its own fast-math flags to any instruction that has none.

Vector: TypeAlias = Any  # Vectors exist only in compiled code.


def aligned_zeros(shape: tuple[int, ...], dtype: type[np.generic]) -> NDArray[Any]:
    """An array that starts on a cache line, so that no vector lies across two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    spare = np.zeros(size + ROW_BYTES, np.uint8)
    return spare[-spare.ctypes.data % ROW_BYTES :][:size].view(dtype).reshape(shape)


def new_table(rows: int, width: int) -> Float32s:
    """Zeros, for a width of 1 or WIDTH."""
    return aligned_zeros((rows,) if width == 1 else (rows, WIDTH), np.float32)


@primitive()
def load(call: Call) -> Any:
    """load(table, row)"""
    return call.builder.load(call.row(0, call.number(1, types.intp)), align=call.alignment)


@primitive(lambda _: types.none)
def store(call: Call) -> Any:
    """store(table, row, vector)"""
    row = call.row(0, call.number(1, types.intp))
    call.builder.store(call.vector(2), row, align=call.alignment)
    return call.context.get_dummy_value()


@primitive(lambda _: types.none)
def prefetch(call: Call) -> Any:
    """prefetch(array, i): start to bring a row of a table, or an item of a flat array, to cache."""
    builder, stride = call.builder, call.kind.width if call.kinds[0].ndim == 2 else 1
    first = builder.mul(call.number(1, types.intp), cgutils.intp_t(stride))
    address = builder.bitcast(builder.gep(call.data(0), [first]), cgutils.voidptr_t)
    reading, every_level, data = INT(0), INT(3), INT(1)
    call.intrinsic("prefetch.p0", ir.VoidType(), address, reading, every_level, data)
    return call.context.get_dummy_value()


@primitive()
def like(call: Call) -> Any:
    """like(table, source): a vector such as the table holds, from a number or an array of them."""
    return call.vector(1)


@primitive()
def where(call: Call) -> Any:
    """where(mask, then, otherwise)"""
    return call.builder.select(call.values[0], call.vector(1), call.vector(2))


@primitive(lambda _: types.uint16)
def to_bits(call: Call) -> Any:
    """to_bits(mask): an integer whose lowest bit is the first lane."""
    packed = call.builder.bitcast(call.values[0], ir.IntType(call.kind.width))
    return call.builder.zext(packed, ir.IntType(WIDTH))


@primitive()
def signs(call: Call) -> Any:
    """signs(table, bits): floats that are -1 in the lanes whose bit is set, and +1 elsewhere."""
    builder, ints = call.builder, call.ints
    to_the_top = ints([31 - lane for lane in range(call.kind.width)])
    shifted = builder.shl(call.spread(call.number(1, types.uint32)), to_the_top)
    sign = builder.and_(shifted, ints(-(2**31)))
    return builder.bitcast(builder.or_(sign, builder.bitcast(call.type(1), ints)), call.type)


def _scalar(vector: VectorType) -> types.Type:
    return types.float32 if vector.element == types.float32 else types.int64


@primitive(_scalar)
def total(call: Call) -> Any:
    """total(vector): the sum of the lanes. Floats are summed by halves, the same on every CPU."""
    if not call.is_float:
        return _reduce(call, "add")
    builder, sums, half = call.builder, call.vector(0), call.kind.width
    while half := half // 2:
        partners = call.ints([lane ^ half for lane in range(call.kind.width)])
        sums = builder.fadd(sums, builder.shuffle_vector(sums, sums, partners), flags=EXACT)
    return builder.extract_element(sums, INT(0))


@primitive(_scalar)
def least(call: Call) -> Any:
    """least(vector): the smallest of its integers."""
    return _reduce(call, "umin")


def _reduce(call: Call, operation: str) -> ir.Value:
    name = f"vector.reduce.{operation}.v{call.kind.width}{call.type.element}"
    return call.builder.zext(
        call.intrinsic(name, call.type.element, call.vector(0)), cgutils.intp_t
    )


@primitive(lambda vector: vector or types.int64)
def count_bits(call: Call) -> Any:
    """count_bits(bits): how many are set in a 64-bit word, or in each lane of a vector of them."""
    (bits,) = call.values
    name = f"ctpop.v{call.kind.width}i64" if call.kind else "ctpop.i64"
    return call.intrinsic(name, bits.type, bits)


@primitive(overloads=abs)
def _abs(call: Call) -> Any:
    bits = call.builder.bitcast(call.vector(0), call.ints)
    return call.builder.bitcast(call.builder.and_(bits, call.ints(2**31 - 1)), call.type)


@primitive(overloads=operator.invert)
def _invert(call: Call) -> Any:
    return call.builder.not_(call.vector(0))


def _overload_arithmetic(operation: Any, instruction: str) -> None:
    @primitive(overloads=operation)
    def emit(call: Call) -> Any:
        name, flags = (f"f{instruction}", EXACT) if call.is_float else (instruction, ())
        return getattr(call.builder, name)(call.vector(0), call.vector(1), flags=flags)


def _overload_comparison(operation: Any, symbol: str) -> None:
    @primitive(lambda vector: VectorType(vector.width, types.boolean), operation)
    def emit(call: Call) -> Any:
        if call.is_float:
            return call.builder.fcmp_ordered(symbol, call.vector(0), call.vector(1), flags=EXACT)
        return call.builder.icmp_unsigned(symbol, call.vector(0), call.vector(1))


for _name in "add", "sub", "mul", "truediv", "and_", "or_", "xor":
    for _operation in _name, f"i{_name.rstrip('_')}":
        _overload_arithmetic(getattr(operator, _operation), _name.removeprefix("true"))
for _name, _symbol in {"lt": "<", "gt": ">", "eq": "=="}.items():
    _overload_comparison(getattr(operator, _name), _symbol)
