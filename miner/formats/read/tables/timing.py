"""Choosing the time column: by its header first, and then held against the cases."""

from collections.abc import Iterable

import numpy as np

from miner.formats.read.reading import Account, quoted
from miner.formats.read.tables.candidates import Candidates, Timestamp
from miner.formats.read.tables.headers import is_word, rivalry, wished
from miner.formats.read.tables.rows import Events
from miner.formats.read.tables.table import Batch
from miner.formats.read.tables.timestamps import Timestamps
from rulekit.errors import InputError

_MOST_RIVALS = 4
"""Time columns of equal rank that are read to see if they agree. Each costs a pass."""


class Timing:
    """Reads the likeliest time along with the events, and others only if the cases refute it."""

    def __init__(self, events: Events, candidates: Candidates, account: Account) -> None:
        self._events, self._candidates, self._account = events, candidates, account
        header, wish = events.table.header, account.options.timestamp
        if wish is None:
            self._ranked = candidates.ranked
        elif is_word(header, wish, "none"):
            self._ranked = []
        else:
            self._ranked = [[tuple(wished(header, "timestamp", wish))]]
        self.columns: Timestamp = self._ranked[0][0] if self._ranked else ()
        self._first = self._collector(self.columns) if self.columns else None
        self._failure: InputError | None = None
        self._is_alone = sum(map(len, self._ranked)) <= 1

    def take(self, batch: Batch) -> None:
        """Take the next cells of `columns`. A fault in them counts once they are the time."""
        if self._first and not self._failure:
            try:
                self._first.add(batch.columns, batch.numbers)
            except InputError as error:
                if self._is_alone:
                    raise
                self._failure = error

    def chosen(self, notes: list[str]) -> list[Timestamps]:
        """The time, or several of equal right, or none. `notes` gets what was passed over."""
        if self._first is None or self._is_alone:
            return [self._first] if self._first else []
        best = self._ranked[0]
        if len(best) > 1 or self._failure or not self._first_varies(self._first):
            best = self._best_that_vary()
            if self.columns not in best:
                notes.append(
                    f"Passed over {quoted(self._first.name)} as the time: it is the same "
                    "throughout each case. --timestamp names a column."
                )
        if len(best) > _MOST_RIVALS:
            raise self._rivalry(best)
        for group in self._candidates.named:
            notes += [
                f"Passed over {quoted(self._name(time))} as the time: it has no date, and may "
                "hold durations. --timestamp names a column, or a date and its time of day."
                for time in group
                if self._candidates.is_doubtful(time)
                and not self._candidates.is_doubtful(best[0])
                and time[0] not in best[0]
            ]
        return list(map(self._read, best))

    def _first_varies(self, first: Timestamps) -> bool:
        cases = self._events.cases
        for key in next(iter(first.readings(Account()).values())):
            last = np.zeros(int(cases.max()) + 1, np.int64)
            last[cases] = key
            if (last[cases] != key).any():
                return True
        return False

    def _best_that_vary(self) -> list[Timestamp]:
        """The best of the times that differ within some case or, if none does, the first."""
        every = [time for group in self._ranked for time in group]
        varying = self._varying({i for time in every for i in time})
        for group in self._ranked:
            if best := [time for time in group if not varying.isdisjoint(time)]:
                return best
        doubts = set(map(self._candidates.is_doubtful, every))
        if len(self._ranked[0]) > 1 or len(doubts) > 1:
            raise self._rivalry(every)
        return self._ranked[0]

    def _varying(self, indices: set[int]) -> set[int]:
        """The columns in which some case has two texts that are not blank."""
        cases, columns = self._events.cases, sorted(indices)
        seen = np.zeros((len(columns), int(cases.max()) + 1), np.int64)
        varying, done = set(), 0
        for numbers, cells in self._events.again(columns):
            some = cases[done : done + len(numbers)]
            done += len(numbers)
            for index, known, texts in zip(columns, seen, cells, strict=True):
                marks = np.fromiter(map(hash, map(str.strip, texts)), np.int64, len(texts))
                filled = marks != hash("")
                new = filled & (known[some] == 0)
                known[some[new]] = marks[new]
                if (filled & (known[some] != marks)).any():
                    varying.add(index)
        return varying

    def _read(self, time: Timestamp) -> Timestamps:
        if self._first and time == self.columns:
            if self._failure:
                raise self._failure
            return self._first
        stamps = self._collector(time)
        for numbers, cells in self._events.again(time):
            stamps.add(cells, numbers)
        return stamps

    def _collector(self, time: Timestamp) -> Timestamps:
        return Timestamps(self._events.table, time, self._account.options.timestamp_format)

    def _name(self, time: Timestamp) -> str:
        return " + ".join(self._events.table.header[i] for i in time)

    def _rivalry(self, times: Iterable[Timestamp]) -> InputError:
        return rivalry(list(map(self._name, times)), "timestamp")
