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
    "january januar jänner janvier janv enero gennaio januari janeiro",
    "february februar février févr fevrier fevr febrero febbraio februari fevereiro",
    "march märz mrz maerz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet juil julio luglio julho",
    "august août aout agosto augustus augusti",
    "september sept septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
"""In English, German, French, Spanish, Italian, Dutch, Portuguese and Swedish."""

_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
    if spelling != "jui"  # juin or juillet
}
_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1,
    "mesz": 2, "eet": 2, "eest": 3, "jst": 9, "aest": 10, "aedt": 11, "est": -5, "edt": -4,
    "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8,
    "hst": -10, "brt": -3, "sast": 2, "msk": 3, "awst": 8, "hkt": 8, "sgt": 8, "kst": 9,
    "nzst": 12, "nzdt": 13,
}  # fmt: skip
_HALVES = {
    "a": "am", "上午": "am", "午前": "am", "오전": "am",
    "p": "pm", "下午": "pm", "午後": "pm", "오후": "pm",
}  # fmt: skip
_WEEKDAYS = (
    "mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so|lu|mar|me|je|ve|ju|vi|sá|gi|ma|wo|vr|za|zo"
    "|seg|ter|qua|qui|sex"
)

_FRACTION = r"(?:[.,:](?P<fraction>0+))?"
_ZONE = (
    rf"\s*(?:\(?(?P<zone>{'|'.join(_ZONES)}))?"
    r"(?:\s*(?P<sign>[+−-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?(?(zone)\)?)"
    r"(?(sign)(?:\s*\[[\w/+-]+\]|\s+\(?[a-z ]+\)?|\s[a-z]+/[a-z_/-]+)?"
    r"|(?(zone)|(?:\[?(?P<region>[a-z]+/[a-z_/-]+)\]?)?))"
)
_HALF = r"(?:\s*(?P<half>[ap])\.?\s?m\.?|\s?(?:uhr|uur|hrs|h))?"
_HALF_FIRST = rf"(?:(?P<half_first>{'|'.join(word for word in _HALVES if len(word) > 1)})\s?)?"
_MINUTES = (
    r"(?:[:.h時时시]|\sh\s|시\s)(?P<minute>00?)"
    rf"(?:(?:[:.m分]|분\s?)(?P<second>00?){_FRACTION}[s秒초]?|[m分분])?"
)
_CLOCK = rf"{_HALF_FIRST}(?P<hour>00?)(?:{_MINUTES}|(?=\s?[ap]\.?m)){_HALF}{_ZONE}"
_AT = r"(?:at|um|à|a\slas|alle(?:\sore)?|om|às|kl\.?|[-–/|@T])"
_BETWEEN = rf"(?:[T_:/|@,;-]|(?<=[日일])|[,.;]?\s+(?:{_AT}\s+)?)"
_THEN_CLOCK = rf"(?:{_BETWEEN}{_CLOCK}|\.|Z)?"
_WEEKDAY = rf"(?:(?:{_WEEKDAYS})[^\W\d]*(?:-feira)?[.,]*\s+)?"
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|er|º)?"
_YEAR = r"(?P<year>0000|00)"
_GAP = r"(?:[-/.]\s?|\s)"
_OF = rf"(?:{_GAP}|\s(?:de|of)\s)"
_DATES = [
    ("plain", rf"{_WEEKDAY}(?P<year>0000)(?:{_GAP}|[:_])(?P<month>00?)(?:{_GAP}|[:_]){_DAY}"),
    ("plain", rf"{_WEEKDAY}{_DAY}{_OF}?{_NAME},?{_OF}?{_YEAR}"),
    ("plain", rf"{_WEEKDAY}{_NAME}{_GAP}\s?{_DAY},?{_GAP}\s?{_YEAR}"),
    ("either", rf"{_WEEKDAY}(?P<day>00?){_GAP}(?P<month>00?){_GAP}{_YEAR}"),
    ("plain", rf"(?P<year>0000)[年년]\s?(?P<month>00?)[月월]\s?{_DAY}[日일]"),
    ("plain", rf"(?P<year>0000){_GAP}?{_NAME}{_GAP}?{_DAY}"),
    ("plain", r"(?P<year>0000)-W(?P<week>00)-(?P<weekday>0)"),
    ("plain", r"(?P<year>0000)-(?P<ordinal>000)"),
]
_PATTERNS = [
    ("number", r"(?P<minus>-)?(?P<whole>0{1,19})(?:[.,](?P<fraction>0*))?"),
    ("number", r"\\?/Date\((?P<whole>0{1,19})(?:[+-]0000)?\)\\?/"),
    ("clock", rf"(?!00?\.){_CLOCK}"),
    *((family, date + _THEN_CLOCK) for family, date in _DATES),
    ("plain", rf"(?P<year>0000)(?P<month>00)(?P<day>00){_BETWEEN}{_CLOCK}"),
    (
        "plain",
        r"(?P<year>0000)-?(?P<month>00)-?(?P<day>00)[T _-](?P<hour>00)(?P<gap>[_-]?)"
        rf"(?P<minute>00)(?:(?P=gap)(?P<second>00){_FRACTION})?{_ZONE}",
    ),
    (
        "plain",
        r"(?P<year>0000)(?P<month>00)(?P<day>00)(?P<hour>00)(?P<minute>00)(?P<second>00)"
        rf"{_FRACTION}{_ZONE}",
    ),
    ("plain", rf"{_WEEKDAY}{_NAME}\s+{_DAY}\s{_CLOCK}\s(?P<year>0000)"),
    *((family, rf"(?=00?:){_CLOCK},?\s+(?:on\s+|-\s+)?{date}") for family, date in _DATES),
]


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
    def half(self) -> str | None:
        """The half of the day on a 12-hour clock: "am" or "pm"."""
        return _HALVES.get(self.word("half") or self.word("half_first"))

    @property
    def is_zoned(self) -> bool:
        return not self.spans.keys().isdisjoint(("zone", "sign", "region"))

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
        letters |= {"week": "w", "weekday": "D", "ordinal": "D"}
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
    if "0" not in shape:
        return None
    for family, pattern in _PATTERNS:  # Each is compiled when it is first needed.
        # An apostrophe keeps a spreadsheet from changing the cell.
        if match := re.fullmatch(f"'?{pattern}", shape, re.IGNORECASE):
            spans = {field: match.span(field) for field, text in match.groupdict().items() if text}
            return Layout(family, shape, spans)
    return None
