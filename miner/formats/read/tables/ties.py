"""The order of events that have the same time."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from miner.formats.read.reading import Account, counted, quoted
from miner.formats.read.tables.candidates import Candidates, Timestamp
from miner.formats.read.tables.contents import Content, is_number
from miner.formats.read.tables.headers import is_word, known, wished
from miner.formats.read.tables.rows import Events, Mask
from miner.formats.read.tables.sequence import Sorted
from miner.formats.read.tables.timestamps import Keys, Timestamps
from rulekit.errors import InputError, located

_PREFIX = re.compile(r"^\s*[^\W\d][^\d]*(?=\d+\s*$)")
"""What stands before the number in an id like EV-0042."""

_MOST_TRIED = 4
"""Each column that is tried costs a pass through the table."""

_WITNESSES = 1000
"""Cases without ties that are read too, to see whether a column runs with the time."""

_NEARLY_ALL = 20
"""Steps in one direction for each in the other. Clocks are set back, and exports are appended."""

_BEYOND_CHANCE = 10
"""Steps in one direction that shuffled rows would show once in a thousand files."""

_MANY = 0.1
"""The share of tied steps from which the file's order shapes the net, and is worth a note."""


class Ties:
    """Settles ties by the column that the user names, by one that fits, or by the rows' order."""

    def __init__(
        self, events: Events, candidates: Candidates, time: Timestamp, account: Account
    ) -> None:
        self._events, self._candidates, self._time = events, candidates, time
        self._account, self._header = account, events.table.header
        self._wish = wish = account.options.tie_break
        self._by_rows = any(is_word(self._header, wish, word) for word in ("none", "reversed"))
        self._named = (
            tuple(wished(self._header, "tie-break", wish)) if wish and not self._by_rows else ()
        )

    def settle(self, order: Sorted, keys: Keys, reading: str) -> Sorted:
        """The order by the keys, with its ties settled. `reading` is that of day and month."""
        account, total = self._account, self._count(order)
        if not total:
            account.ignore("tie_break", because="no two activities of a case have the same time")
            return order
        backwards = self._wish is None and self._runs_backwards(order, keys)
        used: list[str] = []
        for columns, trusted in islice(self._columns(), _MOST_TRIED):
            if (finer := self._by_column(order, columns, trusted, reading)) is not None:
                order = finer
                used.append(" + ".join(self._header[i] for i in columns))
            if not self._count(order):
                break
        left = self._count(order)
        if used and not self._named:
            account.notes.append(
                f"Ordered {'events of equal time' if self._time else 'the events'} by "
                f"{' and '.join(map(quoted, used))}. --tie-break names another column, or none."
            )
        if left and backwards:
            self._check_reversal(order)
            account.notes.append(
                f"The rows run newest first, so {counted(left, 'pair')} of events of equal time "
                "took the reverse of the file's order. --tie-break none keeps that order."
            )
        elif left and self._time and not self._by_rows:
            self._note_open(order, left)
        backwards |= is_word(self._header, self._wish, "reversed")
        used += [f"{'reversed ' * backwards}file order"] if left else []
        if self._time or used != ["file order"]:
            account.understood["ties"] = f"{total:,}, by {', then '.join(used)}"
        return order.refined([-np.arange(len(self._events.cases))]) if backwards else order

    def _count(self, order: Sorted) -> int:
        return int(order.open_ties(self._events.activities).sum())

    def _columns(self) -> Iterator[tuple[Timestamp, bool]]:
        """The columns to try, each with whether its header vouches for it."""
        if self._named:
            yield self._named, True
        if self._wish or is_word(self._header, self._account.options.timestamp, "none"):
            return
        yield from ((column, True) for column in self._numbered("position"))
        candidates = self._candidates
        for group in candidates.ranked:
            for time in group:
                fine = len(time) > 1 or candidates.content(time[0]) == Content.INSTANT
                alike = candidates.content(time[0]) == Content.NUMBER and self._is_number(
                    self._time
                )
                if (fine or alike) and time != self._time:
                    yield time, any(time in named for named in candidates.named)
        yield from ((column, False) for column in self._numbered("counter"))

    def _is_number(self, time: Timestamp) -> bool:
        return bool(time) and self._candidates.content(time[0]) == Content.NUMBER

    def _numbered(self, role: str) -> Iterator[Timestamp]:
        taken = {*self._events.columns.taken, *self._time}
        for group in known(self._header, role):
            yield from ((i,) for i in group if i not in taken and self._holds_numbers(i))

    def _holds_numbers(self, index: int) -> bool:
        return is_number([_PREFIX.sub("", cell) for cell in self._events.table.filled(index)[:1]])

    def _by_column(
        self, order: Sorted, columns: Timestamp, trusted: bool, reading: str
    ) -> Sorted | None:
        """The order with ties sorted by a column, if the data bears that out."""
        cases = self._events.cases
        read = np.isin(cases, cases[order.rows[1:][order.tied]]) | (cases <= _WITNESSES)
        try:
            with located(f"--tie-break {quoted(self._header[columns[0]])}"):
                keys = self._keys(columns, read, reading)
        except InputError:
            if self._named:
                raise
            return None
        finer = order.refined(keys)
        if self._count(finer) == self._count(order) and np.array_equal(finer.rows, order.rows):
            self._account.ignore("tie_break", because="that column is tied wherever the time is")
            return None
        if self._named:
            return finer
        rises, falls = order.trend(keys, order.settled)
        if not trusted:
            return finer if rises > 0 and rises >= _NEARLY_ALL * falls else None
        # A column that only numbers the rows of a newest-first export runs against the time.
        return None if falls > rises and np.array_equal(finer.rows, order.rows) else finer

    def _keys(self, columns: Timestamp, read: Mask, reading: str) -> Keys:
        """The keys of the rows to read, and zero in the others."""
        table, form = self._events.table, self._account.options.timestamp_format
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

    def _directions(self, order: Sorted) -> tuple[int, int]:
        """How many steps in time go down the file, and how many up."""
        down = int(((order.rows[1:] > order.rows[:-1]) & order.settled).sum())
        return down, int(order.settled.sum()) - down

    def _runs_backwards(self, order: Sorted, keys: Keys) -> bool:
        down, up = self._directions(order)
        if not up or up < _NEARLY_ALL * down:
            return False
        if up >= _BEYOND_CHANCE:
            return True
        # A few steps count only in a file that is sorted as a whole, by case or by time.
        cases = self._events.cases
        steps = np.ones(len(cases) - 1, np.bool_)
        rises, _ = Sorted(np.arange(len(cases)), steps, steps).trend(keys, steps)
        return not rises or int((cases[1:] != cases[:-1]).sum()) < len(np.unique(cases))

    def _check_reversal(self, order: Sorted) -> None:
        """A spreadsheet that sorts newest first leaves tied rows as they were. Look for that."""
        codes = self._events.activities[order.rows].astype(np.int64)
        forward, backward = codes[:-1] << 32 | codes[1:], codes[1:] << 32 | codes[:-1]
        alone = ~np.concatenate([[False], order.tied[:-1]]) & ~np.append(order.tied[1:], False)
        seen, ties = np.unique(forward[order.settled & alone]), order.tied
        as_written, turned = (np.isin(pairs[ties], seen) for pairs in (forward, backward))
        kept, reverse = int((as_written & ~turned).sum()), int((turned & ~as_written).sum())
        if kept >= max(_BEYOND_CHANCE, _NEARLY_ALL * reverse, int(ties.sum()) / 2):
            raise InputError(
                "The rows run newest first, but events of equal time seem to stand oldest first. "
                "Give --tie-break none to keep their order in the file, or --tie-break reversed."
            )

    def _note_open(self, order: Sorted, left: int) -> None:
        down, up = self._directions(order)
        if left >= _MANY * int(order.steps.sum()) or down < _NEARLY_ALL * up:
            found = (
                f"{left:,} of {counted(int(order.steps.sum()), 'step')} from one event to the next "
                "are between equal times, and keep the file's order"
                if order.settled.any()
                else "The time is the same throughout each case, so events keep the file's order"
            )
            self._account.notes.append(
                f"{found}. --tie-break names a column that settles them (or 'reversed'), and "
                "--timestamp a finer time."
            )
