"""Right-angled connections, as BPMN diagrams have them.

Nodes stand in columns, with a channel between each two. An edge runs level along a lane of its
own. It gets to the lane, and from it, through the top or bottom of a node where that way is
clear, and otherwise along a track in the channel. Sets of rows are bit masks.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import count

from miner.pictures.layout import Edge, Point, Shape, arrange

_ROW, _TRACK, _CHANNEL, _AIR, _MARGIN = 10, 14, 40, 20, 40
_OUT, _IN = 1, -1

_End = tuple[str, int]
"""A node, and whether edges go out of it or into it."""


def right_angled(
    shapes: Mapping[str, Shape], edges: Sequence[Edge]
) -> tuple[dict[str, Point], dict[Edge, list[Point]]]:
    """Each node's centre and each edge's corners. No edge runs through a node."""
    grid = _Grid(shapes, edges)
    for edge in sorted(edges, key=grid.urgency):
        grid.connect(edge)
    return grid.geometry()


def _rows(a: int, b: int) -> int:
    return (2 << abs(a - b)) - 1 << min(a, b)


class _Grid:
    def __init__(self, shapes: Mapping[str, Shape], edges: Sequence[Edge]) -> None:
        self.shapes = shapes
        self.degree = Counter(end for a, b in edges for end in ((a, _OUT), (b, _IN)))
        roomy = {node: Shape(width, height + _AIR) for node, (width, height, _) in shapes.items()}
        _, _, centres, curves = arrange(roomy, edges, level=True)
        rank = {x: i for i, x in enumerate(sorted({x for x, _ in centres.values()}))}
        self.column = {node: rank[x] for node, (x, _) in centres.items()}
        headroom = 3 * len(edges)
        self.row = {node: round(y / _ROW) + headroom for node, (_, y) in centres.items()}
        self.wish = {e: round(c[len(c) // 2 - 1][1] / _ROW) + headroom for e, c in curves.items()}
        self.bodies, self.middles = defaultdict[int, int](int), defaultdict[int, int](int)
        for node, column in self.column.items():
            self.bodies[column] |= self._body(node)
            self.middles[column] |= 1 << self.row[node]
        self.taken = defaultdict[int, int](int)  # lanes in the channel to the right of a column
        self.lanes: dict[Edge, int] = {}
        self.uprights = defaultdict[int, dict[_End, int]](dict)
        self.ported = set[tuple[Edge, int]]()
        self.detours: dict[_End, int] = {}

    def urgency(self, edge: Edge) -> tuple[bool, bool, int]:
        tail, head = edge
        span = self.column[head] - self.column[tail]
        return span <= 0, self.row[tail] != self.row[head], abs(span)

    def connect(self, edge: Edge) -> None:
        tail, head = edge
        first, last = self.column[tail], self.column[head]
        forward = first < last
        if forward:
            passed, channels = range(first + 1, last), range(first, last)
            blocked = self.middles[first] ^ 1 << self.row[tail]
            blocked |= self.middles[last] ^ 1 << self.row[head]
        else:
            passed, channels = range(last, first + 1), range(last - 1, first + 1)
            blocked = self.middles[last - 1] | self.middles[first + 1]
        for column in passed:
            blocked |= self.bodies[column]
        for channel in channels:
            blocked |= self.taken[channel]
        near, far = (tail, head) if self.degree[tail, _OUT] == 1 else (head, tail)
        lane = next((self.row[n] for n in (near, far) if not blocked >> self.row[n] & 1), None)
        if lane is None:
            blocked |= self._body(tail) | self._body(head)
            rows = (self.wish[edge] + way * step for step in count() for way in (1, -1))
            lane = next(row for row in rows if not blocked >> row & 1)
        self.lanes[edge] = lane
        for channel in channels:
            self.taken[channel] |= _rows(lane - 1, lane + 1)
        for end in (tail, _OUT), (head, _IN):
            if lane == self.row[end[0]]:
                continue
            if (self.degree[end] > 1 or not forward) and self._claim_port(end, lane):
                self.ported.add((edge, end[1]))
            else:
                self.detours[end] = self.detours.get(end, 0) | _rows(self.row[end[0]], lane)

    def geometry(self) -> tuple[dict[str, Point], dict[Edge, list[Point]]]:
        x, tracks = self._abscissae()
        rows = [*self.lanes.values(), *(self.row[n] - self._reach(n) for n in self.row)]
        top = min(rows) * _ROW - _MARGIN
        centres = {n: (x[self.column[n]], self.row[n] * _ROW - top) for n in self.shapes}

        def corners(edge: Edge, node: str, way: int) -> list[Point]:
            (across, down), lane = centres[node], self.lanes[edge] * _ROW - top
            width, height, _ = self.shapes[node]
            if (edge, way) in self.ported:
                return [(across, down + height / (2 if lane > down else -2)), (across, lane)]
            side = (across + way * width / 2, down)
            if lane == down:
                return [side]
            return [side, (tracks[node, way], down), (tracks[node, way], lane)]

        routes = {e: corners(e, e[0], _OUT) + corners(e, e[1], _IN)[::-1] for e in self.lanes}
        return dict(centres), routes

    def _reach(self, node: str) -> int:
        return int(self.shapes[node].height / 2 // _ROW) + 1

    def _body(self, node: str) -> int:
        return _rows(self.row[node] - self._reach(node), self.row[node] + self._reach(node))

    def _claim_port(self, end: _End, lane: int) -> bool:
        """Take the way from a node's top or bottom to the lane, if it is clear."""
        node, column = end[0], self.column[end[0]]
        way = _rows(self.row[node], lane) & ~self._body(node)
        others = [rows for owner, rows in self.uprights[column].items() if owner != end]
        if not way or any(way & rows for rows in (self.bodies[column], *others)):
            return False
        self.uprights[column][end] = self.uprights[column].get(end, 0) | way
        return True

    def _abscissae(self) -> tuple[list[float], dict[_End, float]]:
        """Where the columns and the tracks stand, with each channel as wide as its tracks need."""
        widths = defaultdict[int, float](float)
        for node, column in self.column.items():
            widths[column] = max(widths[column], self.shapes[node].width)
        beside = defaultdict[tuple[int, int], list[int]](list)
        numbers = {}
        for (node, way), rows in self.detours.items():
            used = beside[self.column[node], way]
            number = next((i for i, other in enumerate(used) if not other & rows), len(used))
            used += [0] * (number == len(used))
            used[number] |= rows | rows << 1 | rows >> 1
            numbers[node, way] = number
        x, left = [], float(_MARGIN)
        for column in range(len(widths)):
            left += _TRACK * len(beside[column, _IN])
            x.append(left + widths[column] / 2)
            left += widths[column] + _TRACK * len(beside[column, _OUT]) + _CHANNEL
        tracks = {}
        for (node, way), number in numbers.items():
            column = self.column[node]
            tracks[node, way] = x[column] + way * (widths[column] / 2 + _AIR + _TRACK * number)
        return x, tracks
