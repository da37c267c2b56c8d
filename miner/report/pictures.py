"""Nets as the page draws them: whole, or cut down to the part that a step changed."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from miner.pictures.drawing import sketch
from miner.pictures.layout import Edge, arrange, span
from rulekit.nets import Net
from rulekit.nets.structure import reach

_Part = str | Edge


class Superposition:
    """Two nets as one graph, so that what they share has one place in a picture of either.

    The earlier net's nodes keep their names. `nodes` go from where the nets differ outwards.
    """

    def __init__(
        self, before: Net, after: Net, frequencies: Mapping[str, int] | None = None
    ) -> None:
        own, taken = _own_nodes(after, before), {*before.nodes, *after.nodes}
        names = {node: node for node in after.nodes}
        for node in sorted(own.intersection(before.nodes)):
            while names[node] in taken:
                names[node] += "'"
            taken.add(names[node])
        old, new = (sketch(net, frequencies=frequencies) for net in (before, after))
        self.shapes = {names[node]: shape for node, shape in new.shapes.items()} | old.shapes
        self.captions = {names[node]: lines for node, lines in new.captions.items()} | old.captions
        self.ends = {before.source: "source", before.sink: "sink"}
        self.ends |= {names[after.source]: "source", names[after.sink]: "sink"}
        arcs = [(names[tail], names[head]) for tail, head in new.arcs]
        self.arcs = list(dict.fromkeys([*arcs, *old.arcs]))
        earlier: set[_Part] = {*old.shapes, *old.arcs}
        later: set[_Part] = {*names.values(), *arcs}
        self.gone, self.new = earlier - later, later - earlier
        self.neighbours: dict[str, list[str]] = {node: [] for node in self.shapes}
        for tail, head in self.arcs:
            self.neighbours[tail].append(head)
            self.neighbours[head].append(tail)
        self.nodes = list(dict.fromkeys([*self._outwards(), *self.shapes]))

    def span(self) -> int:
        return span(self.shapes, self.arcs)

    def _outwards(self) -> list[str]:
        changed = self.gone | self.new
        own = [node for node in self.shapes if node in changed]
        touched = [node for arc in self.arcs if arc in changed for node in arc]
        named = sorted([*own, *touched], key=lambda node: not self.captions[node])
        # Each comes with some neighbours, or the excerpt of a large change would be loose nodes.
        seeds = [near for node in named for near in (node, *self.neighbours[node][:4])]
        return list(reach(seeds or list(self.shapes)[:1], self.neighbours.__getitem__))


class Gallery:
    """The report's plain pictures."""

    def __init__(self) -> None:
        self.pictures: list[dict[str, Any]] = []
        self._whole: dict[Net, tuple[int, list[_Part]]] = {}

    def view(
        self, graph: Superposition, shown: Sequence[str], **highlights: Collection[_Part]
    ) -> dict[str, Any]:
        """A picture of the shown nodes, with its focus on the first.

        The focus and the highlights are numbers, which count the nodes and then the arcs.
        """
        return _view(*self._add(graph, shown), shown[0], highlights)

    def whole(
        self, net: Net, frequencies: Mapping[str, int], marked: Collection[str]
    ) -> dict[str, Any]:
        """A view of one net, which is laid out and stored once whatever is marked."""
        if net not in self._whole:
            graph = Superposition(net, net, frequencies)
            self._whole[net] = self._add(graph, graph.nodes)
        return _view(*self._whole[net], net.source, {"new": marked})

    def _add(self, graph: Superposition, shown: Sequence[str]) -> tuple[int, list[_Part]]:
        among = set(shown)
        shapes = {node: shape for node, shape in graph.shapes.items() if node in among}
        width, height, centres, routes = arrange(shapes, [*filter(among.issuperset, graph.arcs)])
        nodes = []
        for node, shape in shapes.items():
            form = "place" if shape.round else "silent" * (not graph.captions[node])
            cut = not among.issuperset(graph.neighbours[node])
            kinds = form, graph.ends.get(node), "cut" * cut
            box = map(round, (*centres[node], shape.width, shape.height))
            nodes.append([" ".join(filter(None, kinds)), *box, *graph.captions[node]])
        arcs = [[round(value) for point in route for value in point] for route in routes.values()]
        size = {"width": round(width), "height": round(height), "whole": shapes == graph.shapes}
        self.pictures.append({**size, "nodes": nodes, "arcs": arcs})
        return len(self.pictures) - 1, [*shapes, *routes]


def _view(
    number: int, order: list[_Part], focus: str, highlights: Mapping[str, Collection[_Part]]
) -> dict[str, Any]:
    found = {k: [i for i, part in enumerate(order) if part in v] for k, v in highlights.items()}
    return {"picture": number, "focus": order.index(focus), "highlights": found}


def _own_nodes(net: Net, other: Net) -> set[str]:
    """Names are used again, so a place or silent step is the same only if it keeps a neighbour."""

    def has_twin(node: str) -> bool:
        if net.is_place(node):
            alike = other.is_place(node)
        else:
            alike = other.is_transition(node) and net.label(node) == other.label(node)
            if net.label(node) is not None:
                return alike
        near = [{*own.preset(node), *own.postset(node)} for own in (net, other) if alike]
        return alike and (near[0] == near[1] or not near[0].isdisjoint(near[1]))

    return {node for node in net.nodes if not has_twin(node)}
