"""A mask from an integer's bits, so that one 16-bit word can hold a variable for every lane."""

from typing import Any

from llvmlite import ir
from numba.core import types

from solver.kernels.primitives import Call, VectorType, primitive
from solver.kernels.vectors import WIDTH


@primitive(lambda _: VectorType(WIDTH, types.boolean))
def from_bits(call: Call) -> Any:
    """from_bits(bits): the reverse of `to_bits`."""
    return call.builder.bitcast(call.number(0, types.uint16), ir.VectorType(ir.IntType(1), WIDTH))
