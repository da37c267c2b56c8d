"""Which way through a graph is its main road, and how the other ways branch off it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from miner.pictures.layout import Edge, columns
from rulekit.conformance.move import Move
from rulekit.nets import Net


def weight(load: float, lit: bool) -> int:
    """How much a line matters in a layout, by its load from 0 to 1. The commonest case is `lit`."""
    return 1 + round(9 * load) + 6 * lit


def main_road(net: Net, run: Sequence[Move]) -> list[str]:
    """The nodes, from source to sink, of the way on which a run passes most activities."""
    trails = {net.source: [net.source]}
    met = {move.transition for move in run if move.kind == "sync" and move.transition}
    for t in (move.transition for move in run if move.transition is not None):
        trail = max((trails[p] for p in net.preset(t)), key=lambda way: len(met.intersection(way)))
        for place in net.postset(t):
            trails[place] = [*trail, t, place]
    return straightened(trails[net.sink], met)


def longest_road(nodes: Sequence[str], edges: Sequence[Edge], end: str) -> list[str]:
    """A path from the first node to the end that takes no shortcut."""
    column, road = columns(nodes, edges), [end]
    before = {head: tail for tail, head in reversed(edges) if column[tail] + 1 == column[head]}
    while road[-1] in before:
        road.append(before[road[-1]])
    return road[::-1]


def straightened(walk: Sequence[str], events: Collection[str]) -> list[str]:
    """The walk with each node once. Where it comes back to a node, what lay between is cut out.

    A round with several `events` of which none comes again is no true loop, and stays. The road
    then has a gap: no edge leads from the end of that round to the next node.
    """
    last, road, at = {node: i for i, node in enumerate(walk)}, dict[str, None](), 0
    while at < len(walk):
        road[walk[at]], end = None, last[walk[at]]
        inside = {node for node in walk[at:end] if node in events}
        once = len(inside) > 1 and all(last[node] < end for node in inside)
        at = (at if once else end) + 1
    return list(road)


def detours(road: Sequence[str], edges: Sequence[Edge]) -> Iterator[list[str]]:
    """Paths that cover the other edges, each from a node met before to a node met before.

    Earlier edges are taken first. Every node must lie on a way from the road back to it.
    """
    leaving = defaultdict[str, list[tuple[int, str]]](list)
    for number, (tail, head) in enumerate(edges):
        leaving[tail].append((number, head))
    met, covered, waiting = set[str](), set[Edge](), list[int]()
    path = list(road)
    while True:
        for node in [node for node in path if node not in met]:
            met.add(node)
            for number, _ in leaving[node]:
                heappush(waiting, number)
        covered.update(pairwise(path))
        while waiting and edges[waiting[0]] in covered:
            heappop(waiting)
        if not waiting:
            return
        path, tried = list(edges[waiting[0]]), set()
        while path[-1] not in met:
            tried.add(path[-1])
            if onwards := [head for _, head in leaving[path[-1]] if head not in tried]:
                path.append(onwards[0])
            else:
                path.pop()
        yield path
