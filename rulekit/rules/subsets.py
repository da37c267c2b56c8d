"""Walking through exponentially many choices so that a budget cuts off the least likely."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import TypeVar

from rulekit.nets.net import Nodes

_T = TypeVar("_T")


def subsets(ranked: Sequence[str]) -> Iterator[Nodes]:
    """Every non-empty subset: all, the best one, two and so on, then the rest by their size.

    Among the rest, the smallest and the largest come first.
    """
    count = len(ranked)
    for size in sorted(range(1, count + 1), key=lambda size: size % count):
        yield tuple(sorted(ranked[:size]))
    for size in sorted(range(1, count), key=lambda size: min(size, count - size)):
        rest = combinations(ranked, size)
        next(rest)
        yield from (tuple(sorted(chosen)) for chosen in rest)


def in_turn(streams: Iterable[Iterable[_T]]) -> Iterator[_T]:
    """The first item of each stream, then the second of each, and so on. Opens streams lazily."""
    going: Iterable[Iterator[_T]] = map(iter, streams)
    while going:
        unfinished = []
        for stream in going:
            for item in stream:
                yield item
                unfinished.append(stream)
                break
        going = unfinished
