"""Optimal alignments by shortest path over markings, for a net of any size.

Only the model moves that lead towards the next event are tried; the others can wait.
"""

import numpy as np

from rulekit.conformance.kernels.markings import fire, stubborn
from rulekit.conformance.kernels.table import clear, number_pair
from rulekit.conformance.kernels.workspace import (
    MAX_EDGES,
    SILENT,
    STOP,
    Array,
    Endless,
    Full,
    Record,
    kernel,
    spend,
)

LOG_MOVE = -1


@kernel
def shortest_path(w: Record, events: Array, start: int, length: int, banned: int) -> int:
    """The last node of an optimal alignment. `cost`, `back` and `via` describe each node."""
    clear(w.nodes)
    w.now[0], w.cost[0], w.back[0] = number_pair(w.nodes, w.initial, 0), 0, -1
    cost, now, later = 0, 1, 0
    while now or later:
        if not now:
            for i in range(later):
                if w.cost[w.later[i]] > cost:
                    w.now[now] = w.later[i]
                    now += 1
            cost, later = cost + 1, 0
            continue
        now -= 1
        node: int = w.now[now]
        key = np.int64(w.nodes.words[node])
        marking, done = key >> 32, key & 0xFFFFFFFF
        if done == length:
            return node
        label = events[start + done].label
        first = last = 0
        if label != banned:
            moves = _moves(w, marking, label)  # type: ignore[arg-type]
            first, last = w.moves_from[moves], w.moves_to[moves]
        for move in range(first if label == STOP else first - 1, last):
            t, after, step, price = LOG_MOVE, marking, 1, 1
            if move >= first:
                t, after = w.move_transition[move], w.move_marking[move]
                step = 1 if w.label[t] == label else 0
                price = 0 if step or w.label[t] == SILENT else 1
                if w.label[t] == STOP and not (step and after == w.final):
                    continue
            new = w.nodes.count
            reached = number_pair(w.nodes, after, done + step)  # type: ignore[arg-type]
            if reached == new or cost + price < w.cost[reached]:
                w.cost[reached], w.back[reached], w.via[reached] = cost + price, node, t
                if price:
                    w.later[later] = reached
                    later += 1
                else:
                    w.now[now] = reached
                    now += 1
        spend(w, 30 * (last - first + 2))
    raise Endless


@kernel
def _moves(w: Record, marking: int, label: int) -> int:
    """The number of the list of model moves worth trying at a marking before a label."""
    new, p = w.keys.count, w.lone[marking]
    moves = number_pair(w.keys, marking, label if p < 0 else 0)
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
        raise Full
    w.moves_from[moves], w.moves_to[moves] = w.moves, w.moves + count
    for i in range(count):
        w.move_transition[w.moves] = w.ready[i]
        w.move_marking[w.moves] = fire(w, marking, w.ready[i])
        w.moves += 1
    return moves
