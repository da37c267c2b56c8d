"""Finding the groups of activities that cases enter and leave as one.

The graph of causes proposes them, and the cases have the last word. Activities that merely run side
by side follow each other about equally often, and noise is rare, so neither hides a group.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np

from rulekit.logs.log import Log
from rulekit.memo import memoised

Array = Any

_SURE = 4.0
"""A cause comes first this many standard deviations more often than chance would have it."""
_AGAINST = 0.04
"""And comes second at most this often, for each time that it comes first."""
_NOISE = 0.02
"""A step that fewer of an activity's events take may be noise."""
_EXPECTED = 6.0
"""A pair that should have been seen this often, and hardly was, is taken to be impossible."""
_SMALLEST = 3
"""Fewer members are mined as quickly where they are."""
_OUTSIDE = -1
"""The member that leads from the end of a case to its start."""


Link = tuple[int, int]


@memoised
def swaps(log: Log) -> float:
    """The share of the steps from one activity to the next that are also seen the other way."""
    both = [min(count, log.follows[b, a]) for (a, b), count in log.follows.items() if a != b]
    return sum(both) / log.events


class Events(NamedTuple):
    """The events of a log's variants, in a row."""

    labels: Array
    """The activities by number. `end`, one past them, follows each trace."""
    owner: Array
    counts: Array
    """The cases of each variant, and `weights` those of each event."""
    weights: Array
    end: int

    @classmethod
    def of(cls, log: Log) -> "Events":
        number = {a: i for i, a in enumerate((*log.activities, None))}
        labels = np.array([number[a] for trace, _ in log.variants for a in (*trace, None)])
        counts = np.array([count for _, count in log.variants])
        owner = np.repeat(np.arange(len(counts)), [len(trace) + 1 for trace, _ in log.variants])
        return cls(labels, owner, counts, counts[owner], number[None])


class Group(NamedTuple):
    members: tuple[int, ...]
    """Activities, and groups. The k-th group of a division has the number `end + k`."""
    visits: Array
    """The positions of its events, and in a second row the number of each one's visit."""


def divide(events: Events, most: int, in_time: Callable[[], bool]) -> list[Group]:
    """Nested groups of at most so many members, inner ones first. The last has all that is left.

    There are none once `in_time` says no.
    """
    causes = _causes(events, np.full(events.end + 1, True))
    linked = causes.any(0) | causes.any(1)
    linked[-1] = True
    causes = _causes(events, linked)
    held: dict[int, tuple[int, ...]] = {a: (a,) for a in np.flatnonzero(linked[:-1]).tolist()}
    groups: list[Group] = []
    refused = set()
    while len(held) > most:
        before = len(groups)
        graphs = (_points([*held, _OUTSIDE], links) for links in _graphs(held, causes))
        proposed = {members for ends in graphs for members in _proposals(ends, most)}
        for members in sorted(proposed, key=lambda members: (-len(members), members)):
            if len(held) <= most or not all(m in held for m in members):
                continue
            if not in_time():
                return []
            activities = tuple(sorted([a for m in members for a in held[m]]))
            if activities in refused or (visits := _visits(events, causes, activities)) is None:
                refused.add(activities)
                continue
            held = {m: own for m, own in held.items() if m not in members}
            held[events.end + len(groups)] = activities
            groups.append(Group(members, visits))
        if len(groups) == before:
            break
    rows = np.flatnonzero(events.labels < events.end)
    return [*groups, Group(tuple(held), np.array([rows, events.owner[rows]]))]


def _causes(events: Events, among: Array) -> Array:
    """Whether each activity leads to each, in the log with only those in a mask."""
    kept, size = among[events.labels], events.end + 1
    labels, weights = events.labels[kept], events.weights[kept]
    follows = np.bincount(np.roll(labels, 1) * size + labels, weights, size**2).reshape(size, size)
    frequency = follows.sum(0)
    back = follows.T.copy()
    back[-1, :] = back[:, -1] = 0  # Nothing runs beside the start or the end.
    np.fill_diagonal(follows, 0)
    sure = (follows - back > _SURE * np.sqrt(follows + back)) & (back <= _AGAINST * follows)
    return sure & (follows > _NOISE * np.minimum.outer(frequency, frequency))


def _proposals(ends: dict[int, Link], most: int) -> Iterator[tuple[int, ...]]:
    """Sets of members that touch the others at one point of entry and one of exit."""
    leaving: dict[int, list[int]] = {point: [] for pair in ends.values() for point in pair}
    touching = {point: list[int]() for point in leaving}
    for member, (tail, head) in ends.items():
        leaving[tail].append(member)
        touching[tail].append(member)
        touching[head].append(member)

    def spread(seeds: list[int], stops: tuple[int, ...], along: dict[int, list[int]]) -> list[int]:
        found, known, passed = list(seeds), set(seeds), set(stops)
        for member in found:
            for point in ends[member]:
                if point not in passed and len(found) <= 2 * most:
                    passed.add(point)
                    found += [m for m in dict.fromkeys(along[point]) if m not in known]
                    known.update(along[point])
        return found

    for entry, first in leaving.items():
        for seeds in [[member] for member in first] + [first] * (len(first) > 1):
            for exit in {ends[member][1] for member in spread(seeds, (entry,), leaving)}:
                members = spread(seeds, (entry, exit), touching)
                if _SMALLEST <= len(members) <= most and _OUTSIDE not in members:
                    yield tuple(sorted(members))


def _graphs(held: dict[int, tuple[int, ...]], causes: Array) -> Iterator[list[Link]]:
    """The links between members: all, then without the skips, and then without the loops too."""
    member = {a: m for m, own in held.items() for a in own} | {len(causes) - 1: _OUTSIDE}
    links = sorted({(member[a], member[b]) for a, b in np.argwhere(causes).tolist()})
    links = [(a, b) for a, b in links if a != b]
    onward: dict[int, list[int]] = {m: [] for m in (_OUTSIDE, *held)}
    for a, b in links:
        onward[a].append(b)
    later: dict[int, int] = {}
    begun, direct, back = set(), [], []
    for first in onward:
        stack = [first] * (first not in begun)
        while stack:
            begun.add(a := stack[-1])
            if new := [b for b in onward[a] if b not in begun]:
                stack.append(new[0])
                continue
            ahead = [b for b in onward[stack.pop()] if b in later and b != _OUTSIDE]
            back += [(a, b) for b in onward[a] if b not in later and b != _OUTSIDE]
            beyond = reduce(or_, [later[b] for b in ahead], 0)
            direct += [(a, b) for b in ahead if not beyond >> b & 1]
            direct += [(a, _OUTSIDE)] * (not ahead and _OUTSIDE in onward[a])
            later[a] = beyond | sum([1 << b for b in ahead])
    yield from (links, direct + back, direct)


def _points(members: list[int], links: list[Link]) -> dict[int, Link]:
    """For each member, the points that it lies between. A cause ends where its effect begins."""
    same = {side: side for m in members for side in (2 * m, 2 * m + 1)}

    def point(side: int) -> int:
        while same[side] != side:
            same[side] = same[same[side]]
            side = same[side]
        return side

    for a, b in links:
        same[point(2 * a + 1)] = point(2 * b)
    return {m: (point(2 * m), point(2 * m + 1)) for m in members}


def _visits(events: Events, causes: Array, activities: tuple[int, ...]) -> Array | None:
    """A group's events and their visits, unless its ways in or out depend on its surroundings."""
    own = np.zeros(events.end + 1, bool)
    own[list(activities)] = True
    near = own | causes[own].any(0) | causes[:, own].any(1)
    near[-1] = True
    rows = np.flatnonzero(near[events.labels])
    labels = events.labels[rows]
    inside = own[labels]
    begins = inside & ~np.roll(inside, 1)
    first, last = np.flatnonzero(begins), np.flatnonzero(inside & ~np.roll(inside, -1))
    weights = events.weights[rows[first]]
    if _depend(labels[first - 1], labels[first], weights):
        return None
    if _depend(labels[last], labels[last + 1], weights):
        return None
    return np.array([rows[inside], np.cumsum(begins)[inside] - 1])


def _depend(first: Array, second: Array, weights: Array) -> bool:
    """Whether some pair is all but missing, which would be common if the two were independent."""
    (rows, i), (columns, j) = (np.unique(side, return_inverse=True) for side in (first, second))
    shape = len(rows), len(columns)
    seen = np.bincount(i * shape[1] + j, weights, shape[0] * shape[1]).reshape(shape)
    expected = np.outer(seen.sum(1), seen.sum(0)) / seen.sum()
    common = expected >= max(_EXPECTED, _NOISE / 4 * seen.sum())
    return bool((common & (seen < expected / 8)).any())
