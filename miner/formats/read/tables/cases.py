"""From rows to traces: group by case, order by time, count the variants."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import compress, pairwise

import numpy as np
from numpy.typing import NDArray

from miner.formats.read import limits
from miner.formats.read.events import Event, keep_lifecycle
from miner.formats.read.reading import Account, counted, quoted
from miner.formats.read.tables.codes import Coded, Codes, tidy
from miner.formats.read.tables.columns import Columns, choose_columns
from miner.formats.read.tables.instants import Integers
from miner.formats.read.tables.table import Batch, Table
from miner.formats.read.tables.times import Times
from rulekit.errors import InputError
from rulekit.logs.log import Trace

_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")


def traces_of(table: Table, account: Account) -> Counter[Trace]:
    """The traces of a table that has a row for each event."""
    columns = choose_columns(table.header, table.sample, account)
    rows = _Rows(table, columns, account)
    for batch in table.batches([index for role in columns for index in role]):
        rows.add(batch)
    rows.report()
    if not rows.count:
        return Counter()
    classified = not set(columns.lifecycle).isdisjoint(columns.activity)
    if not columns.timestamp:
        return keep_lifecycle(rows.variants([]), account, classified=classified)
    readings = {order: rows.variants(keys) for order, keys in rows.times.readings().items()}
    variants, *others = readings.values()
    if any(other != variants for other in others):
        raise InputError(
            f"Dates like {quoted(rows.times.example)} can be read {' or '.join(readings)}, and the "
            f"traces differ. Give {' or '.join(f'--timestamp-format {o}' for o in readings)}."
        )
    account.understood["timestamp format"] = rows.times.describe(list(readings))
    return keep_lifecycle(variants, account, classified=classified)


class _Rows:
    """The usable rows of a table, in a few bytes each."""

    def __init__(self, table: Table, columns: Columns, account: Account) -> None:
        self.times = Times(account, table.unit)
        self.count = 0
        self._table, self._columns, self._account = table, columns, account
        self._cases, self._activities, self._stages = Codes(), Codes(), Codes()
        self._case_parts: list[Coded] = []
        self._event_parts: list[Integers] = []
        self._skipped: Counter[str] = Counter()
        self._first_skipped: dict[str, int] = {}
        self._longest: Counter[int] = Counter()

    def add(self, batch: Batch) -> None:
        cells = iter(batch.columns)
        case, activity, time, stage = (
            _joined([next(cells) for _ in role], glue)
            for role, glue in zip(self._columns, "++ +", strict=True)
        )
        numbers, cases, names = batch.numbers, self._cases.of(case), self._activities.of(activity)
        limits.ACTIVITIES.check(len(self._activities.texts) - 1)
        events = names.astype(np.int64) << 32 | (self._stages.of(stage) if stage else 0)
        keep = self._usable(numbers, cases, names)
        if not keep.any():
            return
        if not keep.all():
            numbers, time = list(compress(numbers, keep)), list(compress(time, keep))
        if time:
            self.times.add(time, numbers)
        self.count += len(numbers)
        self._case_parts.append(cases[keep])
        self._event_parts.append(events[keep])
        # Following each batch's largest case stops a runaway one long before the file's end.
        codes, sizes = np.unique(cases[keep], return_counts=True)
        largest = int(codes[sizes.argmax()])
        self._longest[largest] += int(sizes.max())
        limits.TRACE.check(self._longest[largest])

    def report(self) -> None:
        unit = self._table.unit
        for why, number in self._skipped.items():
            where = f"{'first at ' if number > 1 else ''}{unit} {self._first_skipped[why]:,}"
            self._account.notes.append(f"Skipped {counted(number, 'row')} {why} ({where}).")
        if self._skipped and not self.count:
            raise InputError("No row has both a case and an activity. Check --case and --activity.")
        if case := next(filter(_ROUNDED.fullmatch, self._cases.texts), None):
            self._account.notes.append(
                f"Cases like {quoted(case)} look rounded by a spreadsheet, which merges them. "
                "Export that column as text."
            )

    def variants(self, keys: list[Integers]) -> Counter[tuple[Event, ...]]:
        """The cases, with their events sorted by the keys and then by row."""
        cases = np.concatenate(self._case_parts)
        sizes = np.bincount(cases)
        limits.TRACE.check(int(sizes.max()))
        by: list[NDArray[np.int32 | np.int64]] = [*keys, cases]
        packed = np.concatenate(self._event_parts)[np.lexsort(by)].tobytes()
        ends = (8 * np.cumsum(sizes[sizes > 0])).tolist()
        found = Counter(packed[start:stop] for start, stop in pairwise([0, *ends]))

        @cache
        def event(code: int) -> Event:
            return self._activities.texts[code >> 32], self._stages.texts[code & 0xFFFFFFFF]

        return Counter({tuple(map(event, memoryview(t).cast("q"))): n for t, n in found.items()})

    def _usable(self, numbers: Sequence[int], cases: Coded, names: Coded) -> NDArray[np.bool_]:
        """Which rows are events. The others are counted."""
        case, name = (tidy("+".join(self._table.header[i] for i in r)) for r in self._columns[:2])
        again = (cases == self._cases.get(case, -1)) & (names == self._activities.get(name, -1))
        keep = np.ones(len(cases), np.bool_)
        for why, rows in {
            "without a case": cases == 0,
            "without an activity": (cases != 0) & (names == 0),
            "with the header again": again,
        }.items():
            if rows.any():
                self._skipped[why] += int(rows.sum())
                self._first_skipped.setdefault(why, numbers[int(rows.argmax())])
                keep &= ~rows
        return keep


def _joined(columns: list[list[str]], glue: str) -> list[str]:
    """Several columns as one, which is blank wherever a part is."""
    if len(columns) == 1:
        return columns[0]
    rows = zip(*(map(str.strip, column) for column in columns), strict=True)
    return [glue.join(parts) if all(parts) else "" for parts in rows]
