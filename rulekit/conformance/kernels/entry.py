"""The kernels that Python calls, compiled once and cached on disk."""

from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import types

from rulekit.conformance.kernels.caching import compiled, digest
from rulekit.conformance.kernels.dense import MAX_LENGTH, dense_cost, tabulate
from rulekit.conformance.kernels.markings import load
from rulekit.conformance.kernels.precision import EVENT, VARIANT, escape, weigh
from rulekit.conformance.kernels.sparse import shortest_path
from rulekit.conformance.kernels.workspace import SILENT, WORKSPACE, Array


def _entries(sources: str) -> tuple[Any, ...]:
    def prepare(events: Array, variants: Array, scratch: Array) -> None:
        """Complete an encoded log."""
        _ = sources
        weigh(events, variants, scratch)

    def start(space: Array, code: Array, labels: int, allowance: int) -> None:
        """Load a net. All calls until the next start share the allowance of work."""
        _ = sources
        w = space[0]
        w.work = w.states = w.edges = w.moves = w.lanes = w.keys.count = 0
        w.labels, w.allowance = labels, allowance
        load(w, code)

    def play(space: Array, events: Array, variants: Array) -> tuple[int, ...]:
        """The counts of `escape`."""
        _ = sources
        return escape(space[0], events, variants)

    def align(space: Array, events: Array, first: int, length: int) -> int:
        """The cost of one trace."""
        _ = sources
        shortest_path(space[0], events, first, length, np.int64(SILENT))  # type: ignore[arg-type]
        return space[0].cost  # type: ignore[no-any-return]

    def excess(
        space: Array,
        events: Array,
        variants: Array,
        weights: Array,
        banned: int,
        budget: int,
        dense: int,
    ) -> int:
        """The weighted cost beyond what is known, over rows of (variant, weight), up to a budget.

        Without a ban, that is what the misfits cost beyond 1, and their costs are stored. With
        one, it is what variants cost more than stored when the label cannot move synchronously.
        """
        _ = sources
        w, total, previous = space[0], 0, -1
        for row in range(len(weights)):
            this = variants[weights[row, 0]]
            if banned == SILENT and this.cost >= 0:
                continue
            if w.lanes == 0 and not tabulate(w, dense):
                w.lanes = -1
            if w.lanes < 0 or this.length > MAX_LENGTH:
                shortest_path(w, events, this.start, this.length, banned)
                cost = w.cost
            else:
                known = 0
                while previous >= 0 and (
                    events[previous + known].label == events[this.start + known].label
                ):
                    known += 1
                cost = dense_cost(w, events, this.start, this.length, known, banned)
                previous = this.start
            total += weights[row, 1] * (cost - abs(this.cost))
            if banned == SILENT:
                this.cost = cost
            if total > budget:
                break
        return total

    space, events, variants = (numba.from_dtype(d)[::1] for d in (WORKSPACE, EVENT, VARIANT))
    whole, code = types.int64, types.Array(types.int32, 1, "C", readonly=True)
    return (
        compiled(prepare, events, variants, whole[::1]),
        compiled(start, space, code, whole, whole),
        compiled(play, space, events, variants),
        compiled(align, space, events, whole, whole),
        compiled(excess, space, events, variants, whole[:, ::1], whole, whole, whole),
    )


prepare, start, play, align, excess = _entries(digest(Path(__file__).parent))
