"""Lets kernels pass a named tuple of arrays by its address.

Numba spreads a tuple over a call's arguments, seven for each array. For a ``Machine`` that is hundreds, which costs
time in every call and doubles the time to compile.
"""

from typing import Any, TypeVar

from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type)


def by_reference(named_tuple: Class) -> Class:
    """Mark a named tuple that kernels only take and read: they never make or return one."""
    typeof_impl.register(named_tuple)(
        lambda value, _: Reference(types.NamedTuple([typeof(field) for field in value], named_tuple))
    )
    return named_tuple


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def key(self) -> Any:
        return self.target


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return dict(zip(kind.target.fields, kind.target.types, strict=True)).get(name)


@unbox(Reference)
def _from_python(kind: Reference, given: Any, call: Any) -> Any:
    """Put the tuple on the stack of the wrapper that Python calls, which outlives the kernel."""
    native = call.unbox(kind.target, given)
    return NativeValue(cgutils.alloca_once_value(call.builder, native.value), native.is_error, native.cleanup)


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    field = builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))
    field.set_metadata("invariant.load", builder.module.add_metadata([]))  # so that loops read it only once
    return field
