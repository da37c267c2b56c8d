"""An optimal alignment of one trace, as moves."""

from collections.abc import Sequence

from rulekit.conformance.encoding import Encoding
from rulekit.conformance.kernels import entry
from rulekit.conformance.kernels.sparse import LOG_MOVE
from rulekit.conformance.loader import LOADER
from rulekit.conformance.move import Move
from rulekit.logs import Log
from rulekit.nets import Net


def moves(net: Net, trace: Sequence[str]) -> tuple[Move, ...]:
    encoding = Encoding(Log([trace]))
    with LOADER as space:
        LOADER.load(encoding, net)
        _, last = entry.align(space, encoding.events, 0, len(trace) + 1)
    back, via, keys = space["back"][0], space["via"][0], space["nodes"]["words"][0]
    found, node = [], back[last]  # the last move is the stop
    while (before := back[node]) >= 0:
        done = int(keys[before]) & 0xFFFFFFFF
        if via[node] == LOG_MOVE:
            found.append(Move("log", trace[done], None))
        else:
            t = net.transitions[via[node]]
            synchronous = int(keys[node]) & 0xFFFFFFFF > done
            kind = "sync" if synchronous else "silent" if net.label(t) is None else "model"
            found.append(Move(kind, net.label(t), t))
        node = before
    return tuple(reversed(found))
