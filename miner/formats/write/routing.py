"""Right-angled connections, as BPMN diagrams have them."""

from collections.abc import Mapping, Sequence

from rulekit.nets.layout import Edge, Point, Shape, arrange


def right_angled(
    shapes: Mapping[str, Shape], edges: Sequence[Edge]
) -> tuple[dict[str, Point], dict[Edge, list[Point]]]:
    """Each node's centre and each edge's corners."""
    layout = arrange(shapes, edges)
    routes = {}
    for edge, ((x0, y0), *_, (x1, y1)) in layout.routes.items():
        routes[edge] = [(x0, y0), ((x0 + x1) / 2, y0), ((x0 + x1) / 2, y1), (x1, y1)]
    return layout.centres, routes
