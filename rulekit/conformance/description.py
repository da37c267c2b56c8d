"""Description length: the bits that it takes to write down a net, and a log by means of it."""

from collections import Counter

import numpy as np

from rulekit.conformance.flow import Flow
from rulekit.conformance.kernels import tokens
from rulekit.conformance.kernels.workspace import Array
from rulekit.conformance.prices import Prices, deviation_bits
from rulekit.nets import Net
from rulekit.nets.routing import Routing, bits


def bits_of(flow: Flow, prices: Prices) -> float:
    """The code length per case, the net's share included, under a log's alignments."""
    log, table = flow.log, Routing(flow.net.framed())
    scale = min(1.0, prices.cases / log.cases)
    weights = np.array([count * scale for _, count in log.variants])
    names, steps, starts = _framed_runs(flow, table.net)
    arcs, spans = _arcs(table, names)
    lengths, size = np.diff(starts), len(names)
    taken, waited = np.zeros((len(table.entries), len(table.exits))), np.zeros(len(table.entries))
    places, moves = np.empty((len(table.net.places), 3), int), np.empty((lengths.max(), 2), int)
    order = tokens.follow(steps, starts, weights, arcs, spans, places, taken, waited, moves)

    made = np.bincount(steps, np.repeat(weights, lengths), 2 * size + 1)
    fired = dict(zip(names, made[:size] + made[size : 2 * size], strict=True))
    widths = np.array([_width(table.net, name) for name in table.exits], float)
    options = [list(bits(row)) for row in table.rows]
    choices = [(taken[i, own], widths[own], waited[i]) for i, own in enumerate(options)]
    for cluster in table.net.clusters:
        counts = np.array([fired[t] for t in cluster.transitions if _joins(table, t)])
        choices.append((counts, np.ones(len(counts)), 0.0))
    choosing = sum(
        tokens.choose(counts, wide, counts.sum(), wait, prices.floor, prices.option, prices.idle)
        for counts, wide, wait in choices
        if len(counts) > 1
    )
    visible = [table.net.label(t) is not None for t in names]
    synchronous, model, extra = made[size : 2 * size].sum(), made[:size][visible].sum(), made[-1]
    deviating = deviation_bits(synchronous, model, extra, len(log.activities))
    total = _net_bits(table, prices) + choosing + prices.order * order + deviating
    return float(total / (log.cases * scale))


def _net_bits(table: Routing, prices: Prices) -> float:
    """Activities in a row are free. Each further way costs a branching, and a parallel one two."""
    net = table.net
    ways = len(net.arcs) - len(net.nodes) + 2
    parallel = (len(net.arcs) - 2 * len(net.wiring)) / 2
    labels = Counter(label for label, _, _ in net.wiring.values() if label is not None)
    return (
        prices.branching * (ways + parallel)
        + prices.silent * (len(net.wiring) - len(table.core))
        + prices.duplicate * (labels.total() - len(labels))
    )


def _width(net: Net, exit: str) -> int:
    """The visible transitions that an exit offers: its own, or those behind a silent split."""
    if not net.is_transition(exit):
        return 1
    reached, marked = [exit], set[str]()
    for t in reached:
        for place in set(net.postset(t) if net.label(t) is None else ()) - marked:
            marked.add(place)
            enabled = [u for u in net.postset(place) if marked.issuperset(net.preset(u))]
            reached += [u for u in enabled if u != exit]
    return max(1, sum([net.label(t) is not None for t in reached]))


def _joins(table: Routing, t: str) -> bool:
    return len(table.net.preset(t)) > 1


def _framed_runs(flow: Flow, framed: Net) -> tuple[list[str], Array, Array]:
    """The transitions, and all runs in a row from where each starts, with those of the frame.

    Of n transitions, t alone is move t, t with an event is n + t, and an event alone is 2n.
    """
    names = sorted(framed.transitions)
    number, size = {t: i for i, t in enumerate(names)}, len(names)
    renamed = np.array(
        [
            2 * size if move.transition is None else number[move.transition] + size * synchronous
            for move in flow.moves
            for synchronous in [move.kind == "sync"]
        ],
        np.int32,
    )
    steps = renamed[np.concatenate(flow.runs)]
    starts = np.cumsum([0, *map(len, flow.runs)])
    for t, at in ((framed.start, slice(None, -1)), (framed.end, slice(1, None))):
        if not flow.net.is_transition(t):
            steps, starts = np.insert(steps, starts[at], number[t]), starts + np.arange(len(starts))
    return names, steps, starts


def _arcs(table: Routing, names: list[str]) -> tuple[Array, Array]:
    """The net as the kernels of `tokens` read it."""
    net, arcs, spans = table.net, list[tuple[int, int]](), []
    place = {p: i for i, p in enumerate(net.places)}
    for t in names:
        first = len(arcs)
        for p in net.preset(t):
            arcs.append((place[p], table.exit_number.get(p if _joins(table, t) else t, -1)))
        middle = len(arcs)
        arcs += [(place[p], table.entry_number.get((t, p), -1)) for p in net.postset(t)]
        spans.append((first, middle, len(arcs)))
    return np.array(arcs), np.array(spans)
