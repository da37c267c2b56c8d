"""Cells of a sheet that are merged over several rows. Only the first of them holds the value."""

import re
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple

from miner.formats.read import limits
from miner.formats.read.files import BLOCK
from miner.formats.read.tables.grid import Rows, filled
from miner.formats.read.tables.table import Merged

_MERGE = re.compile(
    rb"""<(?:\w{1,30}:)?mergeCell\s+ref=["']\$?([A-Z]{1,3})\$?(\d{1,7}):\$?[A-Z]+\$?(\d{1,7})["']"""
)
_OVERLAP = 200
"""Bytes that are searched again with the next block: more than one range takes."""


class Merge(NamedTuple):
    """Rows as the sheet numbers them, and the position of the first column."""

    first: int
    last: int
    column: int


def merges_in(sheet: IO[bytes]) -> list[Merge]:
    """The ranges in a sheet's XML, top down. They stand after the rows, so they are read ahead."""
    from openpyxl.utils import column_index_from_string

    merges, text = set(), b""
    while block := sheet.read(BLOCK):
        text = text[-_OVERLAP:] + block
        for letters, first, last in _MERGE.findall(text) if b"mergeCell" in text else ():
            merges.add(Merge(int(first), int(last), column_index_from_string(letters.decode()) - 1))
        limits.MERGES.check(len(merges))
    return sorted(merge for merge in merges if merge.last > merge.first)


def filled_down(runs: Iterable[Rows], merges: list[Merge]) -> Iterator[Rows]:
    """The rows, where each that has a cell of its own also has the merged ones that reach it."""
    waiting = merges[::-1]
    reaching: dict[int, tuple[int, Merged]] = {}
    for run in runs:
        for number, row in zip(run.numbers, run.cells, strict=True) if merges else ():
            if reaching and filled(row):
                reaching = {column: m for column, m in reaching.items() if m[0] >= number}
                for column, (_, text) in reaching.items():
                    row += [""] * (column + 1 - len(row))
                    row[column] = text
            while waiting and waiting[-1].first <= number:
                _, last, column = waiting.pop()
                reaching[column] = last, Merged("".join(row[column : column + 1]))
        yield run
