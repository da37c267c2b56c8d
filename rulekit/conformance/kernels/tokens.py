"""Following each token through the alignments, to count what it chose and how long it waited."""

from math import log2
from pathlib import Path
from typing import Any

from numba import types

from rulekit.conformance.kernels.caching import compiled, digest
from rulekit.conformance.kernels.choices import choice
from rulekit.conformance.kernels.workspace import Array, kernel

PLACE, PORT = range(2)
"""The columns of `arcs`. The port is an input's exit or an output's entry, or else -1."""
INPUTS, OUTPUTS, LAST = range(3)
"""The columns of `spans`: where a transition's arcs of each kind begin, and where they end."""
ENTRY, BIRTH, DEATH = range(3)
"""The columns of `tokens`, which has a row for each place."""
READY, RIVALS = range(2)
"""The columns of `moves`, which is scratch space with a row for each move of a run."""


@kernel
def _forward(
    run: Array, weight: float, arcs: Array, spans: Array, tokens: Array, taken: Array, moves: Array
) -> int:
    """Count the exits taken, and note how many events each move waited for. Returns the events."""
    size, events = len(spans), 0
    for place in range(len(tokens)):
        tokens[place, ENTRY], tokens[place, BIRTH] = -1, 0
    for i in range(len(run)):
        if run[i] >= 2 * size:
            continue
        t, entry, birth = run[i] % size, -1, 0
        for arc in range(spans[t, INPUTS], spans[t, OUTPUTS]):
            place = arcs[arc, PLACE]
            entry, birth = tokens[place, ENTRY], max(birth, tokens[place, BIRTH])
            if entry >= 0 and arcs[arc, PORT] >= 0:
                taken[entry, arcs[arc, PORT]] += weight
        if run[i] >= size:
            moves[events, RIVALS] = 0
            events += 1
            for event in range(birth, events):
                moves[event, RIVALS] += 1
            birth = events
        moves[i, READY] = birth
        for arc in range(spans[t, OUTPUTS], spans[t, LAST]):
            place, port = arcs[arc, PLACE], arcs[arc, PORT]
            tokens[place, ENTRY], tokens[place, BIRTH] = port if port >= 0 else entry, birth
    return events


@kernel
def _backward(
    run: Array,
    events: int,
    weight: float,
    arcs: Array,
    spans: Array,
    tokens: Array,
    waited: Array,
    moves: Array,
) -> None:
    """Count the events between each token's birth and the first event that needs it."""
    size = len(spans)
    for place in range(len(tokens)):
        tokens[place, DEATH] = events
    for i in range(len(run) - 1, -1, -1):
        if run[i] >= 2 * size:
            continue
        t, death = run[i] % size, events
        for arc in range(spans[t, OUTPUTS], spans[t, LAST]):
            own = tokens[arcs[arc, PLACE], DEATH]
            death = min(death, own)
            if arcs[arc, PORT] >= 0:
                waited[arcs[arc, PORT]] += weight * (own - moves[i, READY])
        for arc in range(spans[t, INPUTS], spans[t, OUTPUTS]):
            tokens[arcs[arc, PLACE], DEATH] = moves[i, READY] - 1 if run[i] >= size else death


def _entries(sources: str) -> tuple[Any, ...]:
    def follow(
        steps: Array,
        starts: Array,
        weights: Array,
        arcs: Array,
        spans: Array,
        tokens: Array,
        taken: Array,
        waited: Array,
        moves: Array,
    ) -> float:
        """Fill `taken` and `waited` from the runs. Returns the bits for the order of events."""
        _ = sources
        bits = 0.0
        for i in range(len(weights)):
            run = steps[starts[i] : starts[i + 1]]
            events = _forward(run, weights[i], arcs, spans, tokens, taken, moves)
            _backward(run, events, weights[i], arcs, spans, tokens, waited, moves)
            for event in range(events):
                bits += weights[i] * log2(moves[event, RIVALS])
        return bits

    def choose(
        counts: Array,
        widths: Array,
        total: float,
        waited: float,
        floor: float,
        price: float,
        idle: float,
    ) -> float:
        _ = sources
        return choice(counts, widths, len(counts), total, waited, floor, price, idle)

    whole, real = types.int64, types.float64
    table, row = whole[:, ::1], real[::1]
    runs = types.int32[::1], whole[::1], row
    return (
        compiled(follow, *runs, table, table, table, real[:, ::1], row, table),
        compiled(choose, row, row, real, real, real, real, real),
    )


follow, choose = _entries(digest(Path(__file__).parent))
