"""Which way through a graph is its main road, and how the other ways branch off it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from miner.pictures.layout import Edge, columns
from rulekit.conformance.move import Move
from rulekit.nets import Net


def weight(load: float, lit: bool) -> int:
    """How much a line matters in a layout, by its load from 0 to 1. The commonest case is `lit`."""
    return 1 + round(9 * load) + 6 * lit


def main_road(net: Net, run: Sequence[Move]) -> list[str]:
    """The path from source to sink on which a run passes most activities, less its loops."""
    trails = {net.source: [net.source]}
    met = {move.transition for move in run if move.kind == "sync"}
    for t in (move.transition for move in run if move.transition is not None):
        trail = max((trails[p] for p in net.preset(t)), key=lambda way: len(met.intersection(way)))
        for place in net.postset(t):
            trails[place] = without_loops([*trail, t, place])
    return trails[net.sink]


def longest_road(nodes: Sequence[str], edges: Sequence[Edge], end: str) -> list[str]:
    """A path from the first node to the end that takes no shortcut."""
    column, road = columns(nodes, edges), [end]
    before = {head: tail for tail, head in reversed(edges) if column[tail] + 1 == column[head]}
    while road[-1] in before:
        road.append(before[road[-1]])
    return road[::-1]


def without_loops(walk: Sequence[str]) -> list[str]:
    """The walk as a path. Where it comes back to a node, what lay between is cut out."""
    last, path, at = {node: i for i, node in enumerate(walk)}, [], 0
    while at < len(walk):
        path.append(walk[at])
        at = last[walk[at]] + 1
    return path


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
