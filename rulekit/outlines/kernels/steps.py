"""The token game on an outline, played lazily: a token moves only when an event needs it to.

A state has a number for each flow: the slot that its token is at, 0 before it has begun, and
`FINISHED` once a later branch has. While `recording`, each move is counted with the case's weight.
"""

from rulekit.conformance.kernels.workspace import Array, Record, kernel
from rulekit.outlines.kernels.space import FAR, MODEL_MOVE

FINISHED = -1
PASSAGE = ("flow", "origin", "target", "birth", "death", "skipped")
"""A token's way from one slot to the next in use, between two events, with its model moves."""


@kernel
def since(w: Record, g: int) -> int:
    """The last event that a flow's token has waited for."""
    latest: int = w.last[g]
    for i in range(w.earlier_at[g], w.earlier_to[g]):
        latest = max(latest, w.last[w.earlier[i]])
    return latest


@kernel
def take(w: Record, g: int, origin: int, target: int, weight: float) -> None:
    """Count the steps of the cheapest way between two slots, and the parts that it passes."""
    n, at = w.count[g], w.pairs_at[g]
    via = w.previous[at + origin * n + target]
    while via >= 0:
        w.taken[at + via * n + target] += weight
        w.passed[w.base[g] + via] += weight
        target = via
        via = w.previous[at + origin * n + target]
    w.taken[at + origin * n + target] += weight


@kernel
def _travel(w: Record, g: int, origin: int, target: int, weight: float, passages: Array) -> int:
    n, at = w.count[g], w.pairs_at[g]
    far: int = w.distance[at + origin * n + target]
    if far >= FAR:
        return FAR // MODEL_MOVE
    if w.recording:
        take(w, g, origin, target, weight)
        events = w.played[w.now - w.first] - w.played[w.birth - w.first]
        w.waited[w.base[g] + origin] += weight * events
        if w.passages < len(passages):
            row = w.passages
            passages[row, 0], passages[row, 1], passages[row, 2] = g, origin, target
            passages[row, 3], passages[row, 4], passages[row, 5] = w.birth, w.now, far // MODEL_MOVE
        w.passages += 1
    return far // MODEL_MOVE


@kernel
def close(w: Record, state: int, g: int, weight: float, passages: Array) -> int:
    """Take a flow's tokens to its end. Returns the model moves."""
    cost, h = 0, g
    while h < w.end[g]:
        at = w.states[state + h]
        if at == FINISHED or (h > g and w.states[state + w.parent[h]] != w.slot_in[h]):
            h = w.end[h]
            continue
        if w.recording:
            w.birth = since(w, h)
        cost += _travel(w, h, at, 0, weight, passages)
        h += 1
    for h in range(g + 1, w.end[g]):
        w.states[state + h] = 0
    w.states[state + g] = FINISHED
    return cost


@kernel
def live(w: Record, state: int, leaf: int) -> int:
    """The innermost flow around a leaf that has a token."""
    g: int = w.flow_of[leaf]
    while g and w.states[state + w.parent[g]] != w.slot_in[g]:
        g = w.parent[g]
    return g


@kernel
def advance(w: Record, state: int, leaf: int, g: int, weight: float, passages: Array) -> int:
    """Move the token of a live flow on, and down to a leaf. Returns the model moves."""
    cost, at = 0, w.states[state + g]
    if at:
        branch = w.branches_from[w.base[g] + at]
        while branch < w.branches_to[w.base[g] + at]:
            cost += close(w, state, branch, weight, passages)
            w.states[state + branch] = 0
            branch = w.end[branch]
    else:
        for i in range(w.earlier_at[g], w.earlier_to[g]):
            cost += close(w, state, w.earlier[i], weight, passages)
    birth = since(w, g) if w.recording else 0
    h = w.flow_of[leaf]
    target = leaf - w.base[h]
    while h != g:
        if w.recording:
            slot = w.base[w.parent[h]] + w.slot_in[h]
            branch = w.branches_from[slot]
            while branch < w.branches_to[slot]:
                w.last[branch], branch = birth, w.end[branch]
        for i in range(w.earlier_at[h], w.earlier_to[h]):
            cost += close(w, state, w.earlier[i], weight, passages)
        w.birth = birth
        cost += _travel(w, h, 0, target, weight, passages)
        w.states[state + h] = target
        h, target = w.parent[h], w.slot_in[h]
    w.birth = birth
    w.states[state + g] = target
    return cost + _travel(w, g, at, target, weight, passages)
