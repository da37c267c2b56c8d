"""Walks over the directly-follows graph: heavier edge first, then by frequency, then by name."""

from collections import Counter

import attrs

from rulekit import Log
from strategies.parameters import switch


def _neighbours(log: Log, from_start: bool) -> dict[str | None, list[str]]:
    """Each activity's neighbours in the order of the walk. Under None: where it begins."""
    edges: dict[str | None, Counter[str]] = {a: Counter() for a in log.activities}
    edges[None] = log.starts if from_start else log.ends
    for (a, b), count in log.follows.items():
        edges[a if from_start else b][b if from_start else a] = count

    def ranked(weight: Counter[str]) -> list[str]:
        return sorted(weight, key=lambda a: (-weight[a], -log.frequency[a], a))

    return {node: ranked(weight) for node, weight in edges.items()}


@attrs.frozen
class BreadthFirst:
    """Breadth first, back from the end activities or on from the start activities."""

    from_start: bool = switch(False)

    def order(self, log: Log) -> list[str]:
        neighbours = _neighbours(log, self.from_start)
        order = neighbours[None]
        for activity in order:
            order += [a for a in neighbours[activity] if a not in order]
        return order


@attrs.frozen
class DepthFirst:
    """Depth first, back from the end activities or on from the start activities."""

    from_start: bool = switch(False)

    def order(self, log: Log) -> list[str]:
        neighbours = _neighbours(log, self.from_start)
        order: dict[str, None] = {}
        stack = neighbours[None][::-1]
        while stack:
            if (activity := stack.pop()) not in order:
                order[activity] = None
                stack += neighbours[activity][::-1]
        return list(order)
