"""The cells of a timestamp, which may take several columns, as keys to sort by."""

from collections.abc import Sequence

import numpy as np

from miner.formats.read.reading import Account, quoted
from miner.formats.read.tables.codes import joined
from miner.formats.read.tables.contents import (
    DATE_WORD,
    is_number,
    is_run_together,
    with_separators,
)
from miner.formats.read.tables.headers import known, plain
from miner.formats.read.tables.instants import Integers
from miner.formats.read.tables.layouts import layout_of
from miner.formats.read.tables.seconds import Seconds, seconds_of
from miner.formats.read.tables.table import Table
from miner.formats.read.tables.times import Times

Timestamp = tuple[int, ...]
"""The position of a column, or those of a time's parts, the coarsest first."""

Keys = list[Integers]
"""What rows are sorted by, the finest key first."""


class Timestamps:
    """Collects a timestamp. Parts that do not make one text, like 45362 and 1630, sort in turn."""

    def __init__(self, table: Table, columns: Timestamp, form: str | None) -> None:
        self.columns = columns
        self.name = " + ".join(table.header[i] for i in columns)
        self._dated = bool(DATE_WORD.search(plain(table.header[columns[0]])))
        samples = [table.times(i) for i in columns]
        explicit = form is not None and ("%" in form or form == "epoch")
        self._run_together = not explicit and is_run_together(
            samples[0], plain(table.header[columns[0]])
        )
        example = self._apart([sample[:1] or [""] for sample in samples])
        # A day, an hour and a minute, like 10 17 05, would pass for a date.
        hourly = known([table.header[i] for i in columns], "hour") and is_number(samples[-1])
        whole = explicit or len(columns) == 1 or (not hourly and layout_of(joined(example, " ")[0]))
        finer = [] if whole else columns[1:]
        self._parts = [Times(form, table.unit), *(Times(None, table.unit) for _ in finer)]

    def add(self, cells: list[list[str]], numbers: Sequence[int]) -> None:
        """Take the next cells of each column, with the numbers of their rows."""
        cells = self._apart(cells)
        if len(self._parts) == 1:
            cells = [joined(cells, " ")]
        for times, texts in zip(self._parts, cells, strict=True):
            times.add(texts, numbers)

    def readings(self, account: Account) -> dict[str, Keys]:
        """The keys under each order of day and month that is possible."""
        first, *rest = (times.readings(account) for times in self._parts)
        finer = [key for part in reversed(rest) for key in next(iter(part.values()))]
        return {order: finer + keys for order, keys in first.items()}

    def seconds(self, account: Account) -> Seconds | None:
        """The seconds since 1970 of each row, or None if the cells only give an order."""
        readings = [times.readings(Account()) for times in self._parts]
        order = min(readings[0], key=lambda order: int(np.ptp(readings[0][order][-1])))
        if len(readings[0]) > 1:
            account.notes.append(
                f"For durations, dates like {quoted(self.example)} were read {order}, which "
                "spreads the log the least. --timestamp-format gives another reading."
            )
        keys = [readings[0][order], *(next(iter(found.values())) for found in readings[1:])]
        families = [times.family for times in self._parts]
        return seconds_of(list(zip(families, keys, strict=True)), dated=self._dated)

    @property
    def example(self) -> str:
        """The first value of the first column."""
        return self._parts[0].example

    def describe(self) -> str:
        """The format in words."""
        return " + ".join(times.describe() for times in self._parts)

    def _apart(self, cells: list[list[str]]) -> list[list[str]]:
        if not self._run_together:
            return cells
        spelled = {cell: with_separators(cell) for cell in set(cells[0])}
        return [list(map(spelled.__getitem__, cells[0])), *cells[1:]]
