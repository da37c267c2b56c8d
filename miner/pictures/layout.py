"""Where the nodes and edges of a directed graph go, from left to right."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from miner.pictures.graphviz import run_graphviz

Point = tuple[float, float]
Edge = tuple[str, str]

_MARGIN, _COLUMN_GAP, _ROW_GAP, _ARROW = 8, 26, 18, 7

# Graphviz's time grows faster than the number of points where an edge passes a column.
_FULL_EFFORT, _SOME_EFFORT = 1_500, 6_000


class Shape(NamedTuple):
    """The room that a node takes, in points."""

    width: float
    height: float
    round: bool = False


class Layout(NamedTuple):
    """A drawing's geometry in points, with y growing downwards.

    A route is the control points of a cubic Bézier spline, followed by the tip of its arrow.
    """

    width: float
    height: float
    centres: dict[str, Point]
    routes: dict[Edge, tuple[Point, ...]]


def arrange(shapes: Mapping[str, Shape], edges: Sequence[Edge]) -> Layout:
    """Lay out a graph in columns, beginning with its first node. No font has a say in it."""
    work = span(shapes, edges)
    if work > _SOME_EFFORT:
        return _by_barycentres(shapes, edges, columns(shapes, edges))
    return _by_graphviz(shapes, edges, hurry=work > _FULL_EFFORT)


def span(nodes: Iterable[str], edges: Sequence[Edge]) -> int:
    """How many columns the edges pass in all, which tells what a layout will cost."""
    column = columns(nodes, edges)
    return sum(abs(column[head] - column[tail]) for tail, head in edges)


def columns(nodes: Iterable[str], edges: Sequence[Edge]) -> dict[str, int]:
    """Each node's column, such that only edges that close a cycle point to the left."""
    before, after = defaultdict(list), defaultdict(list)
    for tail, head in edges:
        after[tail].append(head)
        before[head].append(tail)
    seen, finished, path = set[str](), [], [("", iter(nodes))]
    while path:
        node = next((n for n in path[-1][1] if n not in seen), None)
        if node is None:
            finished.append(path.pop()[0])
        else:
            seen.add(node)
            path.append((node, iter(after[node])))
    column: dict[str, int] = {}
    for node in reversed(finished[:-1]):
        column[node] = max((column[n] + 1 for n in before[node] if n in column), default=0)
    return column


def _by_graphviz(shapes: Mapping[str, Shape], edges: Sequence[Edge], hurry: bool) -> Layout:
    index = {node: i for i, node in enumerate(shapes)}
    lines = [
        f"rankdir=LR ranksep={_COLUMN_GAP / 72} nodesep={_ROW_GAP / 72}",
        "nslimit=1 nslimit1=1 mclimit=0.2" if hurry else "",
        f'node [label="" fixedsize=true] edge [arrowsize={_ARROW / 10}]',
    ]
    for i, (width, height, is_round) in enumerate(shapes.values()):
        form = "circle" if is_round else "box"
        lines.append(f"{i} [shape={form} width={width / 72:.4f} height={height / 72:.4f}]")
    for i, (tail, head) in enumerate(edges):
        lines.append(f"{index[tail]} -> {index[head]} [id={i}]")
    drawn = json.loads(run_graphviz("digraph {\n" + "\n".join(lines) + "\n}", "dot", "json0"))
    _, _, width, height = map(float, drawn["bb"].split(","))

    def point(text: str) -> Point:
        x, y = text.split(",")[-2:]
        return round(float(x) + _MARGIN, 1), round(height - float(y) + _MARGIN, 1)

    centres = {node: point(o["pos"]) for node, o in zip(shapes, drawn["objects"], strict=True)}
    splines = {int(edge["id"]): edge.get("pos", "").split() for edge in drawn.get("edges", ())}
    routes = {}
    for i, edge in enumerate(edges):
        points = [point(text) for text in splines[i]]
        routes[edge] = (*points[1:], points[0]) if points else _direct(edge, shapes, centres)
    return Layout(width + 2 * _MARGIN, height + 2 * _MARGIN, centres, routes)


def _by_barycentres(
    shapes: Mapping[str, Shape], edges: Sequence[Edge], column: Mapping[str, int]
) -> Layout:
    """One sweep that puts each node level with its predecessors. Edges may pass behind nodes."""
    stacks, before = defaultdict(list), defaultdict(list)
    for node in shapes:
        stacks[column[node]].append(node)
    for tail, head in edges:
        before[head].append(tail)
    x, y, left = {}, dict[str, float](), float(_MARGIN)
    for _, stack in sorted(stacks.items()):
        wish = {n: fmean([y[m] for m in before[n] if m in y] or [0]) for n in stack}
        stack.sort(key=wish.__getitem__)
        y[stack[0]] = wish[stack[0]]
        for above, node in pairwise(stack):
            room = (shapes[above].height + shapes[node].height) / 2 + _ROW_GAP
            y[node] = max(wish[node], y[above] + room)
        drift = fmean(y[n] - wish[n] for n in stack)
        width = max(shapes[n].width for n in stack)
        for node in stack:
            x[node], y[node] = left + width / 2, y[node] - drift
        left += width + 2 * _COLUMN_GAP
    top = min(y[n] - shapes[n].height / 2 for n in shapes) - _MARGIN
    bottom = max(y[n] + shapes[n].height / 2 for n in shapes) + _MARGIN
    centres = {n: (round(x[n], 1), round(y[n] - top, 1)) for n in shapes}
    routes = {edge: _direct(edge, shapes, centres) for edge in edges}
    return Layout(left - 2 * _COLUMN_GAP + _MARGIN, round(bottom - top, 1), centres, routes)


def _direct(
    edge: Edge, shapes: Mapping[str, Shape], centres: Mapping[str, Point]
) -> tuple[Point, ...]:
    """One curve between the sides that two nodes turn to each other."""
    (x0, y0), (x1, y1) = centres[edge[0]], centres[edge[1]]
    way = math.copysign(1, x1 - x0)
    x0 += way * shapes[edge[0]].width / 2
    x1 -= way * shapes[edge[1]].width / 2
    middle = (x0 + x1) / 2
    return (x0, y0), (middle, y0), (middle, y1), (x1 - way * _ARROW, y1), (x1, y1)
