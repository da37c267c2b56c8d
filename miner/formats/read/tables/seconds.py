"""From the keys that sort a timestamp to seconds since 1970, for durations."""

import numpy as np
from numpy.typing import NDArray

from miner.formats.read.tables.instants import Integers, first_day

Seconds = NDArray[np.float64]

_DAY = 86400
_SPREADSHEET_EPOCH = 25569
"""1 January 1970, as a spreadsheet counts days."""


def seconds_of(parts: list[tuple[str, list[Integers]]], *, dated: bool) -> Seconds | None:
    """The time of each row, given each part's family and keys. None if they only give an order.

    `dated` if the first header says that it is a date.
    """
    families = [family for family, _ in parts]
    values: list[Seconds] = [
        keys[-1].astype(np.float64) + (keys[0] / 1e9 if len(keys) > 1 else 0) for _, keys in parts
    ]
    first, rest = parts[0][1][-1], 1
    if families[0] != "number":
        date: Seconds | None = values[0]
    elif families[1:3] == ["number"] * 2 and _within(first, 1900, 2100):
        date, rest = _midnight(first, parts[1][1][-1], parts[2][1][-1]), 3
    else:
        date = _from_number(first, values[0], dated)
    if date is None or rest == len(parts):
        return date
    if families[rest] != "number":
        return date + values[rest] % _DAY
    if len(parts) > rest + 1 or (_within(values[rest], 1, 24) and len(parts[rest][1]) == 1):
        return date + sum(unit * v for unit, v in zip((3600, 60, 1), values[rest:], strict=False))
    clock = _time_of_day(values[rest])
    return None if clock is None else date + clock


def _from_number(whole: Integers, value: Seconds, dated: bool) -> Seconds | None:
    for scale in (1, 10**4, 10**6):  # 20240131, and with minutes or seconds after it.
        day, clock = np.divmod(whole, scale)
        if _within(day, 19000101, 21000101) and _within(day // 100 % 100, 1, 13):
            midnight = _midnight(day // 10**4, day // 100 % 100, day % 100)
            return midnight + _from_digits(clock * (10**6 // scale)) + (value - whole)
    if _within(value, 20_000, 70_000) and (dated or (value != whole).any()):
        return (value - _SPREADSHEET_EPOCH) * _DAY
    units = (value / 1000**n for n in range(4))
    return next((seconds for seconds in units if _within(seconds, 10**8, 5 * 10**9)), None)


def _time_of_day(value: Seconds) -> Seconds | None:
    """For 0.6875, 1630 or 163000."""
    if _within(value, 0, 1):
        return value * _DAY
    digits = value.astype(np.int64) * (100 if _within(value, 0, 2400) else 1)
    sound = (value % 1 == 0) & (digits % 100 < 60) & (digits // 100 % 100 < 60) & (digits <= 240000)
    return _from_digits(digits) if sound.all() else None


def _from_digits(digits: Integers) -> Seconds:
    return digits // 10**4 * 3600.0 + digits // 100 % 100 * 60 + digits % 100


def _midnight(year: Integers, month: Integers, day: Integers) -> Seconds:
    return (first_day(year, month) + day - 1) * float(_DAY)


def _within(values: Integers | Seconds, low: int, high: int) -> bool:
    return bool(values.min() >= low and values.max() < high)
