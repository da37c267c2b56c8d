"""Alignment costs by dynamic programming over all states, for an automaton that is small.

After k events, entry q of the vector is k less the cheapest cost of ending in state q. A log move
leaves that unchanged, so an event touches the vector only where it can move synchronously.
"""

from rulekit.conformance.kernels.automaton import expand
from rulekit.conformance.kernels.compiling import kernel
from rulekit.conformance.kernels.intrinsics import LANES, lift
from rulekit.conformance.kernels.table import spend
from rulekit.conformance.kernels.workspace import MAX_DENSE, Array, Record

MAX_LENGTH = MAX_DENSE - 1
"""The longest trace whose vectors fit in the workspace, and its costs in 16 bits."""

_FAR = -16_000


@kernel
def tabulate(w: Record, limit: int) -> bool:
    """Build the whole automaton and its distances, unless it has more states than the limit."""
    source = 0
    while source < w.states <= limit:
        expand(w, source)
        source += 1
    if w.states > limit:
        return False
    w.lanes = (w.states + LANES - 1) // LANES * LANES
    _measure(w)
    for label in range(w.labels + 1):
        w.label_from[label] = 0
    for edge in range(w.edges):
        w.label_from[w.edge_label[edge]] += 1
    for label in range(w.labels):
        w.label_from[label + 1] += w.label_from[label]
    for source in range(w.states - 1, -1, -1):
        for edge in range(w.edges_from[source], w.edges_to[source]):
            w.label_from[w.edge_label[edge]] -= 1
            at = w.label_from[w.edge_label[edge]]
            w.step_source[at], w.step_target[at] = source, w.edge_target[edge]
    for q in range(w.lanes):
        w.vectors[q] = w.nearness[q]
    return True


@kernel
def _measure(w: Record) -> None:
    """Row s of `nearness` becomes the negated distance from s to each state."""
    lanes, rows = w.lanes, w.nearness
    for i in range(w.states * lanes):
        rows[i] = _FAR
    for source in range(w.states):
        rows[source * lanes + source], w.changed[source] = 0, 0
    sweep, last = 0, 0
    while last == sweep:
        sweep += 1
        lifted = 0
        for source in range(w.states - 1, -1, -1):
            for edge in range(w.edges_from[source], w.edges_to[source]):
                target, rose = w.edge_target[edge], False
                if w.changed[target] >= sweep - 1:
                    for q in range(0, lanes, LANES):
                        at = source * lanes + q
                        rose |= lift(rows, at, at, rows, target * lanes + q, -1)
                    lifted += lanes // LANES
                if rose:
                    w.changed[source] = last = sweep
        spend(w, 2 * lifted + 4 * w.edges)


@kernel
def dense_cost(w: Record, events: Array, start: int, length: int, known: int, banned: int) -> int:
    """The cost of a trace, given the vectors for its first `known` events."""
    lanes, vectors, work = w.lanes, w.vectors, 0
    for depth in range(known, length - 1):
        label, old = events[start + depth].label, depth * lanes
        new, held = old + lanes, old
        if label != banned:
            for step in range(w.label_from[label], w.label_from[label + 1]):
                gain, target = vectors[old + w.step_source[step]] + 1, w.step_target[step]
                if gain > vectors[held + target]:
                    for q in range(0, lanes, LANES):
                        lift(vectors, new + q, held + q, w.nearness, target * lanes + q, gain)
                    held = new
                    work += 6 + lanes // LANES
            work += 2 * (w.label_from[label + 1] - w.label_from[label])
        if held == old:
            for q in range(0, lanes, LANES):
                lift(vectors, new + q, old + q, vectors, old + q, 0)
        work += 14
    spend(w, work + 50)
    # The stop is an edge like any other here, but costs nothing.
    cost: int = length - 2 - vectors[(length - 1) * lanes + w.state_of[w.final]]
    return cost
