"""A net's complete runs as a graph, without the interleavings that nobody is watching.

Take a fork with a in one branch and twenty activities in the others, and watch only a. Whenever a
cluster without a has all its tokens, it has to fire before the run can end, and may as well fire
now. So the twenty happen in one order, and a comes after them. Every run of the net is still there,
with the same transitions and the watched ones in the same order, each as late as it can be.
"""

from collections import deque
from collections.abc import Callable, Collection, Hashable
from typing import Any

from rulekit.errors import InputError, LimitError
from rulekit.memo import memoised
from rulekit.nets import Net

MARKINGS = 200_000
"""The most that are explored, which takes some seconds."""

Edge = tuple[str, str | None, int]
"""A transition, its label, and the marking after it as a bit set of the places."""
_Option = tuple[str, str | None, int, int]


@memoised
def _clusters(net: Net) -> tuple[dict[str, int], dict[int, tuple[int, list[_Option]]]]:
    """Each place's bit, and for that bit the places and the transitions of its cluster."""
    bit = {p: 1 << i for i, p in enumerate(net.places)}
    found: dict[int, tuple[int, list[_Option]]] = {}
    for places, transitions in net.clusters:
        rows = [(t, *net.wiring[t]) for t in transitions]
        options = [
            (t, a, sum([bit[p] for p in i]), sum([bit[p] for p in o])) for t, a, i, o in rows
        ]
        found |= dict.fromkeys(
            map(bit.__getitem__, places), (sum(map(bit.__getitem__, places)), options)
        )
    return bit, found


class Runs:
    """`edges` leads from `first` to `last`, through the markings of complete runs alone."""

    def __init__(self, net: Net, watched: Collection[str] | None, limit: int = MARKINGS) -> None:
        """With None, all activities are watched."""
        self.bit, clusters = _clusters(net)
        self.first, self.last = self.bit[net.source], self.bit[net.sink]
        seen = set(net.activities if watched is None else watched)
        quiet = {
            own for own, options in clusters.values() if seen.isdisjoint([o[1] for o in options])
        }
        edges, queue = dict[int, list[Edge]](), [self.first]
        self.before: dict[int, list[Edge]] = {self.first: []}
        """The edges backwards."""
        for marking in queue:
            options, tokens, passed = list[_Option](), marking, 0
            while tokens:
                places, own = clusters[token := tokens & -tokens]
                tokens ^= token
                if own and marking & places == places and places in quiet:
                    options = own
                    break
                if not passed & token:
                    options, passed = options + own, passed | places
            edges[marking] = found = []
            for t, label, pre, post in options:
                if marking & pre == pre:
                    if (marking ^ pre) & post:
                        raise InputError(
                            f"The net is not safe: {net.describe(t)} adds a second token."
                        )
                    found.append((t, label, after := marking ^ pre | post))
                    if after not in self.before:
                        self.before[after] = []
                        queue.append(after)
                    self.before[after].append((t, label, marking))
            if len(queue) > limit:
                raise LimitError(f"The net has more than {limit:,} markings, too many to explore.")
        ending = dict.fromkeys(queue := [self.last] * (self.last in edges))
        for marking in queue:
            queue += (fresh := [m for _, _, m in self.before[marking] if m not in ending])
            ending.update(dict.fromkeys(fresh))
        if len(ending) < len(edges):
            edges = {
                m: [e for e in own if e[2] in ending] for m, own in edges.items() if m in ending
            }
        self.edges = edges
        self.size = sum(map(len, edges.values()))

    def shortest(
        self, start: Hashable, step: Callable[[Any, str], Any], wanted: Callable[[Any], bool]
    ) -> tuple[str, ...] | None:
        """The transitions of a run with the fewest activities that takes an automaton from the
        start to a wanted state."""
        origin: dict[tuple[int, Any], Any] = {}
        queue = deque[tuple[tuple[int, Any], Any]](
            [((self.first, start), None)] if self.edges else []
        )
        while queue:
            node, way = queue.popleft()
            if node in origin:
                continue
            origin[node], (marking, state) = way, node
            if marking == self.last and wanted(state):
                run = []
                while way:
                    run.append(way[0])
                    way = origin[way[1]]
                return tuple(reversed(run))
            if len(origin) > 10 * MARKINGS:
                raise LimitError("The net and the constraint have too many states to explore.")
            for t, label, after in self.edges[marking]:
                if label is None:
                    queue.appendleft(((after, state), (t, node)))
                elif (onward := (after, step(state, label))) not in origin:
                    queue.append((onward, (t, node)))
        return None
