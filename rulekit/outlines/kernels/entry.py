"""The kernels of outlines that Python calls, compiled once and cached on disk."""

from pathlib import Path
from typing import Any

import numba
from numba import types

from rulekit.conformance.kernels.caching import compiled, digest
from rulekit.conformance.kernels.workspace import Array
from rulekit.outlines.kernels.count import LOG, MODEL, ORDER, SYNCHRONOUS, pass_on, replay
from rulekit.outlines.kernels.routing import choice_bits, neglect, routing_bits, tune
from rulekit.outlines.kernels.space import SPACE, load


def _entries(sources: str) -> tuple[Any, ...]:
    def encode(
        space: Array,
        code: Array,
        events: Array,
        starts: Array,
        weights: Array,
        limit: float,
        births: Array,
        passages: Array,
    ) -> tuple[float, ...]:
        """The bits for flows, neglect and order, and the synchronous, model and log moves.

        It stops once the deviations pass the limit.
        """
        _ = sources
        w = space[0]
        load(w, code)
        for label in range(w.labels):
            w.total[label] = w.clean[label] = 0
        w.passages = w.sums[ORDER] = w.sums[SYNCHRONOUS] = w.sums[MODEL] = w.sums[LOG] = 0
        for i in range(len(weights)):
            if w.sums[MODEL] + w.sums[LOG] <= limit:
                replay(w, events, starts[i], starts[i + 1] - 1, weights[i], births, passages)
        pass_on(w)
        routing = choices = neglected = 0.0
        for label in range(w.labels):
            if w.total[label]:
                neglected += neglect(w, w.clean[label] / w.total[label])
        order, synchronous = w.sums[ORDER], w.sums[SYNCHRONOUS]
        model, log = w.sums[MODEL], w.sums[LOG]
        for g in range(w.flows):
            routing += routing_bits(w, g, w.rows, w.rows_at[g])
            choices += choice_bits(w, g, w.rows, w.rows_at[g])
        return routing + choices, neglected, order, synchronous, model, log

    def retune(space: Array, savings: Array) -> None:
        """Tune the rows of the flows just encoded, and note the bits that each saves."""
        _ = sources
        for g in range(space[0].flows):
            savings[g] = tune(space[0], g)

    space, code = numba.from_dtype(SPACE)[::1], types.Array(types.uint64, 1, "C", readonly=True)
    whole, real = types.int32[::1], types.float64
    return (
        compiled(encode, space, code, whole, whole, real[::1], real, whole, types.int32[:, ::1]),
        compiled(retune, space, real[::1]),
    )


encode, retune = _entries(digest(Path(__file__).parent))
