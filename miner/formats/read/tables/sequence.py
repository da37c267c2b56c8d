"""Rows in the order of their cases and times."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from miner.formats.read.tables.codes import Coded
from miner.formats.read.tables.instants import Integers
from miner.formats.read.tables.rows import Mask
from miner.formats.read.tables.timestamps import Keys


class Sorted(NamedTuple):
    """Rows case by case. Between each row and the next there is a step, if they share the case."""

    rows: Integers
    steps: Mask
    tied: Mask
    """The steps whose order no key has settled, and which are as in the file."""

    @classmethod
    def of(cls, cases: Coded, keys: Keys, keep: Mask | None = None) -> Sorted:
        columns: list[Coded | Integers] = [*keys, cases]
        rows = np.lexsort(columns)
        rows = rows if keep is None else rows[keep[rows]]
        steps = _same(cases[rows])
        return cls(rows, steps, steps & _all_same(keys, rows))

    @property
    def settled(self) -> Mask:
        return self.steps & ~self.tied

    def refined(self, keys: Keys) -> Sorted:
        """With the ties sorted by more keys."""
        joins = np.concatenate([[False], self.tied])
        inside = np.flatnonzero(joins | np.roll(joins, -1))
        rows, some = self.rows.copy(), self.rows[inside]
        rows[inside] = some[np.lexsort([*(key[some] for key in keys), np.cumsum(~joins[inside])])]
        return Sorted(rows, self.steps, self.tied & _all_same(keys, rows))

    def within(self, cases: Mask) -> Sorted:
        """Only these rows, which make up whole cases."""
        places = np.flatnonzero(cases[self.rows])
        return Sorted(self.rows[places], self.steps[places[:-1]], self.tied[places[:-1]])

    def directions(self) -> tuple[int, int]:
        """How many settled steps go down the file, and how many up."""
        down = int(((self.rows[1:] > self.rows[:-1]) & self.settled).sum())
        return down, int(self.settled.sum()) - down

    def open_ties(self, activities: Coded) -> Mask:
        """The tied steps whose order matters."""
        return self.tied & ~_same(activities[self.rows])

    def trend(self, keys: Keys, steps: Mask) -> tuple[int, int]:
        """On how many of these steps the keys rise, and on how many they fall."""
        before, after = self.rows[:-1][steps], self.rows[1:][steps]
        signs = np.zeros(len(before), np.int8)
        for key in keys:
            early, late = key[before], key[after]
            signs[late > early], signs[late < early] = 1, -1
        return int((signs > 0).sum()), int((signs < 0).sum())

    def traces(self, activities: Coded) -> Iterator[bytes]:
        """The cases that have a row here, each as the bytes of its activities' codes."""
        packed = activities[self.rows].tobytes()
        ends = (activities.itemsize * (np.flatnonzero(~self.steps) + 1)).tolist()
        return (packed[start:stop] for start, stop in pairwise([0, *ends, len(packed)]))


def _same(values: Coded | Integers) -> Mask:
    same: Mask = values[1:] == values[:-1]
    return same


def _all_same(keys: Keys, rows: Integers) -> Mask:
    same = np.ones(max(len(rows) - 1, 0), np.bool_)
    for key in keys:
        same &= _same(key[rows])
    return same
