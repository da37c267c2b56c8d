"""A column of timestamps, read in one format throughout."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import count

import numpy as np

from miner.formats.read.reading import Account, quoted
from miner.formats.read.tables.instants import INVALID, ORDERS, Fields, Integers
from miner.formats.read.tables.layouts import TO_SHAPE, Layout, layout_of
from rulekit.errors import InputError

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_REMEDY = "Give --timestamp-format (like '%d/%m/%Y %H:%M'), or --timestamp none for file order."
_RUN_TOGETHER = re.compile(r"(?!\d{13}$)[0-3]?\d[0-3]\d(19|20)\d\d(\d{4}|\d{6})?")
_YEAR_LEADS = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d{4}|\d{6})?")
_SHORT_NAMED = re.compile(r"\d\d\W?[^\W\d]+\W?\d\d(?!\d)")
_EPOCH_SECONDS = range(10**9, 4 * 10**9)
_YEAR = 365 * 86400
_LONG = 5 * _YEAR
"""Days that are taken for years spread a log over decades. Few logs cover more than this."""


class GapError(InputError):
    """A row has no time: its cell is blank, or holds a word like NULL."""


class Times:
    """Collects a column's instants, under every order of day and month that fits all of it."""

    def __init__(self, form: str | None, unit: str) -> None:
        self._format, self._unit = form, unit.capitalize()
        if self._format and "%" not in self._format and self._format not in (*ORDERS, "epoch"):
            raise InputError(
                "--timestamp-format takes a format like '%d/%m/%Y %H:%M', or day-first, "
                f"month-first, year-first or epoch, not {self._format!r}."
            )
        self._first: tuple[Layout, str] | None = None
        self._seconds: dict[str, list[Integers]] = {}
        self._nanoseconds: list[Integers] = []
        self._misfits: list[str] = []
        self._zoned: set[bool] = set()
        self._run_together = self._format is None
        self._swappable = False
        self._remarks: list[str] = []

    @property
    def example(self) -> str:
        """The first value of the column."""
        return self._first[1] if self._first else ""

    @property
    def family(self) -> str:
        """That of the column's layout."""
        return self._first[0].family if self._first else "plain"

    def add(self, texts: list[str], numbers: Sequence[int]) -> None:
        """Take the next cells, with the numbers of their rows."""
        texts = list(map(str.strip, texts))
        if not all(texts):
            raise GapError(
                f"{self._unit} {numbers[texts.index('')]:,} has no timestamp. Fill it in, remove "
                "the row, name another column with --timestamp, or give --timestamp none."
            )
        if self._format and "%" in self._format:
            self._add_formatted(texts, numbers, self._format)
        else:
            self._add_detected(texts, numbers)

    def readings(self, account: Account) -> dict[str, list[Integers]]:
        """For each order of day and month that is still possible, sort keys, the finest first."""
        if self._run_together:
            raise InputError(
                f"Timestamps like {quoted(self.example)} may be numbers, or dates without "
                "separators. Give --timestamp-format: epoch, or a format like '%d%m%Y'."
            )
        for parts in (self._nanoseconds, *self._seconds.values()):
            parts[:] = [np.concatenate(parts)] if len(parts) > 1 else parts
        self._doubt_year_first()
        account.notes += self._oddities()
        account.notes += self._remarks
        if len(self._zoned) > 1:
            account.notes.append("Timestamps without a UTC offset were taken as UTC.")
        if self._format in ORDERS and not self._swappable:
            account.ignore("timestamp_format", because=f"{quoted(self.example)} has one reading")
        finer = self._nanoseconds if self._nanoseconds[0].any() else []
        return {order: [*finer, *parts] for order, parts in self._seconds.items()}

    def _doubt_year_first(self) -> None:
        """Rule out that 14/03/24 begins with its year, if that spreads the log the furthest."""
        if self._format or "year-first" not in self._seconds:
            return
        spans = {order: int(np.ptp(parts[0])) for order, parts in self._seconds.items()}
        span = spans.pop("year-first")
        if span > max(_LONG, min(spans.values(), default=0)):
            del self._seconds["year-first"]
            if not spans:
                raise InputError(f"{' '.join(self._misfits)} {_REMEDY}")
            self._remarks.append(
                f"Dates like {quoted(self.example)} were taken to end with the year, since they "
                f"would else cover {span // _YEAR} years. If they do, give --timestamp-format "
                "year-first."
            )

    def _oddities(self) -> Iterator[str]:
        """Notes on a column that reads without fault, but spreads the log suspiciously far."""
        if self._format or self._first is None or "" not in self._seconds:
            return
        layout, seconds = self._first[0], self._seconds[""][0]
        low, high = int(seconds.min()), int(seconds.max())
        if layout.family == "number":
            if low in _EPOCH_SECONDS and any(high // 1000**n in _EPOCH_SECONDS for n in (1, 2, 3)):
                yield (
                    f"The timestamps run from {low} to {high}, and were sorted by value. If they "
                    "mix seconds with a finer unit, write them all alike."
                )
        elif _SHORT_NAMED.match(self.example) and high - low > _LONG:
            yield (
                f"Dates like {quoted(self.example)} were taken to end with the year, and so cover "
                f"{(high - low) // _YEAR} years. If they begin with it, give --timestamp-format "
                "(like '%y-%b-%d')."
            )

    def describe(self) -> str:
        """The format in words."""
        if self._first is None:
            return self._format or ""
        layout = self._first[0]
        if layout.family == "either":
            return f"{' or '.join(self._seconds)}, like {self.example}"
        return f"numbers, like {self.example}" if layout.family == "number" else layout.describe()

    def _add_formatted(self, texts: list[str], numbers: Sequence[int], pattern: str) -> None:
        micros = dict.fromkeys(texts, 0)
        for text in micros:
            try:
                time = datetime.strptime(text, pattern)
            except (ValueError, re.error):
                raise _fault(text)(
                    f"{self._cell(texts, numbers, texts.index(text))}, which does not fit "
                    f"--timestamp-format {pattern!r}. Mend one or the other."
                ) from None
            since = time.replace(tzinfo=time.tzinfo or UTC) - _EPOCH
            micros[text] = since // timedelta(microseconds=1)
        seconds, rest = np.divmod(np.fromiter(map(micros.__getitem__, texts), np.int64), 10**6)
        self._seconds.setdefault(pattern, []).append(seconds)
        self._nanoseconds.append(rest * 1000)

    def _add_detected(self, texts: list[str], numbers: Sequence[int]) -> None:
        shapes = "\0".join(texts).translate(TO_SHAPE).split("\0")
        if len(shapes) != len(texts):
            row = next(row for row, text in enumerate(texts) if "\0" in text)
            raise InputError(f"{self._cell(texts, numbers, row)}, which is no time. {_REMEDY}")
        seen: defaultdict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(seen.__getitem__, shapes), np.int32, len(shapes))
        by_shape = np.argsort(codes, kind="stable")
        back = np.argsort(by_shape, kind="stable")
        parts = []
        for group in np.split(by_shape, np.cumsum(np.bincount(codes))[:-1]):
            rows = group.tolist()
            layout = self._layout(texts[rows[0]], self._cell(texts, numbers, rows[0]))
            parts.append(Fields.of(list(map(texts.__getitem__, rows)), layout))
        self._nanoseconds.append(np.concatenate([f.nanoseconds() for f in parts])[back])
        for order in list(self._seconds):
            seconds = np.concatenate([fields.seconds(order) for fields in parts])[back]
            self._seconds[order].append(seconds)
            if (wrong := np.flatnonzero(seconds == INVALID)).size:
                del self._seconds[order]
                cell = self._cell(texts, numbers, int(wrong[0]))
                self._misfits.append(f"{cell}, which is no {order or 'valid'} time.")
        if not self._seconds:
            raise InputError(f"{' '.join(self._misfits)} {_REMEDY}")
        self._run_together = self._run_together and all(
            _RUN_TOGETHER.fullmatch(text) and not _YEAR_LEADS.fullmatch(text) for text in texts
        )

    def _layout(self, text: str, cell: str) -> Layout:
        layout = layout_of(text)
        if layout is None or (self._format == "epoch" and layout.family != "number"):
            raise _fault(text)(f"{cell}, which is in no known format. {_REMEDY}")
        if self._first is None:
            self._first = layout, text
            self._seconds = {order: [] for order in self._orders(layout)}
        families = {layout.family, self._first[0].family}
        # Mixed dates are the mark of a spreadsheet that swapped day and month wherever it could.
        if len(families) > 1 and not (self._format and families == {"plain", "either"}):
            raise InputError(
                f"{cell}, in another format than {quoted(self.example)} above it. "
                f"Write them all alike. {_REMEDY}"
            )
        self._swappable |= layout.family == "either"
        if "hour" in layout.spans:
            self._zoned.add(layout.is_zoned)
        return layout

    def _orders(self, layout: Layout) -> list[str]:
        if self._format in ORDERS:
            return [self._format]
        if layout.family != "either":
            return [""]
        short = len(layout.word("day")) == len(layout.word("year")) == 2
        return list(ORDERS)[: 3 if short else 2]

    def _cell(self, texts: list[str], numbers: Sequence[int], row: int) -> str:
        return f"{self._unit} {numbers[row]:,} has the timestamp {quoted(texts[row])}"


def _fault(text: str) -> type[InputError]:
    return InputError if re.search(r"\d", text) else GapError
