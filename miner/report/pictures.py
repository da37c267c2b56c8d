"""Nets as the page draws them: whole, or cut down to the part that a step changed."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from miner.pictures.drawing import sketch
from miner.pictures.layout import Edge
from rulekit.nets import Net
from rulekit.nets.structure import reach

_Part = str | Edge


class Gallery:
    """The report's pictures, each laid out and stored once however many steps show it."""

    def __init__(self) -> None:
        self.pictures: list[dict[str, Any]] = []
        self._known: dict[tuple[Net, frozenset[str], bool], tuple[int, list[_Part]]] = {}

    def view(
        self,
        net: Net,
        shown: Sequence[str],
        frequencies: Mapping[str, int] | None = None,
        **highlights: Collection[_Part],
    ) -> dict[str, Any]:
        """A picture of the shown nodes, with its focus on the first.

        The focus and the highlights are numbers, which count the nodes and then the arcs.
        """
        key = (net, frozenset(shown), frequencies is None)
        if key not in self._known:
            order, picture = _picture(net, key[1], frequencies)
            self._known[key] = len(self.pictures), order
            self.pictures.append(picture)
        number, order = self._known[key]
        found = {k: [i for i, n in enumerate(order) if n in v] for k, v in highlights.items()}
        return {"picture": number, "focus": order.index(shown[0]), "highlights": found}


def only_in(net: Net, other: Net) -> set[_Part]:
    """The nodes and arcs that the other net lacks."""
    nodes, theirs = _own_nodes(net, other), set(other.arcs)
    return {*nodes, *(arc for arc in net.arcs if arc not in theirs or nodes.intersection(arc))}


def nearest_change(net: Net, other: Net) -> list[str]:
    """The nodes of a net, from where it differs from the other outwards."""
    arcs = sorted(set(net.arcs).symmetric_difference(other.arcs))
    touched = [n for arc in arcs for n in arc if net.is_place(n) or net.is_transition(n)]
    own = sorted(_own_nodes(net, other), key=lambda n: (net.is_place(n) or not net.label(n), n))
    # Each comes with some neighbours, or the excerpt of a large change would be loose nodes.
    seeds = [m for n in own + touched for m in (n, *net.preset(n)[:2], *net.postset(n)[:2])]
    return list(reach(seeds or [net.source], lambda node: _neighbours(net, node)))


def _own_nodes(net: Net, other: Net) -> set[str]:
    """Names are used again, so a node is the same only if it also keeps a neighbour."""

    def has_twin(node: str) -> bool:
        if net.is_place(node):
            alike = other.is_place(node)
        else:
            alike = other.is_transition(node) and net.label(node) == other.label(node)
        return alike and not set(_neighbours(net, node)).isdisjoint(_neighbours(other, node))

    return {node for node in net.nodes if not has_twin(node)}


def _neighbours(net: Net, node: str) -> tuple[str, ...]:
    return net.preset(node) + net.postset(node)


def _picture(
    net: Net, shown: frozenset[str], frequencies: Mapping[str, int] | None
) -> tuple[list[_Part], dict[str, Any]]:
    plan = sketch(net, only=shown, frequencies=frequencies)
    width, height, centres, routes = plan.layout()
    nodes = []
    for node, shape in plan.shapes.items():
        kinds = {
            "place": shape.round,
            "silent": not shape.round and net.label(node) is None,
            "source": node == net.source,
            "sink": node == net.sink,
            "cut": not shown.issuperset(_neighbours(net, node)),
        }
        box = map(round, (*centres[node], shape.width, shape.height))
        nodes.append([" ".join(k for k in kinds if kinds[k]), *box, *plan.captions[node]])
    arcs = [[round(value) for point in route for value in point] for route in routes.values()]
    size = {"width": round(width), "height": round(height), "total": len(net.nodes)}
    return [*plan.shapes, *routes], {**size, "nodes": nodes, "arcs": arcs}
