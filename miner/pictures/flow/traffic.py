"""What a picture says about each part of a net, before anything has a position."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from miner.flow import Flow
from miner.pictures.flow import palette
from miner.pictures.flow.palette import Tone
from miner.pictures.lanes.roads import main_road
from miner.pictures.layout import Edge
from rulekit.nets.structure import flow_order

_THINNEST, _THICKEST = 0.7, 5.0

_EASY_SIZE, _MOST_EMPHASIS = 40, 2.5
"""In a net of more nodes the commonest case is drawn larger, so that it can be read from afar."""


class Caption(NamedTuple):
    """The text in a node. Each part may be empty."""

    name: str
    passes: str
    fault: str


class Traffic:
    """The nodes and arcs of a workflow net, in an order that is the same for equal nets.

    The commonest case is `lit`, and its arcs come first, then the busiest. With `frequencies`,
    activities show those in place of how often the alignments pass them.
    """

    def __init__(self, flow: Flow, frequencies: Mapping[str, int] | None = None) -> None:
        self.flow, self.net, self.frequencies = flow, flow.net, frequencies
        net, run = flow.net, flow.alignment(0)
        self.road = main_road(net, run)
        self.nodes = {node: number for number, node in enumerate(flow_order(net))}
        arcs = [(node, head) for node in self.nodes for head in net.postset(node)]
        fired = {move.transition for move in run}
        self.lit: set[str | Edge] = {arc for arc in arcs if not fired.isdisjoint(arc)}
        self.lit |= {node for arc in arcs if arc in self.lit for node in arc}
        self.arcs = sorted(arcs, key=lambda arc: (arc not in self.lit, -self.count(arc)))
        self._most = max(map(self.count, arcs))
        self.events = defaultdict[str | None, list[int]](list)
        """For each transition, which events of the commonest case happen there."""
        for number, move in enumerate((m for m in run if m.kind in ("sync", "log")), 1):
            self.events[move.transition].append(number)
        # Where nearly every activity is lit, nothing is gained by making those larger.
        worth = 1.2 * math.sqrt(len(net.activities) / max(1, len(self.events)))
        self.emphasis = max(1, min(_MOST_EMPHASIS, worth, (len(self.nodes) / _EASY_SIZE) ** 0.6))

    def count(self, part: str | Edge) -> int:
        """How often cases pass a node or an arc."""
        if isinstance(part, str):
            return self.flow.passes[part]
        return self.flow.passes[part[0] if self.net.is_transition(part[0]) else part[1]]

    def faults(self, node: str) -> int:
        """How often an activity is skipped, or how many extra events happen in a place."""
        return self.flow.extra.get(node) or self.flow.skipped.get(node, 0)

    def load(self, arc: Edge) -> float:
        """From 0 to 1. The root keeps a way that a few cases take apart from one that none does."""
        return math.sqrt(self.count(arc) / self._most)

    def thickness(self, arc: Edge) -> float:
        return _THINNEST + (_THICKEST * self.emphasis - _THINNEST) * self.load(arc)

    def tone(self, part: str | Edge, lit: bool = True) -> Tone:
        if not lit or part not in self.lit:
            return palette.by_share(self.count(part) / self.flow.log.cases)
        missed = isinstance(part, str) and self.kind(part) == "activity" and part not in self.events
        return palette.MISSED if missed else palette.LIT

    def warning(self, node: str) -> Tone:
        return palette.deviation(self.faults(node) / self.flow.log.cases)

    def kind(self, node: str) -> str:
        """One of activity, silent, fork, place, source and sink. A fork splits or joins."""
        net = self.net
        if net.is_place(node):
            return {net.source: "source", net.sink: "sink"}.get(node, "place")
        if net.label(node) is not None:
            return "activity"
        return "silent" if len(net.preset(node)) == len(net.postset(node)) == 1 else "fork"

    def caption(self, node: str) -> Caption:
        """A silent step has a count only where it is one way of several."""
        net, passes, faults = self.net, f"{self.count(node):,}", self.faults(node)
        if net.is_place(node):
            return Caption("", passes * (node == net.source), f"+{faults:,}" * bool(faults))
        if (activity := net.label(node)) is None:
            return Caption("", passes * any(len(net.postset(p)) > 1 for p in net.preset(node)), "")
        if self.frequencies is not None:
            passes = f"{self.frequencies.get(activity, 0):,}×"
        return Caption(activity or " ", passes, f"{faults:,} skipped" * bool(faults))
