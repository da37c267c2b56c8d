"""Columns besides the time that may give an order, as keys to sort by."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from miner.formats.read.reading import Account
from miner.formats.read.tables.candidates import Candidate
from miner.formats.read.tables.contents import Content, is_number
from miner.formats.read.tables.evidence import counts_up
from miner.formats.read.tables.headers import known
from miner.formats.read.tables.rows import Events, Mask
from miner.formats.read.tables.sequence import Sorted
from miner.formats.read.tables.timestamps import Keys, Timestamp, Timestamps
from rulekit.errors import InputError

_PREFIX = re.compile(r"^\s*[^\W\d][^\d]*(?=\d+\s*$)")
"""What stands before the number in an id like EV-0042."""

_MOST_TRIED = 4
"""Each column that is tried costs a pass through the table."""


class Counters:
    """Columns of positions, further times, and ids."""

    def __init__(
        self, events: Events, times: list[Candidate], content: Callable[[int], Content]
    ) -> None:
        self._events, self._times, self._content = events, times, content

    def besides(self, time: Timestamp) -> list[tuple[Timestamp, bool]]:
        """The columns to try, the best first, each with whether its header vouches for it."""
        found = [(columns, True) for columns in self._numbered("position")]
        numbers = bool(time) and self._content(time[0]) == Content.NUMBER
        for other in self._times if time else []:
            content = self._content(other.columns[0])
            fine = len(other.columns) > 1 or content == Content.INSTANT
            if (fine and not other.is_guess) or (numbers and content == Content.NUMBER):
                found.append((other.columns, True))
        found += [(columns, False) for columns in self._numbered("counter", "timestamp")]
        return [(columns, sure) for columns, sure in found if not {*columns} <= {*time}][
            :_MOST_TRIED
        ]

    def numbering(self, rows: Sorted) -> Sorted | None:
        """The rows of several cases in the order of a column that numbers their steps, if any."""
        read = np.zeros(len(self._events.cases), np.bool_)
        read[rows.rows] = True
        for columns, _ in [] if rows.steps.all() else self.besides(()):
            with suppress(InputError):
                keys = self.keys(columns, read)
                if counts_up(keys, order := rows.refined(keys)):
                    return order
        return None

    def keys(
        self, columns: Timestamp, read: Mask, form: str | None = None, reading: str = ""
    ) -> Keys:
        """The keys of the rows to read, and zero in the others. `reading` is of day and month."""
        table = self._events.table
        numbers = len(columns) == 1 and self._holds_numbers(columns[0])
        prefixed = numbers and not is_number(table.filled(columns[0]))
        stamps = Timestamps(table, columns, "epoch" if numbers else form)
        for rows, cells in self._events.again(columns, read):
            stamps.add([[_PREFIX.sub("", c) for c in cells[0]]] if prefixed else cells, rows)
        readings = stamps.readings(Account())
        keys = []
        for some in readings.get(reading) or next(iter(readings.values())):
            keys.append(np.zeros(len(read), np.int64))
            keys[-1][read] = some
        return keys

    def _numbered(self, *roles: str) -> Iterator[Timestamp]:
        header, taken = self._events.table.header, self._events.columns.taken
        for role in roles:
            for i in (i for group in known(header, role) for i in group if i not in taken):
                if self._holds_numbers(i) and (
                    role != "timestamp" or self._content(i) == Content.NUMBER
                ):
                    yield (i,)

    def _holds_numbers(self, index: int) -> bool:
        return is_number([_PREFIX.sub("", cell) for cell in self._events.table.filled(index)[:1]])
