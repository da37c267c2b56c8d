"""The columns that may hold an event's time, by their headers and by a sample of their cells."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from miner.formats.read.tables.contents import (
    DATE_WORD,
    Content,
    are_halves,
    content_of,
    is_brief,
    is_clock,
    is_number,
    lacks_half,
)
from miner.formats.read.tables.headers import has_role, known, plain
from miner.formats.read.tables.table import Table
from miner.formats.read.tables.timestamps import Timestamp

_OF_CASE = re.compile(r"\(?case[:)]", re.IGNORECASE)
_CLOCK_WORD = re.compile(r"time|uhrzeit|zeit|heure|hora|ora$|tijd|tid$|uhr$|zet$|tm$|tims?$")
_IN_PARTS, _UNNAMED, _DATELESS = 20, 21, 30
"""The ranks after those of the known headers."""


class Candidate(NamedTuple):
    """A time, with the rank of its header."""

    rank: int
    is_guess: bool
    """Whether the headers leave it open that this is when the events took place."""
    columns: Timestamp
    date: Timestamp = ()
    """The date, where the guess is that a time of day belongs to it."""

    def standing(self) -> tuple[int, bool, bool]:
        """What times are tried by. Those of equal standing are rivals."""
        return self.rank, not self.date, self.is_guess


class Candidates:
    """The free columns of a table, as times."""

    def __init__(self, table: Table, taken: Collection[int]) -> None:
        self._table, self._names = table, list(map(plain, table.header))
        self.content = cache(lambda i: content_of(table.times(i), self._names[i]))
        groups = enumerate(known(table.header, "timestamp"))
        self._rank = {i: rank for rank, group in groups for i in group}
        self._free = [
            i
            for i, name in enumerate(table.header)
            if i not in taken and not has_role(name, "no event time") and not _OF_CASE.match(name)
        ]

    def ranked(self) -> list[Candidate]:
        """All that may be the time, the best first."""
        found = [*self._dated(), *self._in_parts()]
        joined = {i for time in found if not time.is_guess for i in time.columns}
        for i in self._holding(Content.NUMBER, Content.CLOCK):
            if i in self._rank and i not in joined:
                stamped = re.search("stamp|stempel|epoch", self._names[i])
                found.append(
                    Candidate(self._rank[i] + _DATELESS * (not stamped), not stamped, (i,))
                )
        found = found or [Candidate(_DATELESS, True, (i,)) for i in self._clocks()]
        found.sort(key=Candidate.standing)
        return [time._replace(columns=self._with_half(time.columns)) for time in found]

    def _dated(self) -> Iterator[Candidate]:
        """Each date with its twin, like "Start date" with "Start time", or else with any clock."""
        dates = [i for i in self._holding(Content.DATE) if self._may_be_dated(i)]
        twins = {d: self._clocks(twin=d) for d in dates}
        joined = {c for clocks in twins.values() for c in clocks}
        loose = [c for c in self._clocks() if c not in joined] if dates else []
        hours = self._parts("hour", "minute", "second")
        for d in dates:
            own, unnamed = self._rank.get(d, _UNNAMED), d not in self._rank
            fitting = twins[d] or [c for c in loose if c in self._rank]
            clocks = [c for c in fitting if not is_brief(self._table.times(c))]
            for c in clocks:
                rank = own if unnamed else min(own, self._rank.get(c, own))
                yield Candidate(rank, unnamed, (d, c))
            if not clocks:
                yield from (Candidate(own, True, (d, c), (d,)) for c in twins[d] or loose)
                yield Candidate(own, unnamed, (d, *hours))
        for i in self._holding(Content.INSTANT, Content.UNKNOWN):
            if i not in joined and i not in loose and self._may_be_dated(i):
                yield Candidate(self._rank.get(i, _UNNAMED), i not in self._rank, (i,))

    def _may_be_dated(self, index: int) -> bool:
        """Long numbers are mostly ids, so they need a header or the look of a calendar date."""
        if index in self._rank or self.content(index) == Content.DATE:
            return True
        asked = re.search("date|time|epoch", self._names[index])
        dated = self.content(index) == Content.INSTANT
        return dated and (bool(asked) or not is_number(self._table.times(index)))

    def _holding(self, *contents: Content) -> list[int]:
        return [i for i in self._free if self.content(i) in contents]

    def _clocks(self, twin: int | None = None) -> list[int]:
        """The columns of times of day or, given a date, those whose header goes with it."""
        return [
            i
            for i in self._holding(Content.CLOCK, Content.NUMBER, Content.INSTANT)
            if (twin is None or self._stem(i) == self._stem(twin))
            and (self.content(i) != Content.NUMBER or _CLOCK_WORD.search(self._names[i]))
            and is_clock(self._table.times(i), self.content(i), twin=twin is not None)
        ]

    def _stem(self, index: int) -> str:
        return _CLOCK_WORD.sub("", DATE_WORD.sub("", self._names[index]))

    def _with_half(self, time: Timestamp) -> Timestamp:
        """The time with its AM or PM, if the next column holds that."""
        table, after = self._table, time[-1] + 1
        apart = after in self._free and are_halves(table.filled(after))
        return (*time, after) if apart and lacks_half(table.times(time[-1])) else time

    def _in_parts(self) -> Iterator[Candidate]:
        """A year, a month and a day in columns of their own, or a day's number, with the clock."""
        date = self._parts("year", "month", "day")
        if len(date) < 3:
            date = () if self._parts("month") else self._parts("day")
        clocks = [i for i in self._holding(Content.CLOCK) if i in self._rank] if date else []
        clock = tuple(clocks[:1]) or self._parts("hour", "minute", "second")
        if date and len(date + clock) > 1:
            # Parts that stop short of the minute are mostly derived from a finer time.
            yield Candidate(_IN_PARTS + 2 * (not clocks and len(clock) < 2), False, date + clock)

    def _parts(self, *roles: str) -> Timestamp:
        """The columns that have these roles, up to the first role that none has."""
        found: list[int] = []
        for role in roles:
            columns = [i for group in known(self._table.header, role) for i in group]
            if len(columns) != 1 or columns[0] not in self._free:
                break
            if role != "month" and self.content(columns[0]) != Content.NUMBER:
                break
            found += columns
        return tuple(found)
