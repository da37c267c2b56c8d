"""Aligning a trace with an outline by sequential decoding.

The search runs ahead while events fit, and looks back only where one does not. It prefers a node
that is `HINDSIGHT` events further on to one with a deviation less, so its work grows with the
trace's length and not with the number of states. The alignment is valid, and nearly always optimal.
"""

from rulekit.conformance.kernels.workspace import Array, Full, Record, kernel
from rulekit.outlines.kernels.space import FAR, MAX_NODES, MAX_STATE, MODEL_MOVE, SEEN
from rulekit.outlines.kernels.steps import advance, close, live

HINDSIGHT = 8
"""A wrong turn mostly shows within this many events, also among those of other branches."""
_NODES_PER_EVENT = 40
"""Beyond this, a trace is too far from the outline for its best alignment to matter."""
_NODE_BITS = 21
_MIXER = 0x1E3779B97F4A7C15
LOG_MOVE = -1


@kernel
def parse(w: Record, length: int, passages: Array) -> int:
    """The last node of an alignment of `w.trace`. `back` leads from it to node 0."""
    for g in range(w.flows):
        w.states[g] = 0
    w.nodes, w.queued, w.done[0], w.cost[0], w.straight[0] = 1, 0, 0, 0, 0
    w.stamp += 1
    room = min(MAX_NODES, MAX_STATE // w.flows) // 2
    patience, node = min(_NODES_PER_EVENT * (length + HINDSIGHT), room), 0
    while w.done[node] <= length:
        node = _run(w, node, length, passages)
        if w.done[node] > length:
            break
        if w.nodes > patience:
            w.queued = 0
            _branch(w, node, length, passages)
        else:
            _push(w, node, 1)
        entry = _pop(w)
        while entry & 1:
            node = entry >> 1
            if w.straight[node]:
                _push(w, w.back[node], 1)
            _branch(w, node, length, passages)
            entry = _pop(w)
        node = entry >> 1
    return node


@kernel
def _run(w: Record, node: int, length: int, passages: Array) -> int:
    """Go on from a node for as long as the nearest token can play the next event for free."""
    while w.done[node] < length:
        leaf, cost = w.leaf[w.trace[w.done[node]]], 1
        while leaf >= 0 and cost:
            g = live(w, node * w.flows, leaf)
            cost = _try(w, node, leaf, g, passages)
            leaf = w.twin[leaf]
        if cost:
            return node
        node = w.nodes
        w.nodes, w.straight[node] = node + 1, 1
    if _try(w, node, 0, 0, passages):
        return node
    w.nodes += 1
    return w.nodes - 1  # type: ignore[no-any-return]


@kernel
def _try(w: Record, node: int, leaf: int, g: int, passages: Array) -> int:
    """Draft a node's child: a log move, a move of flow g's token to a leaf, or the end (0)."""
    new, old, state = w.nodes, node * w.flows, w.nodes * w.flows
    if new >= MAX_NODES or state + w.flows > MAX_STATE:
        raise Full
    for h in range(w.flows):
        w.states[state + h] = w.states[old + h]
    w.work += 30 + 2 * w.flows
    if leaf == LOG_MOVE:
        cost = 1
    elif not leaf:
        cost = close(w, state, g, 0.0, passages)
    elif w.states[state + g] < 0:
        cost = FAR // MODEL_MOVE
    else:
        cost = advance(w, state, leaf, g, 0.0, passages)
    w.back[new], w.done[new], w.cost[new] = node, w.done[node] + 1, w.cost[node] + cost
    w.chosen[new], w.level[new], w.straight[new] = leaf, g, 0
    return cost


@kernel
def _branch(w: Record, node: int, length: int, passages: Array) -> None:
    """Queue the children of a node that its run did not take."""
    if w.done[node] == length:
        _try(w, node, 0, 0, passages)
        _keep(w)
        return
    leaf, taken = w.leaf[w.trace[w.done[node]]], False
    while leaf >= 0:
        g = nearest = live(w, node * w.flows, leaf)
        while g >= 0:
            cost = _try(w, node, leaf, g, passages)
            if not cost and g == nearest and not taken:
                taken = True
            elif cost < FAR // MODEL_MOVE:
                _keep(w)
            g = w.parent[g]
            w.work += 30
        leaf = w.twin[leaf]
    _try(w, node, LOG_MOVE, 0, passages)
    _keep(w)


@kernel
def _keep(w: Record) -> None:
    """Queue the drafted node, unless its state has been reached as cheaply."""
    new, key = w.nodes, (w.done[w.nodes] + 1) * _MIXER
    for h in range(w.flows):
        key = (key ^ key >> 29) * _MIXER + w.states[new * w.flows + h]
    w.work += 20 + 3 * w.flows
    # The stamp only outdates earlier traces. In the line, it would make results depend on them.
    line, key = (key * _MIXER >> 40) & (SEEN - 1), key ^ w.stamp * _MIXER
    if w.queued == 0 or w.seen_key[line] != key or w.seen_cost[line] > w.cost[new]:
        w.seen_key[line], w.seen_cost[line] = key, w.cost[new]
        w.nodes += 1
        _push(w, new, 0)


@kernel
def _push(w: Record, node: int, looks_back: int) -> None:
    """Put a node on the heap, to run on from or to look back at. Older nodes win ties."""
    rank = HINDSIGHT * w.cost[node] - w.done[node] + MAX_NODES
    entry, i = (rank << _NODE_BITS | node) << 1 | looks_back, w.queued
    w.queued += 1
    while i and w.queue[(i - 1) >> 1] > entry:
        w.queue[i], i = w.queue[(i - 1) >> 1], (i - 1) >> 1
    w.queue[i] = entry


@kernel
def _pop(w: Record) -> int:
    """The first node of the heap, doubled, plus one if it is to be looked back at."""
    w.queued -= 1
    first, entry, i = w.queue[0], w.queue[w.queued], 0
    while 2 * i + 1 < w.queued:
        child = 2 * i + 1
        child += child + 1 < w.queued and w.queue[child + 1] < w.queue[child]
        if w.queue[child] >= entry:
            break
        w.queue[i], i = w.queue[child], child
    w.queue[i] = entry
    w.work += 30
    return first & ((2 << _NODE_BITS) - 1)  # type: ignore[no-any-return]
