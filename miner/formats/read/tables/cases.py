"""From rows to traces: group by case, order by time, count the variants."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import compress, pairwise

import numpy as np

from miner.formats.read import limits
from miner.formats.read.events import Event, keep_lifecycle
from miner.formats.read.reading import Account, counted, quoted
from miner.formats.read.tables.codes import Codes
from miner.formats.read.tables.columns import Columns, choose_columns
from miner.formats.read.tables.instants import Integers
from miner.formats.read.tables.table import Batch, Table
from miner.formats.read.tables.times import Times
from rulekit.errors import InputError
from rulekit.logs.log import Trace

_UNSEEN = str.maketrans("\xa0\u202f", "  ", "\u200b\ufeff")


def traces_of(table: Table, account: Account) -> Counter[Trace]:
    """The traces of a table that has a row for each event."""
    columns = choose_columns(table.header, table.sample, account)
    rows = _Rows(table, columns, account)
    for batch in table.batches([index for role in columns for index in role]):
        rows.add(batch)
    rows.report()
    if not rows.cases.values:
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
        self.cases, self.events = Codes[str](), Codes[Event]()
        self.times = Times(account, table.unit)
        self._table, self._columns, self._account = table, columns, account
        self._skipped: Counter[str] = Counter()
        self._first_skipped: dict[str, int] = {}
        self._longest: Counter[int] = Counter()

    def add(self, batch: Batch) -> None:
        cells = iter(list(map(_tidy, batch.columns)))
        case, activity, time, stage = (
            _joined([next(cells) for _ in role], glue)
            for role, glue in zip(self._columns, "++ +", strict=True)
        )
        numbers = batch.numbers
        if keep := self._usable(numbers, case, activity):
            numbers = list(compress(numbers, keep))
            case, activity, time, stage = (
                list(compress(column, keep)) for column in (case, activity, time, stage)
            )
        if not numbers:
            return
        if time:
            self.times.add(time, numbers)
        self.events.add(zip(activity, stage or [""] * len(activity), strict=True))
        if len(self.events.values) > limits.ACTIVITIES.most:
            limits.ACTIVITIES.check(len({name for name, _ in self.events.values}))
        # Following each batch's largest case stops a runaway one long before the file's end.
        codes, sizes = np.unique(self.cases.add(case), return_counts=True)
        largest = int(codes[sizes.argmax()])
        self._longest[largest] += int(sizes.max())
        limits.TRACE.check(self._longest[largest])

    def report(self) -> None:
        unit = self._table.unit
        for why, number in self._skipped.items():
            where = f"{'first at ' if number > 1 else ''}{unit} {self._first_skipped[why]:,}"
            self._account.notes.append(f"Skipped {counted(number, 'row')} {why} ({where}).")
        if self._skipped and not self.cases.values:
            raise InputError("No row has both a case and an activity. Check --case and --activity.")
        rounded = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")
        if case := next(filter(rounded.fullmatch, self.cases.values), None):
            self._account.notes.append(
                f"Cases like {quoted(case)} look rounded by a spreadsheet, which merges them. "
                "Export that column as text."
            )

    def variants(self, keys: list[Integers]) -> Counter[tuple[Event, ...]]:
        """The cases, with their events sorted by the keys and then by row."""
        cases, events = self.cases.array(), list(self.events.values)
        sizes = np.bincount(cases)
        limits.TRACE.check(int(sizes.max()))
        packed = self.events.array()[np.lexsort((*keys, cases))].tobytes()
        ends = (4 * np.cumsum(sizes)).tolist()
        found = Counter(packed[start:stop] for start, stop in pairwise([0, *ends]))
        spell = events.__getitem__
        return Counter({tuple(map(spell, memoryview(t).cast("i"))): n for t, n in found.items()})

    def _usable(
        self, numbers: Iterable[int], case: list[str], activity: list[str]
    ) -> list[bool] | None:
        """Which rows are events, or None if all are. The others are counted."""
        titles = ["+".join(self._table.header[i] for i in role) for role in self._columns[:2]]
        if "" not in case and "" not in activity and titles[1] not in activity:
            return None
        keep = []
        for number, one, name in zip(numbers, case, activity, strict=True):
            if one and name:
                repeated = [one, name] == titles
                why = "with the header again" if repeated else None
            else:
                why = "without an activity" if one else "without a case"
            if why:
                self._skipped[why] += 1
                self._first_skipped.setdefault(why, number)
            keep.append(not why)
        return keep


def _tidy(cells: list[str]) -> list[str]:
    """The cells without the differences that a person cannot see."""
    if all(map(str.isascii, cells)):
        return list(map(str.strip, cells))
    tidy = {c: unicodedata.normalize("NFC", c.translate(_UNSEEN)).strip() for c in set(cells)}
    return list(map(tidy.__getitem__, cells))


def _joined(columns: list[list[str]], glue: str) -> list[str]:
    """Several columns as one, which is empty wherever a part is."""
    if len(columns) == 1:
        return columns[0]
    return [glue.join(parts) if all(parts) else "" for parts in zip(*columns, strict=True)]
