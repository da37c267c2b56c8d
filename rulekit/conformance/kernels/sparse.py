"""Optimal alignments by shortest path over markings, for a net of any size.

A node is a marking and a position in the trace. All nodes of one cost are explored before any
deviation is tried, so a case that fits costs one walk. Only the model moves that lead towards the
next event are tried; the others can wait.
"""

from rulekit.conformance.kernels.compiling import kernel
from rulekit.conformance.kernels.markings import fire, stubborn
from rulekit.conformance.kernels.table import index, spend
from rulekit.conformance.kernels.workspace import (
    ENDLESS,
    MAX_EDGES,
    MAX_STATES,
    SILENT,
    STOP,
    Array,
    Halt,
    Record,
)

LOG_MOVE = -1


@kernel
def shortest_path(w: Record, events: Array, start: int, length: int, banned: int) -> int:
    """The last node of an optimal alignment, whose cost is left in `w.cost`.

    `back`, `via` and `done` describe each node. An event without a transition can only be a log
    move, so it is passed at once and paid for at the end.
    """
    w.nodes.count = w.cost = w.open = 0
    _reach(w, w.initial, 0, length, -1, LOG_MOVE)
    while w.open:
        closed = 0
        while w.open:
            w.open -= 1
            node: int = w.now[w.open]
            if w.done[node] == length:
                for i in range(start, start + length):
                    w.cost += events[i].label == banned or not w.held[events[i].label]
                return node
            w.closed[closed] = node
            closed += 1
            _leave(w, node, events[start + w.done[node]].label, length, banned, 0)
        for i in range(closed):
            node = w.closed[i]
            _leave(w, node, events[start + w.done[node]].label, length, banned, 1)
        w.cost += 1
    w.fault = ENDLESS
    raise Halt


@kernel
def _leave(w: Record, node: int, label: int, length: int, banned: int, price: int) -> None:
    """Make the moves of one price from a node."""
    marking, done = w.marking[node], w.done[node]
    forced = label == banned or not w.held[label]
    if label != STOP and price != forced:
        _reach(w, marking, done + 1, length, node, LOG_MOVE)
    if forced:
        return
    moves = _moves(w, marking, label)
    for move in range(w.moves_from[moves], w.moves_to[moves]):
        t, after = w.move_transition[move], w.move_marking[move]
        step = 1 if w.label[t] == label else 0
        free = step or w.label[t] == SILENT
        if free != price and (w.label[t] != STOP or (step and after == w.final)):
            _reach(w, after, done + step, length, node, t)
    spend(w, 12 + 4 * (w.moves_to[moves] - w.moves_from[moves]))


@kernel
def _reach(w: Record, marking: int, done: int, length: int, back: int, via: int) -> None:
    node = w.nodes.count
    if index(w.nodes, marking * (length + 1) + done) == node:
        w.marking[node], w.done[node], w.back[node], w.via[node] = marking, done, back, via
        w.now[w.open] = node
        w.open += 1


@kernel
def _moves(w: Record, marking: int, label: int) -> int:
    """The number of the list of model moves worth trying at a marking before a label."""
    new, p = w.keys.count, w.lone[marking]
    moves = index(w.keys, marking * w.labels + (label if p < 0 else 0))
    if moves != new:
        return moves
    count = 0
    if p < 0:
        for t in range(w.transitions):
            if w.label[t] == label:
                w.pending[count] = t
                count += 1
        count = stubborn(w, marking, count, 0)
    else:
        for k in range(w.consumers_from[p], w.consumers_from[p + 1]):
            t = w.consumers[k]
            if w.outputs[t] - w.inputs[t] == 1:
                w.ready[count] = t
                count += 1
    if w.moves + count > MAX_EDGES:
        raise Halt
    w.moves_from[moves], w.moves_to[moves] = w.moves, w.moves + count
    for i in range(count):
        w.move_transition[w.moves] = w.ready[i]
        w.move_marking[w.moves] = fire(w, marking, w.ready[i])
        w.moves += 1
    return moves


@kernel
def trace_back(w: Record, last: int, events: Array, start: int) -> int:
    """Write the moves that lead to a node at the end of `w.run`, and say where they begin.

    Of n transitions, t alone is move t and t with an event is move n + t. An event alone is move
    2n plus its label. The stop is left out, and no event comes before a silent start or after a
    silent end.
    """
    at, node, size = MAX_STATES, w.back[last], w.transitions - 1
    while w.back[node] >= 0:
        done = w.done[w.back[node]]
        at -= 1
        if w.via[node] == LOG_MOVE:
            w.run[at] = 2 * size + events[start + done].label
        else:
            w.run[at] = w.via[node] + size * (w.done[node] - done)
        node = w.back[node]
    _outermost(w, at, MAX_STATES - 1, 1)
    _outermost(w, MAX_STATES - 1, at, -1)
    return at


@kernel
def _outermost(w: Record, rim: int, other: int, inwards: int) -> None:
    """Move the transition that is nearest to one end of the run right there, if it is silent."""
    size, i = w.transitions - 1, rim
    while (other - i) * inwards > 0 and w.run[i] >= 2 * size:
        i += inwards
    if i != rim and w.run[i] < size and w.label[w.run[i]] == SILENT:
        for j in range(i, rim, -inwards):
            w.run[j], w.run[j - inwards] = w.run[j - inwards], w.run[j]
