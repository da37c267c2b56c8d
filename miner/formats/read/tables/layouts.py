"""The ways in which people write a time.

A text's shape is the text with every digit turned to 0. A column has few shapes, so each is
matched once, and tells where the fields are in all the texts that have it.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

TO_SHAPE = str.maketrans("123456789\n", "000000000 ")

_MONTH_NAMES = (
    "january januar jänner", "february februar", "march märz mrz", "april", "may mai", "june juni",
    "july juli", "august", "september sept", "october oktober", "november", "december dezember",
)  # fmt: skip
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1,
    "mesz": 2, "eet": 2, "eest": 3, "jst": 9, "aest": 10, "aedt": 11, "est": -5, "edt": -4,
    "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip

_FRACTION = r"(?:[.,:](?P<fraction>0+))?"
_ZONE = (
    rf"\s*(?P<zone>{'|'.join(_ZONES)})?"
    r"(?:\s*(?P<sign>[+-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?"
    r"(?(sign)(?:\s*\[[\w/+-]+\]|\s+\(?[a-z ]+\)?)?)"
)
_HALF = r"(?:\s*(?P<half>[ap])\.?\s?m\.?)?"
_CLOCK = rf"(?P<hour>00?)[:.h](?P<minute>00?)(?:[:.](?P<second>00?){_FRACTION})?{_HALF}{_ZONE}"
_THEN_CLOCK = rf"(?:(?:[T_:-]|[,.]?\s+(?:at\s+|-\s+)?){_CLOCK}|\.|Z)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\s+)?"
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>0000|00)"
_GAP = r"(?:[-/.]\s?|\s)"
_PATTERNS = [
    ("number", r"(?P<minus>-)?(?P<whole>0{1,19})(?:[.,](?P<fraction>0*))?"),
    ("clock", rf"(?=00?:){_CLOCK}"),
    ("plain", rf"(?P<year>0000){_GAP}(?P<month>00?){_GAP}{_DAY}{_THEN_CLOCK}"),
    ("plain", rf"(?P<year>0000)[年년]\s?(?P<month>00?)[月월]\s?{_DAY}[日일]{_THEN_CLOCK}"),
    ("plain", rf"(?P<year>0000)(?P<month>00)(?P<day>00)[T _-]{_CLOCK}"),
    (
        "plain",
        r"(?P<year>0000)-?(?P<month>00)-?(?P<day>00)[T _-]"
        rf"(?P<hour>00)(?P<minute>00)(?:(?P<second>00){_FRACTION})?{_ZONE}",
    ),
    ("plain", rf"{_WEEKDAY}{_DAY}{_GAP}?{_NAME},?{_GAP}?{_YEAR}{_THEN_CLOCK}"),
    ("plain", rf"{_WEEKDAY}{_NAME}{_GAP}\s?{_DAY},?{_GAP}{_YEAR}{_THEN_CLOCK}"),
    ("plain", rf"(?P<year>0000){_GAP}{_NAME}{_GAP}{_DAY}{_THEN_CLOCK}"),
    ("plain", rf"{_WEEKDAY}{_NAME}\s+{_DAY}\s{_CLOCK}\s(?P<year>0000)"),
    ("either", rf"{_WEEKDAY}(?P<day>00?){_GAP}(?P<month>00?){_GAP}{_YEAR}{_THEN_CLOCK}"),
]
_COMPILED = [(family, re.compile(pattern, re.IGNORECASE)) for family, pattern in _PATTERNS]


class Layout(NamedTuple):
    """Where the fields of a time are.

    The family is "number", "clock" for a time of day, "plain" for a date with one reading, or
    "either" for a date whose day and month could be swapped.
    """

    family: str
    shape: str
    spans: Mapping[str, tuple[int, int]]

    def word(self, field: str) -> str:
        return self.shape[slice(*self.spans.get(field, (0, 0)))].casefold()

    @property
    def named_month(self) -> int:
        return _MONTHS.get(self.word("name"), 0)

    @property
    def named_offset(self) -> int:
        """The seconds that a zone like CET is ahead of UTC."""
        return 0 if "sign" in self.spans else 3600 * _ZONES.get(self.word("zone"), 0)

    def describe(self) -> str:
        """The shape with letters for digits, like YYYY-MM-DD hh:mm."""
        letters = {"year": "Y", "month": "M", "day": "D", "hour": "h", "minute": "m", "second": "s"}
        letters |= {"fraction": "f", "zone_hour": "h", "zone_minute": "m", "name": "M"}
        text = list(self.shape)
        for field in letters.keys() & self.spans.keys():
            start, stop = self.spans[field]
            text[start:stop] = letters[field] * (stop - start)
        return "".join(text)


def layout_of(text: str) -> Layout | None:
    """The layout of a time, or None if the text is none."""
    return _match(text.translate(TO_SHAPE)) if len(text) <= 80 else None


@lru_cache(maxsize=4096)
def _match(shape: str) -> Layout | None:
    for family, pattern in _COMPILED:
        if match := pattern.fullmatch(shape):
            spans = {field: match.span(field) for field, text in match.groupdict().items() if text}
            return Layout(family, shape, spans)
    return None
