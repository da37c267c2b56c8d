"""Names for a net's nodes that follow from its structure alone."""

from itertools import pairwise
from typing import Any

from rulekit import Net


def numbered(net: Net) -> Net:
    """The net with its nodes numbered by their surroundings. A peer's own names are random."""
    depth, queue = {net.source: 0}, [net.source]
    for node in queue:
        new = [after for after in net.postset(node) if after not in depth]
        depth |= dict.fromkeys(new, depth[node] + 1)
        queue += new
    kinds = {t: repr(net.label(t)) for t in net.transitions}
    rank = _refined(net, {n: (depth.get(n, len(depth)), kinds.get(n, "")) for n in net.nodes})
    while len(set(rank.values())) < len(rank):
        # Nodes that their surroundings do not tell apart are alike, so any of them can go first.
        order = sorted(rank, key=rank.__getitem__)
        first = next(a for a, b in pairwise(order) if rank[a] == rank[b])
        rank = _refined(net, {node: (rank[node], node != first) for node in rank})
    name = {node: f"{'t' if node in kinds else 'p'}{rank[node]}" for node in rank}
    wiring = {
        name[t]: (net.label(t), [name[p] for p in net.preset(t)], [name[p] for p in net.postset(t)])
        for t in sorted(kinds, key=rank.__getitem__)
    }
    return Net(wiring, name[net.source], name[net.sink], [name[p] for p in net.places])


def _refined(net: Net, keys: dict[str, Any]) -> dict[str, int]:
    """The nodes' ranks by their keys, then by their neighbours' ranks, until that tells no more."""
    known = 0
    while True:
        number = {key: n for n, key in enumerate(sorted(set(keys.values())))}
        rank = {node: number[key] for node, key in keys.items()}
        if len(number) == known:
            return rank
        known = len(number)
        keys = {
            node: (
                own,
                *(
                    tuple(sorted(map(rank.__getitem__, near(node))))
                    for near in (net.preset, net.postset)
                ),
            )
            for node, own in rank.items()
        }
