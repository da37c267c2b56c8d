"""The columns that may hold an event's time, by their headers and by a sample of their cells."""

import re
from collections.abc import Collection
from functools import cached_property

from miner.formats.read.tables.contents import (
    DATE_WORD,
    Content,
    are_halves,
    content_of,
    fits_a_day,
    is_number,
    lacks_half,
    sole_day,
)
from miner.formats.read.tables.headers import known, plain
from miner.formats.read.tables.table import Table

Timestamp = tuple[int, ...]
"""The position of a column, or those of a time's parts, the coarsest first."""

_NO_EVENT_TIME = re.compile(
    r"^\(?case[:)]|duration|dauer|dur[eé]e|duraci[oó]n|elapsed|deadline|birth|(\b|_)due"
    r"|spent|taken|effort|(wait|waiting|lead|cycle|handling|processing|service)[ _]?time",
    re.IGNORECASE,
)
_CLOCK_WORD = re.compile(r"time|uhrzeit|zeit|heure|hora|ora$|tijd|tid$|uhr$|zet$|tm$|tims?$")
_DUMMY_DAYS = (0, 10957)
"""What tools put before a time of day, besides days long past: 1970-01-01 and 2000-01-01."""

_DATED = (Content.INSTANT, Content.DATE)


class Candidates:
    """The free columns of a table, as times."""

    def __init__(self, table: Table, taken: Collection[int]) -> None:
        self._table, self._taken = table, taken
        self._names = list(map(plain, table.header))
        self._contents: dict[int, Content] = {}

    def content(self, index: int) -> Content:
        if index not in self._contents:
            self._contents[index] = content_of(self._table.times(index), self._names[index])
        return self._contents[index]

    @cached_property
    def named(self) -> list[list[Timestamp]]:
        """Those that have a known header, in groups of equal rank, the best first."""
        groups = known(self._table.header, "timestamp")
        return self._joined([[i for i in group if i not in self._taken] for group in groups])

    @cached_property
    def ranked(self) -> list[list[Timestamp]]:
        """All that may be the time, in groups of equal rank, the best first."""
        dates = [i for i in self._holding(*_DATED) if self._is_date_unasked(i)]
        seen = {i for group in self.named for timestamp in group for i in timestamp}
        rest = self._joined([[i for i in dates if i not in seen]])
        rest += [[self._in_parts]] if self._in_parts else []
        groups = self.named + rest or [
            [self._with_half((i,)) for i in self._holding(Content.CLOCK)]
        ]
        sure = [[t for t in group if not self.is_doubtful(t)] for group in groups]
        doubtful = [[t for t in group if self.is_doubtful(t)] for group in groups]
        if any(sure):  # Words or nothing can be passed over, where there is a time.
            doubtful = [[t for t in g if self.content(t[0]) != Content.NO_TIME] for g in doubtful]
        return list(filter(None, sure + doubtful))

    def is_doubtful(self, timestamp: Timestamp) -> bool:
        """Whether the column has no date, so that it may as well hold durations."""
        content = self.content(timestamp[0])
        if len(timestamp) > 1 and content != Content.CLOCK:
            return False
        stamped = re.search("stamp|stempel|epoch", self._names[timestamp[0]])
        return content == Content.NO_TIME or (
            content in (Content.NUMBER, Content.CLOCK) and not stamped
        )

    def _is_date_unasked(self, index: int) -> bool:
        """Long numbers are mostly ids, so they need a header or the look of a calendar date."""
        name = self._names[index]
        return (
            not is_number(self._table.times(index))
            or self.content(index) == Content.DATE
            or bool(re.search("date|time|epoch", name))
        )

    def _holding(self, *contents: Content) -> list[int]:
        return [
            i
            for i, name in enumerate(self._table.header)
            if i not in self._taken
            and not _NO_EVENT_TIME.search(name)
            and self.content(i) in contents
        ]

    def _joined(self, groups: list[list[int]]) -> list[list[Timestamp]]:
        """The groups, with each date joined to its time of day, and each pair listed once."""
        joined: list[list[Timestamp]] = []
        seen: set[Timestamp] = set()
        for group in groups:
            found = [t for i in group for t in self._with_partner(i) if t not in seen]
            seen.update(found)
            joined.append(list(dict.fromkeys(found)))
        return list(filter(None, joined))

    def _with_partner(self, index: int) -> list[Timestamp]:
        pairs = [pair for pair in self._pairs if index in pair]
        return list(map(self._with_half, pairs or [(index,)]))

    def _with_half(self, time: Timestamp) -> Timestamp:
        """The time with its AM or PM, if the next column holds that."""
        table, after = self._table, time[-1] + 1
        if after == len(table.header) or after in self._taken:
            return time
        apart = are_halves(table.filled(after)) and lacks_half(table.times(time[-1]))
        return (*time, after) if apart else time

    @cached_property
    def _pairs(self) -> list[Timestamp]:
        """Each date with its time of day: twins by their headers, else those that are left."""
        dates = self._holding(Content.DATE)
        if not dates:
            return []
        others = self._holding(Content.CLOCK, Content.NUMBER, Content.INSTANT)
        pairs: list[Timestamp] = [
            (d, c)
            for c in others
            for d in dates
            if self._stem(d) == self._stem(c) and self._is_clock(c, twin=True)
        ]
        paired = {i for pair in pairs for i in pair}
        dates = [i for i in dates if i not in paired]
        clocks = [i for i in others if i not in paired and self._is_clock(i, twin=False)]
        if not clocks and (hours := self._parts("hour", "minute", "second")):
            return pairs + [(d, *hours) for d in dates]
        return pairs + [(d, c) for d in dates for c in clocks]

    @cached_property
    def _in_parts(self) -> Timestamp:
        """A year, a month and a day in columns of their own, or a day's number, with the clock."""
        date = self._parts("year", "month", "day")
        if len(date) < 3:
            date = () if self._parts("month") else self._parts("day")
        if not date:
            return ()
        clocks = self._holding(Content.CLOCK)
        parts = date + (
            tuple(clocks) if len(clocks) == 1 else self._parts("hour", "minute", "second")
        )
        return parts if len(parts) > 1 else ()

    def _parts(self, *roles: str) -> Timestamp:
        """The columns that have these roles, up to the first role that none has."""
        found: list[int] = []
        for role in roles:
            columns = [i for group in known(self._table.header, role) for i in group]
            if len(columns) != 1 or columns[0] in self._taken:
                break
            if role != "month" and self.content(columns[0]) != Content.NUMBER:
                break
            found += columns
        return tuple(found)

    def _stem(self, index: int) -> str:
        return _CLOCK_WORD.sub("", DATE_WORD.sub("", self._names[index]))

    def _is_clock(self, index: int, *, twin: bool) -> bool:
        """Whether a column holds times of day. The twin of a date needs less to show for it."""
        cells, content = self._table.times(index), self.content(index)
        if content == Content.NUMBER:
            named = _CLOCK_WORD.search(self._names[index]) and {len(c) for c in cells} == {6}
            return bool(twin or named) and fits_a_day(cells)
        if content == Content.INSTANT:
            day = sole_day(cells)
            return day is not None and (twin or day < 0 or day in _DUMMY_DAYS)
        return True
