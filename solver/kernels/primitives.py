"""Teach numba a vector type, and functions on it that emit LLVM instructions directly.

`vectors` and `maths` are written with this. Engines use those two.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, models, register_model
from numba.np.numpy_support import as_dtype

# The lanes in a vector of each type. The first two fill a cache line, and the third half of one.
WIDTHS = {np.float32: 16, np.uint64: 8, np.uint16: 16}

INT = ir.IntType(32)


class VectorType(types.Type):  # type: ignore[misc]
    """`width` lanes of one type. A vector of booleans is a mask."""

    def __init__(self, width: int, element: types.Type) -> None:
        self.width, self.element = width, element
        super().__init__(f"Vector({width} x {element})")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: VectorType) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.width))


def _vector_among(kinds: Any) -> Any:
    """The type of the vectors that a call works on. With only a mask to go by, they are floats."""
    if vectors := [kind for kind in kinds if isinstance(kind, VectorType)]:
        numbers = (kind for kind in vectors if kind.element != types.boolean)
        return next(numbers, VectorType(vectors[0].width, types.float32))
    if not isinstance(table := kinds[0], types.Array):
        return None
    width = WIDTHS.get(as_dtype(table.dtype).type, 1)
    return VectorType(1 if (table.dtype, table.ndim) == (types.float32, 1) else width, table.dtype)


class Call:
    """A call of a primitive while it is being compiled: its arguments, and where to emit code."""

    def __init__(self, context: Any, builder: Any, kinds: Any, values: Any) -> None:
        self.context, self.builder, self.kinds, self.values = context, builder, kinds, values
        self.kind = _vector_among(kinds)

    @property
    def type(self) -> ir.VectorType:
        return self.context.get_value_type(self.kind)

    @property
    def ints(self) -> ir.VectorType:
        """As many 32-bit integers as there are lanes."""
        return ir.VectorType(INT, self.kind.width)

    @property
    def is_float(self) -> bool:
        return isinstance(self.kind.element, types.Float)

    def number(self, place: int, kind: types.Type) -> ir.Value:
        return self.context.cast(self.builder, self.values[place], self.kinds[place], kind)

    def vector(self, place: int) -> ir.Value:
        """An argument as a vector: a number is put in every lane, and an array gives its start."""
        if isinstance(self.kinds[place], VectorType):
            return self.values[place]
        if isinstance(self.kinds[place], types.Array):
            return self.builder.load(self.row(place, cgutils.intp_t(0)), align=self.alignment)
        return self.spread(self.number(place, self.kind.element))

    def spread(self, number: ir.Value) -> ir.Value:
        blank = ir.VectorType(number.type, self.kind.width)(ir.Undefined)
        first = self.builder.insert_element(blank, number, INT(0))
        return self.builder.shuffle_vector(first, blank, self.ints(None))

    @property
    def alignment(self) -> int:
        return int(self.kind.element.bitwidth) // 8

    def row(self, place: int, index: ir.Value) -> ir.Value:
        rows = self.builder.bitcast(self.data(place), self.type.as_pointer())
        return self.builder.gep(rows, [index])

    def data(self, place: int) -> ir.Value:
        array = self.context.make_array(self.kinds[place])
        return array(self.context, self.builder, self.values[place]).data

    def intrinsic(self, name: str, returns: ir.Type, *arguments: ir.Value) -> ir.Value:
        kind = ir.FunctionType(returns, [each.type for each in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.{name}")
        return self.builder.call(function, arguments)


Emit: TypeAlias = Callable[[Call], Any]


def primitive(
    returns: Callable[[Any], types.Type] = lambda vector: vector, overloads: Any = None
) -> Callable[[Emit], Callable[..., Any]]:
    """Make a function for kernels, or overload an operator, from one that emits its LLVM code.

    `returns` gives the result's type from that of the vectors which the call works on.
    """

    def define(emit: Emit) -> Callable[..., Any]:
        class Typing(AbstractTemplate):  # type: ignore[misc]
            key = staticmethod(overloads or emit)

            def generic(self, kinds: Any, keywords: Any) -> Any:
                if overloads and not any(isinstance(kind, VectorType) for kind in kinds):
                    return None
                return signature(returns(_vector_among(kinds)), *map(types.unliteral, kinds))

        def lower(context: Any, builder: Any, called: Any, values: Any) -> Any:
            return emit(Call(context, builder, called.args, values))

        infer_global(overloads or emit, types.Function(Typing))
        vector, number = VectorType, types.Number
        operands = [(vector,), (vector, vector), (vector, number), (number, vector)]
        for kinds in operands if overloads else [(types.VarArg(types.Any),)]:
            lower_builtin(overloads or emit, *kinds)(lower)
        return emit

    return define
