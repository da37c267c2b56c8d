"""What the rows say for or against a column that would reorder them."""

import numpy as np

from miner.formats.read.tables.codes import Coded
from miner.formats.read.tables.rows import Events, Mask
from miner.formats.read.tables.sequence import Sorted
from miner.formats.read.tables.timestamps import Keys

_WITNESSES = 2000
"""The cases, from the first, that are enough to judge a column by."""

BEYOND_CHANCE = 10
"""Bits, or steps in one direction, that chance would give once in a thousand files."""

CLEARLY = 1.25
"""The factor by which one order of the rows is clearly more regular than another."""

CODE = "each activity has one value in it"

_NEARLY_ALL = 20
"""Steps in one direction for each in the other. Clocks are set back, and exports are appended."""


def nearly_all(these: int, others: int) -> bool:
    return these > 0 and these >= _NEARLY_ALL * others


def first_cases(cases: Coded) -> Mask:
    """The rows that are enough to judge by."""
    first: Mask = cases < cases.min() + _WITNESSES
    return first


def witnesses(events: Events, keep: Mask | None) -> Sorted:
    """The kept rows of the first cases, as they stand in the file."""
    first = first_cases(events.cases)
    some = np.flatnonzero(first if keep is None else first & keep)
    order = Sorted.of(events.cases[some], [])
    return order._replace(rows=some[order.rows])


def varies(keys: Keys, cases: Coded) -> bool:
    """Whether some case has two values."""
    last = np.zeros(int(cases.max()) + 1, np.int64)
    for key in keys:
        last[cases] = key
        if (last[cases] != key).any():
            return True
    return False


def surprise(order: Sorted, activities: Coded) -> float:
    """The bits that it takes to tell each activity from the one before. Disorder adds to them."""
    codes = activities[order.rows].astype(np.int64)
    codes = np.concatenate([[0], np.insert(codes, np.flatnonzero(~order.steps) + 1, 0), [0]])
    pairs, counts = np.unique(codes[:-1] << 32 | codes[1:], return_counts=True)
    return round(float(counts @ np.log2(np.bincount(codes[:-1])[pairs >> 32] / counts)), 6)


def is_code(keys: Keys, order: Sorted, activities: Coded) -> bool:
    """Whether each activity has one value, as with its code, and some activity shows it twice."""
    kinds = Sorted.of(activities[order.rows], [])
    changes = kinds.trend([key[order.rows] for key in keys], kinds.steps)
    return bool(kinds.steps.any()) and not any(changes)


def counts_up(keys: Keys, order: Sorted) -> bool:
    """Whether the values number the steps: every case starts alike, and goes up by one amount."""
    values = keys[-1][order.rows]
    firsts, strides = values[np.append(True, ~order.steps)], np.diff(values)[order.steps]
    return len(strides) > 0 and strides[0] > 0 and np.ptp(strides) == np.ptp(firsts) == 0


def is_by_activity(order: Sorted, events: Events) -> bool:
    """Whether the file lists one activity after another, or each case in alphabetical order."""
    listed = events.activities[np.sort(order.rows)]
    names = [name.casefold() for name in events.activity_codes.texts]
    ranks = np.argsort(np.argsort(names))[events.activities]
    runs = np.count_nonzero(np.diff(listed)) + 1
    return runs == len(np.unique(listed)) or not order.trend([ranks], order.steps)[1]
