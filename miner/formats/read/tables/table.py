"""What every source of rows offers."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.formats.read.tables.layouts import layout_of

BATCH = 1 << 15
"""Rows that are handled at a time."""

SAMPLE = 128
"""Rows that are searched for the header, and looked at to tell what a column holds."""

ERRORS = """
    #N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #FIELD! #BLOCKED! #UNKNOWN!
    #CONNECT! #BUSY! #GETTING_DATA #ERROR! #NV #BEZUG! #WERT! #ZAHL! #VALEUR! #NOM? #NOMBRE!
    #N/D #¡REF! #¡VALOR! #¿NOMBRE? #VALOR! #RIF! #VALORE! #NOME? #N/B #VERW! #WAARDE! #NAAM?
"""
"""What a spreadsheet shows for a formula that failed."""


class Batch(NamedTuple):
    """The numbers of some rows, and their cells column by column. A missing value is empty."""

    numbers: Sequence[int]
    columns: list[list[str]]


class Merged(str):
    """A cell that has its text from the cell above, with which it is merged."""


class Table(NamedTuple):
    """Named columns of text. Each call of `batches` goes through those at the given positions."""

    header: list[str]
    sample: Callable[[int], list[str]]
    batches: Callable[[Sequence[int]], Iterator[Batch]]
    unit: str = "row"
    has_merged: bool = False
    has_header: bool = True

    def filled(self, index: int) -> list[str]:
        """The cells in a column's sample that hold a value, trimmed."""
        void = {"", self.header[index] * self.has_header, *ERRORS.split()}
        return [cell for cell in map(str.strip, self.sample(index)) if cell not in void]

    def times(self, index: int) -> list[str]:
        """Those of them that are times or numbers, if most are. A total's row holds words."""
        cells = self.filled(index)
        timed = list(filter(layout_of, cells))
        return timed if len(timed) * 2 > len(cells) else cells


def as_text(value: object) -> str:
    """A typed cell as a person would type it: 7.0 is 7, and a date has no 00:00:00."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, float):
        return "" if value != value else format(Decimal(str(value)), "f").removesuffix(".0")
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value).removesuffix(" 00:00:00")


def instants_as_text(values: NDArray[np.datetime64]) -> list[str]:
    """A typed column of times in ISO 8601, with no digit lost."""
    texts = np.datetime_as_string(values, unit="auto").tolist()
    return ["" if text == "NaT" else text for text in texts]
