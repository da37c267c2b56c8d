"""A layout like a railway's: a straight road, and a straight lane beside it for each detour.

Graphviz cannot be told which way matters most, and bends long edges round every node.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from miner.pictures.lanes.yard import Line, Spacing, Yard
from miner.pictures.layout import Edge, Point, Shape

__all__ = ["Lanes", "Line", "Spacing", "in_lanes"]


class Lanes(NamedTuple):
    """A drawing's geometry in points, with y growing downwards. Each edge has right angles."""

    width: float
    height: float
    centres: dict[str, Point]
    corners: dict[Edge, list[Point]]


def in_lanes(
    shapes: Mapping[str, Shape],
    lines: Mapping[Edge, Line],
    road: Sequence[str],
    spacing: Spacing,
    down: bool = False,
) -> Lanes:
    """Lay out a graph in which each node is on a way from the road back to it.

    Earlier lines get the better lanes. No line runs through a node, and two lines share a stretch
    only if they share an end. The road may have gaps, where no edge joins one node to the next.
    """
    if not down:
        shapes = {node: Shape(shape.height, shape.width) for node, shape in shapes.items()}
    yard = Yard(shapes, lines, road, spacing)
    xs = yard.abscissae(ys := yard.ordinates())
    yard.separate(xs, ys)
    ys = yard.ordinates()
    left = min(x for _, x in yard.edges(xs)) - spacing.margin
    width = max(x for _, x in yard.edges(xs)) + spacing.margin - left
    top = min(y - yard.half(stop)[1] for stop, y in ys.items()) - spacing.margin
    height = max(y + yard.half(stop)[1] for stop, y in ys.items()) + spacing.margin - top

    def placed(point: Point) -> Point:
        x, y = point[0] - left, point[1] - top
        return (x, y) if down else (y, x)

    centres = {node: placed(yard.centre(node, xs, ys)) for node in shapes}
    corners = {edge: list(map(placed, route)) for edge, route in yard.routes(xs, ys)}
    return Lanes(*((width, height) if down else (height, width)), centres, corners)
