"""Lanes from 16 bits: one word can hold a variable for every lane, and one register a sum."""

from typing import Any

from llvmlite import ir
from numba.core import types

from solver.kernels.primitives import Call, VectorType, primitive
from solver.kernels.vectors import WIDTH


@primitive(lambda _: VectorType(WIDTH, types.boolean))
def from_bits(call: Call) -> Any:
    """from_bits(bits): the reverse of `to_bits`."""
    return call.builder.bitcast(call.number(0, types.uint16), ir.VectorType(ir.IntType(1), WIDTH))


@primitive(lambda _: VectorType(WIDTH, types.float32))
def to_floats(call: Call) -> Any:
    """to_floats(vector): 16-bit integers, taken as signed, in a vector of floats."""
    return call.builder.sitofp(call.vector(0), ir.VectorType(ir.FloatType(), WIDTH))
