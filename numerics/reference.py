"""Named tuples that compiled code passes as one pointer.

Numba passes a tuple of arrays as some nine words an array, at every call, and counts references to
each. That is slow to run and slower to compile.
"""

import zlib
from typing import Any, TypeVar

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Record = TypeVar("Record", bound=type)


class Reference(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"Reference({record})")

    @property
    def key(self) -> Any:
        return self.record

    @property
    def mangling_args(self) -> Any:
        # Symbols are named by this, and a whole record's would run to thousands of letters.
        # Records whose fields differ in type must not share one, or they would share machine code.
        return f"{self.record.instance_class.__name__}{zlib.crc32(self.name.encode()):x}", ()


def by_reference(record: Record) -> Record:
    """Decorate a `NamedTuple` that only Python makes.

    Compiled code may read its fields by name and write into its arrays. It may not make, unpack,
    index or return one, nor return one of its arrays.
    """
    as_tuple = typeof_impl.dispatch(tuple)
    typeof_impl.register(record)(lambda value, context: Reference(as_tuple(value, context)))
    return record


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        pointer = manager.lookup(reference.record).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


@unbox(Reference)
def _unbox(reference: Reference, value: Any, call: Any) -> Any:
    # The caller holds the tuple until the kernel returns, so its arrays are only borrowed.
    borrowing = call.context.subtarget(enable_nrt=False).get_python_api(call.builder)
    native = borrowing.to_native_value(reference.record, value)
    slot = cgutils.alloca_once(call.builder, native.value.type)
    call.builder.store(native.value, slot)
    return NativeValue(slot, native.is_error, native.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        record = reference.record
        return record[record.fields.index(name)] if name in record.fields else None


@lower_getattr_generic(Reference)
def _load_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index = reference.record.fields.index(name)
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))
