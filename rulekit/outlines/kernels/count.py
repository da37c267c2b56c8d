"""The bits of a log under an outline: what `rulekit.conformance.bits` counts for its net."""

from math import log2

from rulekit.conformance.kernels.workspace import Array, Record, kernel
from rulekit.outlines.kernels.parse import LOG_MOVE, parse
from rulekit.outlines.kernels.steps import advance, close, take

UNEXPLAINED = -2
"""In place of the event that an event has waited for, if it is a log move or has no leaf."""
ORDER, SYNCHRONOUS, MODEL, LOG = range(4)
"""The totals of `replay`: the bits for the order of concurrent events, and the moves."""


@kernel
def replay(
    w: Record, events: Array, first: int, last: int, weight: float, births: Array, passages: Array
) -> None:
    """Align the events of a case that the outline has, and add its moves to the counts."""
    length = 0
    for i in range(first, last):
        births[i] = UNEXPLAINED
        if w.leaf[events[i]] >= 0:
            w.trace[length], w.place[length] = events[i], i
            length += 1
    w.place[length], w.recording = last, 0
    node = parse(w, length, passages)
    for i in range(length, -1, -1):
        w.done[i], node = node, w.back[node]
    for g in range(w.flows):
        w.states[g] = 0
    w.recording, w.first, w.last[0], w.played[0], clean, played = 1, first - 1, first - 1, 0, -1, 0
    for i in range(length + 1):
        node, w.now, w.rivals[i] = w.done[i], w.place[i], 0
        leaf, skipped, w.played[w.now - w.first] = w.chosen[node], 0, played
        if leaf == LOG_MOVE:
            w.sums[LOG] += weight
        elif leaf:
            skipped = advance(w, 0, leaf, w.level[node], weight, passages)
            births[w.now], g = w.birth, w.flow_of[leaf]
            while g >= 0:
                w.last[g], g = w.now, w.parent[g]
            w.sums[SYNCHRONOUS] += weight
            played = w.played[w.now - w.first] = played + 1
        else:
            skipped = close(w, 0, 0, weight, passages)
        w.sums[MODEL] += weight * skipped
        fits = leaf != LOG_MOVE and not skipped
        if fits and clean >= 0:
            w.clean[clean] += weight
        if i < length:
            w.total[w.trace[i]] += weight
            clean = w.trace[i] if fits and (not i or births[w.place[i - 1]] != UNEXPLAINED) else -1
    if w.flows > 1:
        w.sums[ORDER] += weight * _order_bits(w, length, births)
    w.work += 60 + 2 * (last - first) + 45 * length


@kernel
def _order_bits(w: Record, length: int, births: Array) -> float:
    """Each event is one of those that were ready: the sum of the logarithms of their numbers."""
    bits, product = 0.0, 1.0
    for i in range(length):
        birth = births[w.place[i]]
        if birth != UNEXPLAINED:
            j = i
            while j >= 0 and w.place[j] > birth:
                w.rivals[j] += 1
                j -= 1
    for i in range(length):
        if births[w.place[i]] != UNEXPLAINED:
            product *= w.rivals[i]
            if product > 1e200:
                bits, product = bits + log2(product), 1.0
    return bits + log2(product)


@kernel
def pass_on(w: Record) -> None:
    """Count the steps within the forks that tokens have passed without an event."""
    for g in range(1, w.flows):
        take(w, g, 0, 0, w.passed[w.base[w.parent[g]] + w.slot_in[g]])
