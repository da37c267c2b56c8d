"""Optimal alignments, as moves."""

from collections.abc import Sequence

import numba
import numpy as np

from rulekit.conformance.encoding import Encoding
from rulekit.conformance.flow import Flow
from rulekit.conformance.kernels import entry
from rulekit.conformance.kernels.caching import compiled
from rulekit.conformance.kernels.sparse import LOG_MOVE
from rulekit.conformance.kernels.workspace import MAX_STATES, Array
from rulekit.conformance.loader import LOADER
from rulekit.conformance.move import Move
from rulekit.errors import InputError, LimitError
from rulekit.logs import Log
from rulekit.nets import Net, check_workflow

ALLOWANCE = 20_000_000_000
"""The ticks that a log's flow may take."""


def flow_of(net: Net, log: Log) -> Flow:
    """How the log's cases pass through a safe workflow net."""
    if fault := check_workflow(net):
        raise InputError(f"Only a workflow net has a flow, but {fault}.")
    if not log.cases:
        raise InputError("A log without cases has no flow.")
    return align_log(net, log, ALLOWANCE)


def moves(net: Net, trace: Sequence[str]) -> tuple[Move, ...]:
    return align_log(net, Log([trace])).alignment(0)


def align_log(net: Net, log: Log, allowance: int | None = None) -> Flow:
    """An optimal alignment for each variant. Raises `LimitError` past the allowance of work.

    Which of several optimal ones a trace gets depends on that trace and the net alone, and is the
    same for equal nets.
    """
    ordered = Net(dict(sorted(net.wiring.items())), net.source, net.sink)
    encoding = Encoding(log)
    labelled = [(ordered.label(t), t) for t in ordered.transitions]
    table = [Move("silent" if a is None else "model", a, t) for a, t in labelled]
    table += [Move("sync", a, t) for a, t in labelled]
    table += [Move("log", a, None) for a in encoding.labels]
    runs = _runs(ordered, encoding, allowance)
    # The encoding has the variants by trace, and the log has them by count.
    by_trace = sorted(range(len(runs)), key=log.variants.__getitem__)
    return Flow(net, log, table, [runs[i] for i in np.argsort(by_trace).tolist()])


def _runs(net: Net, encoding: Encoding, allowance: int | None) -> list[Array]:
    """For each encoded variant, the numbers of its moves."""
    spans, events = encoding.variants[["start", "length"]].tolist(), encoding.events
    labels, scratch = events["label"].astype(np.int64), np.empty(MAX_STATES, np.int32)
    runs, spent, size = list[Array](), 0, len(net.transitions)
    while len(runs) < len(spans):
        done = len(runs)
        try:
            with LOADER as space:
                LOADER.load(encoding, net, allowance and max(allowance - spent, 1))
                tree = space["back"][0], space["via"][0], space["nodes"]["words"][0].view(np.int64)
                for start, length in spans[done:]:
                    _, last = entry.align(space, events, start, length)
                    first = _trace_back(*tree, last, labels, start, size, scratch)
                    runs.append(scratch[first:].copy())
        except LimitError:
            if len(runs) == done:
                raise
            spent += LOADER.work  # the markings of earlier traces may be what took up the room
    return runs


def _walk_back(
    back: Array, via: Array, keys: Array, last: int, labels: Array, start: int, size: int, to: Array
) -> int:
    """Write the moves that lead to a node at the end of `to`, and say where they begin.

    Of `size` transitions, t alone is move t and t with an event is move `size + t`. An event alone
    is move `2 * size` plus its label.
    """
    at, node = len(to), back[last]  # the last move is the stop
    while back[node] >= 0:
        done = keys[back[node]] & 0xFFFFFFFF
        at -= 1
        if via[node] == LOG_MOVE:
            to[at] = 2 * size + labels[start + done]
        else:
            to[at] = via[node] + size * ((keys[node] & 0xFFFFFFFF) - done)
        node = back[node]
    return at


_SHORTS, _LONGS, _LONG = numba.int32[::1], numba.int64[::1], numba.int64
_trace_back = compiled(_walk_back, _SHORTS, _SHORTS, _LONGS, _LONG, _LONGS, _LONG, _LONG, _SHORTS)
