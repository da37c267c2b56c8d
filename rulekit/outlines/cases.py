"""Weighted cases as arrays, and smaller samples that stand for them.

Fractions are never added up by `@`, whose rounding depends on the number of cores.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain

import numpy as np

from rulekit.conformance.kernels.workspace import Array
from rulekit.logs import Log

_FEWEST = 10
"""Cases on each side of a focused sample, however long they are."""


class Cases:
    """Traces of numbered activities, each with a weight. `labels`, one past them, ends a trace."""

    def __init__(self, events: Array, lengths: Array, weights: Array, labels: int) -> None:
        self.events, self.lengths, self.weights, self.labels = events, lengths, weights, labels
        self.starts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)

    @classmethod
    def of(cls, log: Log, most: float) -> Cases:
        """All variants, weighing at most so many cases together. Like ones stand side by side."""
        number, scale = {a: i for i, a in enumerate(log.activities)}, min(1.0, most / log.cases)
        traces = {tuple(map(number.__getitem__, trace)): n * scale for trace, n in log.variants}
        return cls.numbered(traces, len(number))

    @classmethod
    def numbered(cls, weights: Mapping[tuple[int, ...], float], labels: int) -> Cases:
        traces = sorted(weights)
        events = np.fromiter(chain.from_iterable([(*t, labels) for t in traces]), np.int32)
        lengths = np.array([len(trace) + 1 for trace in traces])
        return cls(events, lengths, np.array([weights[t] for t in traces], float), labels)

    def __reduce__(self) -> tuple[type[Cases], tuple[object, ...]]:
        return Cases, (self.events, self.lengths, self.weights, self.labels)

    @cached_property
    def owner(self) -> Array:
        """The trace of each event."""
        return np.repeat(np.arange(len(self.lengths)), self.lengths)

    @cached_property
    def event_weights(self) -> Array:
        return np.repeat(self.weights, self.lengths)

    @cached_property
    def frequency(self) -> Array:
        """The weight of each activity's events, and last that of all cases."""
        return np.bincount(self.events, self.event_weights, self.labels + 1)

    @cached_property
    def follows(self) -> Array:
        """The weight with which each activity directly follows each. The last is the outside."""
        n = self.labels + 1
        pairs = np.roll(self.events, 1).astype(np.int64) * n + self.events
        return np.bincount(pairs, self.event_weights, n * n).reshape(n, n)

    @cached_property
    def together(self) -> Array:
        """For two activities, the share of the rarer one's cases that hold the other too."""
        holds = np.zeros((len(self.lengths), self.labels + 1))
        holds[self.owner, self.events] = 1
        # Whole numbers add up exactly, so the result does not depend on the order of the sums.
        both = (holds.T * np.ceil(self.weights * 1000)) @ holds
        return both / np.maximum(np.minimum.outer(both.diagonal(), both.diagonal()), 1)

    def orders(self) -> list[list[int]]:
        """The activities by frequency, and by how early in their traces they tend to be."""
        position = np.arange(len(self.events)) - self.starts[self.owner]
        late = np.bincount(self.events, self.event_weights * position) / (self.frequency + 1e-9)
        return [np.argsort(key[:-1], kind="stable").tolist() for key in (-self.frequency, late)]

    def scaled(self, factor: float) -> Cases:
        return Cases(self.events, self.lengths, self.weights * factor, self.labels)

    def holding(self, events: Array) -> Array:
        """Whether each trace holds one of the events in a mask."""
        return np.logical_or.reduceat(events, self.starts[:-1])

    def shortest(self, labels: Iterable[int]) -> Cases:
        """For each of these activities, the shortest trace that holds it."""
        chosen = np.zeros(len(self.lengths))
        for label in labels:
            chosen[np.where(self.holding(self.events == label), self.lengths, np.inf).argmin()] = 1
        return self._drawn(chosen)

    def thinned(self, least: float, each: int) -> Cases:
        """A sample in which no case stands for more than `least`, with `each` of every activity."""
        chances = self.weights / least
        for label in np.flatnonzero(self.frequency[:-1] < 4 * each * least):
            held = self.weights * self.holding(self.events == label)
            chances = np.maximum(chances, held * each / held.sum())
        return self._drawn(chances)

    def focused(self, chosen: Array, events: int) -> Cases:
        """A sample of about that many events, two thirds of them from the traces in a mask."""
        if len(self.events) <= 1.5 * events:
            return self
        chances = np.zeros(len(chosen))
        for part, room in ((~chosen, events // 3), (chosen, None)):
            if not part.any():
                continue
            weights, lengths = self.weights[part], self.lengths[part]
            room = room or max(events - round((chances * self.lengths).sum()), 1)
            rate = room / (weights * lengths).sum()
            for _ in range(4):  # Heavy variants are drawn only once, and leave room for others.
                rate *= room / (np.minimum(weights * rate, 1) * lengths).sum()
            chances[part] = np.minimum(weights * max(rate, _FEWEST / weights.sum()), 1)
        return self._drawn(chances)

    def _drawn(self, chances: Array) -> Cases:
        """Systematic sampling: each trace is drawn with its chance, and weighs that much more."""
        chances = np.minimum(chances, 1)
        drawn = np.diff(np.floor(np.cumsum(chances) + 0.5), prepend=0) > 0
        drawn |= chances == 1
        if drawn.all() and (chances == 1).all():
            return self
        weights = self.weights[drawn] / chances[drawn]
        return Cases(self.events[drawn[self.owner]], self.lengths[drawn], weights, self.labels)
