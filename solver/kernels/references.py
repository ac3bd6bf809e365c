"""Pass a named tuple of arrays to helpers as one pointer.

numba passes a tuple by value, seven words for each array. Where helpers call each other many levels
deep, that makes slow code and takes minutes to compile.
"""

from typing import Any, Protocol, TypeVar, cast

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Fields = TypeVar("Fields")


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target}")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> Any:
        return "reference", (self.target,)


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(
            manager, reference, manager.lookup(reference.target).get_value_type().as_pointer()
        )


@infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        field = reference.target[reference.target.fields.index(name)]
        return _Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    place = reference.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, pointer, 0, place)
    return (
        field if isinstance(reference.target[place], types.BaseNamedTuple) else builder.load(field)
    )


@intrinsic  # type: ignore[untyped-decorator]
def _refer(_: Any, fields: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(fields)(fields), generate


class _Refer(Protocol):
    def __call__(self, fields: Fields) -> Fields: ...


# In a kernel, `state = refer(given)` has the fields of `given` for as long as the kernel runs.
refer = cast(_Refer, _refer)
