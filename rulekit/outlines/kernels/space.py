"""The memory that the kernels of outlines share, and an outline's way into it."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from rulekit.conformance.kernels.workspace import Array, Full, Record, kernel, layout

MAX_FLOWS = 1 << 12
MAX_SLOTS = 1 << 14
MAX_PAIRS = 1 << 23
MAX_WORDS = 1 << 18
MAX_LABELS = 1 << 16
MAX_NODES = 1 << 20
MAX_STATE = 1 << 25
"""The room for the states of one trace's search: each takes a number for every flow."""
SEEN = 1 << 14

FAR = 1 << 28
MODEL_MOVE = 1 << 10
"""Distances count model moves in these, and below that the parts that they pass in silence."""
ONE = np.uint64(1)
whole = cast(Callable[[Any], int], np.int64)
"""Numba would make a float of a sum of signed and unsigned numbers."""

SPACE = layout(
    "flows slots labels nodes queued stamp work recording birth now first passages",
    # Each flow: its slots, where its rows and pairs of slots begin, and its place in the outline.
    ("base count words rows_at pairs_at end parent slot_in earlier_at", np.int32, MAX_FLOWS),
    ("earlier_to last", np.int32, MAX_FLOWS),
    # Each slot: its activity (-1 if it has none), or its branches.
    ("label flow_of twin branches_from branches_to through pending", np.int32, MAX_SLOTS),
    ("waiting", np.int8, MAX_SLOTS),
    ("passed waited counts opens width widths", np.float64, MAX_SLOTS),
    ("earlier", np.int32, MAX_WORDS),
    ("rows trial best common distinct owned", np.uint64, MAX_WORDS),
    ("distance previous", np.int32, MAX_PAIRS),
    ("taken", np.float64, MAX_PAIRS),
    ("leaf", np.int32, MAX_LABELS),
    ("total clean", np.float64, MAX_LABELS),
    # The search for one trace's alignment.
    ("trace place rivals played", np.int32, MAX_NODES),
    ("back done cost chosen level straight", np.int32, MAX_NODES),
    ("queue", np.int64, 2 * MAX_NODES),
    ("states", np.int16, MAX_STATE),
    ("seen_key seen_cost", np.int64, SEEN),
    # Tuning.
    ("prices", np.float64, 9),
    ("standing", np.float64, 0),
    ("sums", np.float64, MAX_SLOTS),
    ("sizes ranked origins targets", np.int32, MAX_SLOTS),
)


@kernel
def has(words: Array, at: int, bit: int) -> bool:
    return bool(words[at + (bit >> 6)] >> np.uint64(bit & 63) & ONE)


@kernel
def lowest(word: int) -> int:
    return whole(trailing_zeros(word))


@kernel
def load(w: Record, code: Array) -> None:
    """Read `Flow.code`, and find the cheapest way between any two slots of each flow."""
    for label in range(w.labels):
        w.leaf[label] = -1
    g = at = slots = rows = pairs = 0
    while at < len(code):
        n = whole(code[at]) + 1
        words = (n + 63) >> 6
        if g >= MAX_FLOWS or slots + n > MAX_SLOTS or pairs + n * n > MAX_PAIRS:
            raise Full
        w.base[g], w.count[g], w.words[g] = slots, n, words
        w.rows_at[g], w.pairs_at[g], w.end[g] = rows, pairs, g + whole(code[at + 1])
        w.label[slots], w.branches_from[slots], w.branches_to[slots] = -1, 0, 0
        at += 2
        for slot in range(slots + 1, slots + n):
            number, at = whole(code[at]), at + 1
            w.flow_of[slot], w.branches_from[slot], w.branches_to[slot] = g, at, 0
            if number & 1:
                w.label[slot], w.branches_to[slot] = -1, number >> 1
                for _ in range(number >> 1):
                    at += 1 + whole(code[at])
            else:
                w.label[slot], w.twin[slot] = number >> 1, w.leaf[number >> 1]
                w.leaf[number >> 1] = slot
        for i in range(n * words):
            w.rows[rows + i] = code[at + i]
        g, at, slots, rows, pairs = (
            g + 1,
            at + n * words,
            slots + n,
            rows + n * words,
            pairs + n * n,
        )
    w.flows, w.slots = g, slots
    _nest(w, code)
    for pair in range(pairs):
        w.taken[pair] = 0
    for g in range(w.flows - 1, -1, -1):
        _measure(w, g)
        _offers(w, g)
    w.work += 4 * pairs + 40 * slots


@kernel
def _nest(w: Record, code: Array) -> None:
    """Turn each fork's count of branches, and its place in the code, into a range of flows."""
    w.parent[0], w.earlier_at[0], w.earlier_to[0], listed = -1, 0, 0, 0
    for g in range(w.flows):
        child = g + 1
        for slot in range(w.base[g] + 1, w.base[g] + w.count[g]):
            at, branches = whole(w.branches_from[slot]), w.branches_to[slot]
            w.branches_from[slot] = child
            for branch in range(branches):
                if listed + branches > MAX_WORDS:
                    raise Full
                w.pending[branch] = child
                w.parent[child], w.slot_in[child], w.earlier_at[child] = g, slot - w.base[g], listed
                for i in range(whole(code[at])):
                    w.earlier[listed] = w.pending[whole(code[at + 1 + i])]
                    listed += 1
                w.earlier_to[child] = listed
                at, child = at + 1 + whole(code[at]), w.end[child]
            w.branches_to[slot] = child


@kernel
def _offered(w: Record, g: int, origin: int) -> float:
    """The activities of a flow that can come next after a slot."""
    total, n = 0.0, w.count[g]
    for j in range(1, n):
        if w.distance[w.pairs_at[g] + origin * n + j] < MODEL_MOVE:
            total += w.opens[w.base[g] + j]
    return total


@kernel
def _offers(w: Record, g: int) -> None:
    """Count what each slot opens with. Its width adds what follows a fork that may be silent."""
    base = w.base[g]
    for slot in range(base, base + w.count[g]):
        branch = w.branches_from[slot]
        w.opens[slot] = branch == w.branches_to[slot]
        while branch < w.branches_to[slot]:
            free = True
            for i in range(w.earlier_at[branch], w.earlier_to[branch]):
                free &= w.distance[w.pairs_at[w.earlier[i]]] < MODEL_MOVE
            w.opens[slot] += free * _offered(w, branch, 0)
            branch = w.end[branch]
    for slot in range(base, base + w.count[g]):
        w.width[slot] = w.opens[slot]
        if slot > base and w.through[slot] < MODEL_MOVE:
            w.width[slot] += _offered(w, g, slot - base)


@kernel
def _measure(w: Record, g: int) -> None:
    n, base, words = w.count[g], w.base[g], w.words[g]
    for slot in range(base, base + n):
        w.passed[slot], w.waited[slot], w.waiting[slot - base] = 0, 0, 0
        w.through[slot] = MODEL_MOVE if w.label[slot] >= 0 else 1
        branch = w.branches_from[slot]
        while branch < w.branches_to[slot]:
            w.through[slot] += w.distance[w.pairs_at[branch]] // MODEL_MOVE * MODEL_MOVE
            branch = w.end[branch]
    for source in range(n):
        at = w.pairs_at[g] + source * n
        for j in range(n):
            w.distance[at + j] = FAR
        head, tail, i, far, via = 0, 0, source, 0, -1
        while True:
            for k in range(words):
                word = w.rows[w.rows_at[g] + i * words + k]
                while word:
                    j, word = 64 * k + lowest(word), word & (word - ONE)
                    w.work += 2
                    if far < w.distance[at + j]:
                        w.distance[at + j], w.previous[at + j] = far, via
                        if j and not w.waiting[j]:
                            w.waiting[j], w.pending[tail % MAX_SLOTS] = 1, j
                            tail += 1
            if head == tail:
                break
            i, head = whole(w.pending[head % MAX_SLOTS]), head + 1
            w.waiting[i], far, via = 0, w.distance[at + i] + w.through[base + i], i
