"""What the kernels ask of LLVM itself: pointers as in C, and one operation on vectors.

numba's arrays would do for the pointers, but each `w.field[i]` then takes dozens of instructions,
for a shape and for negative indices. Translating those is half of a first run.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate

LANES = 32


class Records(types.Type):  # type: ignore[misc]
    """The address of a record, whose fields are attributes. `[i]` leads to those after it."""

    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"records_{record.size}_{next(iter(record.fields))}")

    def field(self, name: str) -> Any:
        kind = self.record.typeof(name)
        return _pointer(kind.dtype) if isinstance(kind, types.NestedArray) else _pointer(kind, kind)

    def address(self, builder: Any, start: Any, name: str, to: Any) -> Any:
        return builder.bitcast(builder.gep(start, [ir.IntType(64)(self.record.offset(name))]), to)


def _pointer(kind: Any, number: Any = None) -> Any:
    return Records(kind) if isinstance(kind, types.Record) else number or types.CPointer(kind)


extending.register_model(Records)(extending.models.OpaqueModel)


@extending.infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key, generic_resolve = Records, staticmethod(Records.field)


@lower_getattr_generic(Records)  # type: ignore[untyped-decorator]
def _read(context: Any, builder: Any, records: Records, start: Any, name: str) -> Any:
    kind = context.get_value_type(records.field(name))
    if isinstance(kind, ir.PointerType):
        return records.address(builder, start, name, kind)
    return builder.load(records.address(builder, start, name, kind.as_pointer()))


@lower_setattr_generic(Records)  # type: ignore[untyped-decorator]
def _write(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (records, given), (start, value) = signature.args, arguments
    value = context.cast(builder, value, given, records.field(name))
    builder.store(value, records.address(builder, start, name, value.type.as_pointer()))


@extending.type_callable(operator.getitem)  # type: ignore[untyped-decorator]
def _item(context: Any) -> Any:
    return lambda records, index: records if isinstance(records, Records) else None


@extending.lower_builtin(operator.getitem, Records, types.Integer)  # type: ignore[untyped-decorator]
def _later(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (records, kind), (start, index) = signature.args, arguments
    index = context.cast(builder, index, kind, types.int64)
    return builder.gep(start, [builder.mul(index, index.type(records.record.size))])


@extending.intrinsic  # type: ignore[untyped-decorator]
def view(typing: Any, address: Any, dtype: Any) -> Any:
    """The numbers or records at an address. No index is checked."""
    pointer = _pointer(dtype.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(pointer))

    return pointer(address, dtype), generate


@extending.intrinsic  # type: ignore[untyped-decorator]
def lift(typing: Any, rows: Any, to: Any, old: Any, others: Any, at: Any, add: Any) -> Any:
    """`rows[to:] = max(rows[old:], others[at:] + add)` on LANES 16-bit numbers.

    Returns whether any of them rose. LLVM does not vectorise loops this short by itself.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(16), LANES)

        def pointer(array: int, offset: int) -> Any:
            address = builder.gep(arguments[array], [arguments[offset]])
            return builder.bitcast(address, vector.as_pointer())

        first = ir.Constant(ir.IntType(32), 0)
        one = builder.insert_element(ir.Constant(vector, None), arguments[5], first)
        everywhere = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
        offer = builder.add(
            builder.load(pointer(3, 4), align=2), builder.shuffle_vector(one, one, everywhere)
        )
        held = builder.load(pointer(0, 2), align=2)
        rises = builder.icmp_signed(">", offer, held)
        builder.store(builder.select(rises, offer, held), pointer(0, 1), align=2)
        mask = builder.bitcast(rises, ir.IntType(LANES))
        return builder.icmp_unsigned("!=", mask, ir.Constant(mask.type, 0))

    index = types.int64
    return types.boolean(rows, index, index, others, index, types.int16), generate
