"""Which activities to take out and insert again."""

from itertools import permutations
from random import Random

import numpy as np

from rulekit.nets.routing import bits
from rulekit.outlines.cases import Cases
from rulekit.outlines.outline import Flow

_GROUP_SIZES = (2, 2, 3, 3, 4, 5, 7)
"""How many neighbours are rebuilt together."""
_THREADS = 0.35
"""The share of the rebuildings that try to pull a thread out of a tangle."""
_SWAPPING = 0.15
"""Two activities swap places if the rarer order is at least this common, beside the other."""
_FORKS = 0.25
"""The share of the rebuildings that take a whole fork, of the same sizes."""


class Picker:
    def __init__(self, cases: Cases, random: Random) -> None:
        self._cases, self._random = cases, random

    def pick(self, outline: Flow) -> tuple[list[int], bool]:
        """Some activities, mostly the frequent ones first, and whether they look like a thread."""
        thread = self._thread(outline) if self._random.random() < _THREADS else []
        group, frequency = thread or self._group(outline), self._cases.frequency
        return sorted(group, key=lambda a: -frequency[a] * self._random.random()), bool(thread)

    def _thread(self, outline: Flow) -> list[int]:
        """The activities that swap places with some other one, which the outline has in order."""
        follows, random = self._cases.follows[:-1, :-1], self._random
        both = np.minimum(follows, follows.T)
        swaps = both * (both > np.maximum(_SWAPPING * np.maximum(follows, follows.T), 2))
        np.fill_diagonal(swaps, 0)
        for _, flow in outline.flows:
            for _, fork in flow.forks:
                for one, other in permutations(fork.branches, 2):
                    swaps[np.ix_(bits(one.activities), bits(other.activities))] = 0
        if not swaps.any():
            return []
        [stays] = random.choices(range(len(swaps)), (swaps.sum(1) ** 0.5).tolist())
        return np.flatnonzero(swaps[stays]).tolist()

    def _group(self, outline: Flow) -> list[int]:
        """The activities of a small fork, or one activity and some that are seen beside it."""
        random, cases = self._random, self._cases
        forks = [bits(f.activities) for _, flow in outline.flows for _, f in flow.forks]
        forks = [fork for fork in forks if len(fork) <= max(_GROUP_SIZES) + 1]
        if forks and random.random() < _FORKS:
            return list(random.choice(forks))
        labels = range(cases.labels)
        group = random.choices(labels, (cases.frequency[:-1] ** 0.5).tolist())
        for _ in range(random.choice(_GROUP_SIZES) - 1):
            near = (cases.follows[group, :-1] + cases.follows[:-1, group].T) ** 0.7
            near[:, group] = 0
            if near.any():
                group += random.choices(labels, near.sum(0).tolist())
        return group
