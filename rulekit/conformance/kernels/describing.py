"""The kernels that Python calls to align a whole log, and to count its bits."""

from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import types

from rulekit.conformance.kernels.caching import compiled, digest
from rulekit.conformance.kernels.precision import EVENT, VARIANT
from rulekit.conformance.kernels.sparse import shortest_path, trace_back
from rulekit.conformance.kernels.tokens import (
    LOG,
    MISFITS,
    MODEL,
    ORDER,
    SYNCHRONOUS,
    backward,
    forward,
    sequels,
    settled,
)
from rulekit.conformance.kernels.ways import choice_bits, net_bits, number_ports
from rulekit.conformance.kernels.workspace import MAX_STATES, SILENT, WORKSPACE, Array, spend


def _entries(sources: str) -> tuple[Any, ...]:
    def follow(
        space: Array,
        events: Array,
        variants: Array,
        first: int,
        scale: float,
        steps: Array,
        passages: Array,
        ends: Array,
    ) -> bool:
        """Align and count the variants from the first on. `w.variant` says how far it has come.

        Unless they are empty, the last three arrays get the alignments and where each ends.
        Returns False if they are too short.
        """
        _ = sources
        w = space[0]
        if first == 0:
            number_ports(w)
            w.steps = w.passages = 0
            for i in range(MISFITS + 1):
                w.sums[i] = 0
            for label in range(w.labels):
                w.played[label] = w.clean[label] = 0
        for v in range(first, len(variants)):
            this, w.variant = variants[v], v
            last = shortest_path(w, events, this.start, this.length, np.int64(SILENT))  # type: ignore[arg-type]
            at = trace_back(w, last, events, this.start)
            spend(w, 30 + 22 * (MAX_STATES - at))
            if len(steps):
                ends[v] = w.steps + MAX_STATES - at
                if ends[v] > len(steps):
                    return False
            weight = this.count * scale
            w.sums[MISFITS] += weight * (w.cost > 0)
            settled(w, at, weight)
            backward(w, at, forward(w, at, weight, passages), weight, steps)
            if len(steps):
                sequels(w, steps, w.steps, ends[v])
            w.steps += MAX_STATES - at
        return True

    def total(space: Array, prices: Array) -> tuple[float, ...]:
        """The bits for the net and its choices, and then the `sums`."""
        _ = sources
        w = space[0]
        bits = net_bits(w, prices) + choice_bits(w, prices)
        sums = w.sums
        return bits, sums[SYNCHRONOUS], sums[MODEL], sums[LOG], sums[ORDER], sums[MISFITS]

    space, events, variants = (numba.from_dtype(d)[::1] for d in (WORKSPACE, EVENT, VARIANT))
    whole, real, table = types.int64, types.float64, types.int32[:, ::1]
    return (
        compiled(follow, space, events, variants, whole, real, table, table, whole[::1]),
        compiled(total, space, real[::1]),
    )


follow, total = _entries(digest(Path(__file__).parent))
