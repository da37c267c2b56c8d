"""Where lanes and the nodes on them go, for a road that runs downwards.

A detour leaves a line just after a node and joins one just before a node, at junctions, from which
level ties lead to its lane. Lanes that lead back run upwards.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from miner.pictures.lanes.crossings import Span, side_by_side
from miner.pictures.lanes.roads import detours
from miner.pictures.layout import Edge, Point, Shape

_IN, _BODY, _OUT = -1, 0, 1

_CELL = 2  # the grain of the tables that say which room is taken

_Stop = tuple[str, int]
"""A node's body, or the junction before or after it."""


class Line(NamedTuple):
    """How much it matters that an edge is short and uncrossed, and the length of its arrowhead."""

    weight: int
    arrow: float


class Spacing(NamedTuple):
    """The room in a drawing, in points."""

    gap: float
    """The least length of a line, and the room between things that stand above each other."""
    air: float
    """What each node and lane keeps free on either side."""
    margin: float
    junctions: bool = True
    """Without junctions, ties start at a node's side. Then no node may both split and join."""


class _Lane(NamedTuple):
    path: Sequence[str]
    up: bool
    stops: list[_Stop]
    """From top to bottom. A detour's first and last lie on other lanes."""


class Yard:
    """The lanes, and what must stay above what."""

    def __init__(
        self,
        shapes: Mapping[str, Shape],
        lines: Mapping[Edge, Line],
        road: Sequence[str],
        spacing: Spacing,
    ) -> None:
        self.shapes, self.lines, self.spacing = shapes, lines, spacing
        self.arrow = defaultdict[str, float](float)
        for (_, head), line in lines.items():
            self.arrow[head] = max(self.arrow[head], line.arrow)
        self.above = defaultdict[_Stop, dict[_Stop, float]](dict)
        self.below = defaultdict[_Stop, dict[_Stop, float]](dict)
        self.lanes: list[_Lane] = []
        self.home: dict[str, int] = {}
        paths = list(detours(road, list(lines)))
        self.junctions = {end for path in paths for end in self._ends(path)}
        self._add(road, self._stops(road), up=False)
        for path in paths:
            first, last = self._ends(path)
            up = self._is_above(last, first)
            stops = [first, *self._stops(path[1:-1]), last]
            self._add(path, stops[::-1] if up else stops, up)

    def half(self, stop: _Stop) -> Point:
        """Half the width and half the height."""
        width, height, _ = self.shapes[stop[0]]
        return (0, 0) if stop[1] else (width / 2, height / 2)

    def edges(self, xs: Sequence[float]) -> Iterator[tuple[_Stop, float]]:
        """Each stop with its left and its right edge, on each lane that it is on."""
        for number, lane in enumerate(self.lanes):
            for stop in lane.stops:
                half = self.half(stop)[0] if self.home[stop[0]] == number else 0
                yield from ((stop, xs[number] - half), (stop, xs[number] + half))

    def ordinates(self) -> dict[_Stop, float]:
        """Each node as soon after its lane's start as may be, and each junction near its node."""
        order, ys = list(TopologicalSorter(self.above).static_order()), dict[_Stop, float]()

        def rise(stop: _Stop) -> None:
            ys[stop] = max((ys[other] + gap for other, gap in self.above[stop].items()), default=0)

        for stop in order:
            rise(stop)
        for stop in reversed(order):
            if self._is_up(stop[0]) or stop[1] == _IN:
                ys[stop] = min(ys[other] - gap for other, gap in self.below[stop].items())
        for stop in order:
            if stop[1] == _IN and self._is_up(stop[0]):
                rise(stop)
        return ys

    def abscissae(self, ys: Mapping[_Stop, float]) -> list[float]:
        """Each lane as near to the road as those between allow."""
        order = side_by_side([self._span(number, ys) for number in range(len(self.lanes))])
        xs, middle = [0.0] * len(order), order.index(0)
        for way, side in (1, order[middle:]), (-1, order[middle::-1]):
            taken = [0.0] * (_cell(max(ys.values()) + max(s.height for s in self.shapes.values())))
            for number in side:
                pieces = list(self._pieces(number, ys))
                x = max(max(taken[cells], default=0) + half for cells, half in pieces)
                x = math.ceil(x) if number else 0
                for cells, half in pieces:
                    taken[cells] = [x + half] * len(taken[cells])
                xs[number] = way * x
        return xs

    def separate(self, xs: Sequence[float], ys: Mapping[_Stop, float]) -> None:
        """Keep nodes and ties that stand above each other apart, in the order that they have."""
        reach = defaultdict[_Stop, list[float]](list)
        for stop, x in self.edges(xs):
            reach[stop] += x - _CELL, x + _CELL
        left = min(map(min, reach.values()))
        lowest: list[_Stop | None] = [None] * _cell(max(map(max, reach.values())) - left + _CELL)
        for stop in sorted(ys, key=lambda stop: (ys[stop], stop)):
            cells = slice(_cell(min(reach[stop]) - left), _cell(max(reach[stop]) - left) + 1)
            for other in dict.fromkeys(lowest[cells]):
                if other is not None:
                    self._keep(other, stop, self.spacing.gap)
            lowest[cells] = [stop] * len(lowest[cells])

    def centre(self, node: str, xs: Sequence[float], ys: Mapping[_Stop, float]) -> Point:
        return xs[self.home[node]], ys[node, _BODY]

    def routes(
        self, xs: Sequence[float], ys: Mapping[_Stop, float]
    ) -> Iterator[tuple[Edge, list[Point]]]:
        def way_to(lane: int, node: str, side: int) -> list[Point]:
            (x, y), (across, along) = self.centre(node, xs, ys), self.half((node, _BODY))
            port = x, y + along * (-side if self._is_up(node) else side)
            if self.home[node] == lane:
                return [port]
            if not self.spacing.junctions:
                return [(x + math.copysign(across, xs[lane] - x), y), (xs[lane], y)]
            return [port, (x, ys[node, side]), (xs[lane], ys[node, side])]

        for number, lane in enumerate(self.lanes):
            for tail, head in filter(self.lines.__contains__, pairwise(lane.path)):
                yield (tail, head), way_to(number, tail, _OUT) + way_to(number, head, _IN)[::-1]

    def _ends(self, path: Sequence[str]) -> tuple[_Stop, _Stop]:
        sides = (_OUT, _IN) if self.spacing.junctions else (_BODY, _BODY)
        return (path[0], sides[0]), (path[-1], sides[1])

    def _stops(self, nodes: Sequence[str]) -> list[_Stop]:
        every = ((node, side) for node in nodes for side in (_IN, _BODY, _OUT))
        return [stop for stop in every if stop[1] == _BODY or stop in self.junctions]

    def _add(self, path: Sequence[str], stops: list[_Stop], up: bool) -> None:
        self.home = {node: len(self.lanes) for node in path} | self.home
        self.lanes.append(_Lane(path, up, stops))
        for upper, lower in pairwise(stops):
            node, side = upper if up else lower
            bends = bool(upper[1]) + bool(lower[1])
            self._keep(
                upper, lower, self.spacing.gap * max(bends, 1) + (0 if side else self.arrow[node])
            )

    def _keep(self, upper: _Stop, lower: _Stop, room: float) -> None:
        gap = max(self.half(upper)[1] + room + self.half(lower)[1], self.below[upper].get(lower, 0))
        self.below[upper][lower] = self.above[lower][upper] = gap

    def _is_up(self, node: str) -> bool:
        return self.lanes[self.home[node]].up

    def _is_above(self, upper: _Stop, lower: _Stop) -> bool:
        seen, queue = {upper}, [upper]
        for stop in queue:
            queue += [other for other in self.below[stop] if other not in seen]
            seen.update(self.below[stop])
        return lower in seen

    def _span(self, number: int, ys: Mapping[_Stop, float]) -> Span:
        path, _, stops = self.lanes[number]
        ends = stops[0], stops[-1]
        width = round(2 * self.spacing.air + 2 * max(self.half(stop)[0] for stop in stops))
        weight = max(self.lines[edge].weight for edge in pairwise(path) if edge in self.lines)
        top, bottom = (round(ys[end]) for end in ends)
        return Span(top, bottom, self.home[ends[0][0]], self.home[ends[1][0]], width, weight)

    def _pieces(self, number: int, ys: Mapping[_Stop, float]) -> Iterator[tuple[slice, float]]:
        """The room that a lane takes: first its line, then its nodes. Each is half a width."""
        stops = self.lanes[number].stops
        yield slice(_cell(ys[stops[0]] - _CELL), _cell(ys[stops[-1]] + _CELL) + 1), self.spacing.air
        for stop in stops:
            if stop[1] == _BODY and self.home[stop[0]] == number:
                width, height = self.half(stop)
                cells = slice(_cell(ys[stop] - height), _cell(ys[stop] + height) + 1)
                yield cells, width + self.spacing.air


def _cell(position: float) -> int:
    return max(0, int(position // _CELL))
