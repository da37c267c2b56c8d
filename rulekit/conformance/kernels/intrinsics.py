"""The two things that the kernels ask of LLVM itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 32


@intrinsic  # type: ignore[untyped-decorator]
def view(typing: Any, address: Any, dtype: Any, length: Any) -> Any:
    """The array at an address. Its length serves `len` alone, since no index is checked."""
    array = types.Array(dtype.dtype, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        made, item = context.make_array(array)(context, builder), context.get_data_type(array.dtype)
        size = context.get_constant(types.intp, context.get_abi_sizeof(item))
        data = builder.bitcast(arguments[0], item.as_pointer())
        layout = {"shape": [arguments[2]], "strides": [size], "itemsize": size}
        context.populate_array(made, data=data, meminfo=None, **layout)
        return made._getvalue()

    return array(address, dtype, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def lift(typing: Any, rows: Any, to: Any, old: Any, others: Any, at: Any, add: Any) -> Any:
    """`rows[to:] = max(rows[old:], others[at:] + add)` on LANES 16-bit numbers.

    Returns whether any of them rose. LLVM does not vectorise loops this short by itself.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(16), LANES)

        def pointer(array: int, offset: int) -> Any:
            view = context.make_array(signature.args[array])(context, builder, arguments[array])
            address = builder.gep(view.data, [arguments[offset]])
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
