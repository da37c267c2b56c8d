"""The one vector instruction of the kernels. LLVM does not vectorise loops this short itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 32


@intrinsic  # type: ignore[untyped-decorator]
def lift(typing: Any, rows: Any, to: Any, old: Any, others: Any, at: Any, add: Any) -> Any:
    """`rows[to:] = max(rows[old:], others[at:] + add)` on LANES 16-bit numbers.

    Returns whether any of them rose.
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
