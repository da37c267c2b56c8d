"""What a sample of a column's cells tells about the kind of time that it holds."""

import re
from enum import Enum, auto
from statistics import median

from miner.formats.read.tables.instants import INVALID, Fields
from miner.formats.read.tables.layouts import Layout, layout_of

DATE_WORD = re.compile(r"date|datum|fecha|data|dat$|dt$|day$|tag$|jour|dia$")
"""In a plain header."""

_DAY = 86400
_DAWN = 4
"""Clock times that mostly lie before this hour are more likely durations."""

_DUMMY_DAYS = (0, 10957)
"""What tools put before a time of day, besides days long past: 1970-01-01 and 2000-01-01."""

_AMOUNT = r"\d+([.,]\d+)?\s?"
_UNIT = r"(w|d|h|m|s|ms|hrs?|std|mins?|se[ck]s?|(week|day|hour|minute|second)s?)\.?"
_DURATION = re.compile(rf"PT?\d[\dYMWDTHS.]*|({_AMOUNT}{_UNIT},?\s?)+([\d:.]+)?", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_SERIAL_DAY = re.compile(r"[2-6]\d{4}([.,]0*)?")
_SEVEN_DIGITS = re.compile(r"1\d\d(0[1-9]|1[0-2])[0-3]\d|(19|20)\d\d[0-3]\d\d")
"""31 January 2024 as mainframes write it: 1240131 or 2024031."""

_SINCE_AN_EPOCH = re.compile(r"\d{9,}([.,]\d*)?|[2-6]\d{4}[.,]\d+")
_HALF = re.compile(r"[ap]\.?\s?m\.?", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(\d\d?)(\d\d)((?:19|20)\d\d)|(\d\d)(\d\d)(\d\d)")


class Content(Enum):
    INSTANT = auto()
    DATE = auto()
    CLOCK = auto()
    NUMBER = auto()
    """Too small to count from an epoch: a step, or a duration."""
    NO_TIME = auto()
    """Words, or what can only be durations."""
    UNKNOWN = auto()
    """Digits in no known form, a few times among words, or nothing."""


def content_of(cells: list[str], header: str) -> Content:
    """What most of the cells hold, which are trimmed and not blank. The header is plain."""
    timed = [(cell, layout) for cell in cells if (layout := layout_of(cell))]
    if len(timed) * 2 <= len(cells):
        odd = [c for c in cells if re.search(r"\d", c) and not _DURATION.fullmatch(c[:80])]
        return Content.UNKNOWN if timed or len(odd) * 2 >= len(cells) else Content.NO_TIME
    family = timed[0][1].family
    if family == "clock":
        too_late = sum(hour > 24 for hour in _hours(cells))
        return Content.NO_TIME if too_late * 10 > len(cells) else Content.CLOCK
    if family != "number":
        return Content.INSTANT if any(_has_clock(*pair) for pair in timed) else Content.DATE
    if all(map(_YEAR_FIRST.fullmatch, cells)) or is_run_together(cells, header):
        return Content.DATE
    counts_days = any(all(map(form.fullmatch, cells)) for form in (_SERIAL_DAY, _SEVEN_DIGITS))
    if DATE_WORD.search(header) and counts_days:
        return Content.DATE
    return Content.INSTANT if any(map(_SINCE_AN_EPOCH.fullmatch, cells)) else Content.NUMBER


def is_number(cells: list[str]) -> bool:
    """Whether the first of the cells is a plain number."""
    layout = layout_of(cells[0]) if cells else None
    return layout is not None and layout.family == "number"


def is_run_together(cells: list[str], header: str) -> bool:
    """Whether a column of dates holds digits like 31012024 or 240131, which do not sort."""
    if not DATE_WORD.search(header) or all(map(_YEAR_FIRST.fullmatch, cells)):
        return False
    parts = [_RUN_TOGETHER.fullmatch(cell) for cell in cells]
    return all(part and 0 < int(part[2] or part[5]) <= 31 for part in parts)


def with_separators(cell: str) -> str:
    """A date that is run together, with its three parts set apart."""
    parts = _RUN_TOGETHER.fullmatch(cell.strip().zfill(6)) if cell.strip() else None
    return "-".join(filter(None, parts.groups())) if parts else cell


def is_clock(cells: list[str], content: Content, *, twin: bool) -> bool:
    """Whether the cells are times of day. The twin of a date needs less to show for it."""
    if content == Content.NUMBER:
        return (twin or {len(cell) for cell in cells} == {6}) and _fits_a_day(cells)
    if content == Content.INSTANT:
        day = _sole_day(cells)
        return day is not None and (twin or day < 0 or day in _DUMMY_DAYS)
    return twin or median(_hours(cells)) >= _DAWN


def is_brief(cells: list[str]) -> bool:
    """Whether all are clock times within the first hour, as durations are."""
    return set(_hours(cells)) == {0}


def _hours(cells: list[str]) -> list[int]:
    """The hour of each time of day. On a 12-hour clock, which shows no durations, it is noon."""
    clocks = [(cell, f) for cell in cells if (f := layout_of(cell)) and f.family == "clock"]
    return [12 if f.half else int(cell[slice(*f.spans["hour"])]) for cell, f in clocks]


def _sole_day(cells: list[str]) -> int | None:
    """The day on which all these instants fall as they are written, counted from 1970."""
    days = set()
    for cell in cells:
        layout = layout_of(cell)
        if layout and layout.family in ("plain", "either"):
            fields = Fields.of([cell], layout)
            found = (int(fields.days(order)[0]) for order in ("day-first", "month-first"))
            days.add(next((day for day in found if day != INVALID), None))
    # Spreadsheets count from two days around 1900, and one file may have both.
    if len(days) > 1 and all(day is not None and day < 0 for day in days):
        return -1
    return days.pop() if len(days) == 1 else None


def _fits_a_day(cells: list[str]) -> bool:
    """Whether numbers can be times of day: 163000, 1630, 16.30, 0.6875, or 59400 seconds."""
    forms = (r"([01]?\d|2[0-3])?[0-5]?\d[0-5]\d|\d", r"([01]?\d|2[0-3])[.,][0-5]\d", r"0([.,]\d+)?")
    if not any(all(re.fullmatch(form, cell) for cell in cells) for form in forms):
        return all(len(c) <= 5 and c.isdecimal() and 3600 <= int(c) < _DAY for c in cells)
    # Most times of day take three digits, and most durations in minutes do not.
    return sum(len(cell) >= 3 for cell in cells) * 2 > len(cells)


def lacks_half(cells: list[str]) -> bool:
    """Whether all are times on a 12-hour clock that do not say AM or PM."""
    for cell in cells:
        layout = layout_of(cell)
        if not layout or "hour" not in layout.spans or layout.half or layout.is_zoned:
            return False
        if not 1 <= int(cell[slice(*layout.spans["hour"])]) <= 12:
            return False
    return bool(cells)


def are_halves(cells: list[str]) -> bool:
    """Whether the cells say AM or PM."""
    return bool(cells) and all(map(_HALF.fullmatch, cells))


def are_zones(cells: list[str]) -> bool:
    """Whether the cells name time zones, and more than one."""
    layouts = (layout_of(f"2000-01-01 00:00 {cell}") for cell in set(cells))
    return len(set(cells)) > 1 and all(layout and layout.is_zoned for layout in layouts)


def _has_clock(cell: str, layout: Layout) -> bool:
    """Whether the time of day is there, and is not just midnight."""
    if "hour" not in layout.spans:
        return False
    digits = "".join(cell[slice(*layout.spans.get(f, (0, 0)))] for f in ("minute", "second"))
    hour = int(cell[slice(*layout.spans["hour"])])
    return bool(digits.strip("0")) or hour != (12 if layout.half == "am" else 0)
