"""CSV in which every text stays text, in a spreadsheet too."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

_FORMULA = re.compile(r"['\s]*[-=+@\t\r]")
"""Apostrophes before it count too, so that taking one off always gives the text back."""


def to_csv(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> bytes:
    lines = map(_line, [columns, *([row.get(column) for column in columns] for row in rows)])
    return "".join(lines).encode(errors="replace")


def _line(cells: Iterable[Any]) -> str:
    # The writer quotes the characters of its line ending, and readers end a row at either.
    csv.writer(text := io.StringIO(), lineterminator="\r\n").writerow(map(_inert, cells))
    return text.getvalue().removesuffix("\r\n") + "\n"


def _inert(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
