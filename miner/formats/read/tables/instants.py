"""From texts of one layout to instants, many at a time."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
from numpy.typing import NDArray

from miner.formats.read.tables.layouts import Layout

Integers = NDArray[np.int64]

INVALID = np.iinfo(np.int64).min
"""In place of the seconds of a date that the calendar does not have."""

_QUARTER = 900
"""Clocks are changed on a quarter of an hour."""

ORDERS = {
    "day-first": ("year", "month", "day"),
    "month-first": ("year", "day", "month"),
    "year-first": ("day", "month", "year"),
}
"""For each way to read 01/02/03, the fields of its layout that hold year, month and day."""


class Fields(NamedTuple):
    """The digits of texts that share a layout, one row each."""

    layout: Layout
    digits: NDArray[np.uint32]

    @classmethod
    def of(cls, texts: Sequence[str], layout: Layout) -> "Fields":
        letters = np.frombuffer("".join(texts).encode("utf-32-le"), np.uint32)
        return cls(layout, letters.reshape(len(texts), -1))

    def seconds(self, order: str) -> Integers:
        """The seconds since 1970 in UTC or, for plain numbers, their whole part."""
        if self.layout.family == "number":
            whole = self._read("whole")
            return np.where(whole < 0, INVALID, -whole if "minus" in self.layout.spans else whole)
        hour, minute, second = map(self._read, ("hour", "minute", "second"))
        valid = (hour * 3600 + minute * 60 + second <= 86400) & (minute < 60) & (second <= 60)
        if half := self.layout.half:
            hour = np.where(hour > 12, hour, hour % 12 + 12 * (half == "pm"))
        offset = self._read("zone_hour") * 3600 + self._read("zone_minute") * 60
        offset = (offset if self.layout.word("sign") == "+" else -offset) + self.layout.named_offset
        seconds = hour * 3600 + minute * 60 + second - offset
        if self.layout.family != "clock":
            days = self.days(order if self.layout.family == "either" else "day-first")
            valid &= days != INVALID
            seconds += np.where(valid, days, 0) * 86400
        if region := self.layout.word("region"):
            return _in_utc(np.where(valid, seconds, INVALID), region)
        return np.where(valid, seconds, INVALID)

    def nanoseconds(self) -> Integers:
        start, stop = self.layout.spans.get("fraction", (0, 0))
        width = min(stop - start, 9)
        scale: int = 10 ** (9 - width) * (-1 if "minus" in self.layout.spans else 1)
        return self._number(start, start + width) * scale

    def days(self, order: str) -> Integers:
        """The days since 1970 of the dates as they are written."""
        if "week" in self.layout.spans or "ordinal" in self.layout.spans:
            return self._days_in_year()
        year, month, day = map(self._read, ORDERS[order])
        month += self.layout.named_month
        if len(self.layout.word(ORDERS[order][0])) <= 2:
            year += np.where(year < 69, 2000, 1900)
        first, after = first_day(year, month), first_day(year, month + 1)
        valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= after - first)
        return np.where(valid, first + day - 1, INVALID)

    def _days_in_year(self) -> Integers:
        """For ISO 8601's 2024-074 and 2024-W11-4."""
        year = self._read("year")
        first, after = first_day(year, 1), first_day(year, 13)
        if "ordinal" in self.layout.spans:
            days = first + self._read("ordinal") - 1
            return np.where((first <= days) & (days < after), days, INVALID)
        # A week belongs to the year of its Thursday, and day 0 was a Thursday.
        thursday, weekday = first + -first % 7 + 7 * (self._read("week") - 1), self._read("weekday")
        valid = (first <= thursday) & (thursday < after) & (weekday >= 1) & (weekday <= 7)
        return np.where(valid, thursday + weekday - 4, INVALID)

    def _read(self, field: str) -> Integers:
        return self._number(*self.layout.spans.get(field, (0, 0)))

    def _number(self, start: int, stop: int) -> Integers:
        number = np.zeros(len(self.digits), np.int64)
        for position in range(start, stop):
            number = number * 10 + (self.digits[:, position] - ord("0"))
        return number


def first_day(year: Integers, month: Integers | int) -> Integers:
    """The days from 1970 to the first of a month."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    return months.astype("datetime64[D]").astype(np.int64)


@cache
def _regions() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones()}


def _in_utc(local: Integers, region: str) -> Integers:
    """The instants of clock readings in a zone like Europe/Berlin."""
    if region not in _regions():
        return np.full_like(local, INVALID)
    zone = ZoneInfo(_regions()[region])

    def ahead(quarter: int) -> int:
        try:
            time = datetime(1970, 1, 1) + timedelta(seconds=quarter * _QUARTER)
        except OverflowError:
            return 0
        return int((zone.utcoffset(time) or timedelta()).total_seconds())

    quarters, which = np.unique(local // _QUARTER, return_inverse=True)
    return local - np.array(list(map(ahead, quarters.tolist())), np.int64)[which]
