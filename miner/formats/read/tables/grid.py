"""Finding the table in a grid of cells: under a title, among blank and short rows."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from miner.formats.read.options import ReadOptions
from miner.formats.read.reading import Account, counted
from miner.formats.read.tables.columns import is_header
from miner.formats.read.tables.table import BATCH, SAMPLE, Batch, Table
from rulekit.errors import InputError


class Rows(NamedTuple):
    """A run of rows, each with its number in the file."""

    numbers: Sequence[int]
    cells: list[list[str]]

    def column(self, index: int) -> Iterable[str]:
        return map(itemgetter(index), self.cells)

    def is_even(self, width: int) -> bool:
        """Whether every row has this many cells, and none is empty."""
        return set(map(len, self.cells)) == {width} and all(map(any, self.cells))


class FlatRows(NamedTuple):
    """A run of rows of one width in a single list, which is quicker to make and to slice."""

    numbers: Sequence[int]
    flat: list[str]
    width: int

    @property
    def cells(self) -> list[list[str]]:
        return [self.flat[i : i + self.width] for i in range(0, len(self.flat), self.width)]

    def column(self, index: int) -> Iterable[str]:
        return self.flat[index :: self.width]

    def is_even(self, width: int) -> bool:
        return self.width == width and (all(self.column(0)) or all(self.column(1)))


Run = Rows | FlatRows


def find_header(rows: Iterable[list[str]], options: ReadOptions) -> list[str] | None:
    """The first row that names a case and an activity column."""
    return next((row for row in rows if is_header(row, options)), None)


def filled(row: list[str]) -> int:
    """The number of cells that are not blank."""
    return sum(bool(cell.strip()) for cell in row)


def grid_table(runs: Iterator[Run], account: Account, unit: str) -> Table:
    """The table under the header or, if no row has known names, under the first fullest row."""
    numbers: list[int] = []
    top: list[list[str]] = []
    while len(top) < SAMPLE and (run := next(runs, None)):
        for number, row in zip(run.numbers, run.cells, strict=True):
            if any(row) and filled(row):
                numbers.append(number)
                top.append(row)
    if not top:
        raise InputError("The table is empty. Check the export and its filters.")
    above = top.index(find_header(top, account.options) or max(top, key=filled))
    header = [cell.strip() for cell in top[above]]
    body = Rows(numbers[above + 1 :], top[above + 1 :])
    account.understood["header"] = f"{unit} {numbers[above]:,}"
    if above:
        account.notes.append(f"Skipped {counted(above, unit)} above the header.")

    def sample(index: int) -> list[str]:
        return [row[index] for row in body.cells if index < len(row)]

    def batches(indices: Sequence[int]) -> Iterator[Batch]:
        return _batches(_even(chain([body], runs), len(header), unit, account), indices)

    return Table(header, sample, batches, unit)


def _even(runs: Iterable[Run], width: int, unit: str, account: Account) -> Iterator[Run]:
    """The rows that are not blank, each at least as wide as the header."""
    short = first_short = 0
    for run in runs:
        if run.is_even(width):
            yield run
            continue
        kept = [
            (number, row)
            for number, row in zip(run.numbers, run.cells, strict=True)
            if any(row) and filled(row)
        ]
        for number, row in kept:
            if len(row) < width:
                short, first_short = short + 1, first_short or number
                row += [""] * (width - len(row))
            # A surplus field has shifted the others, but a surplus cell in a sheet is a remark.
            elif unit == "line" and filled(row[width:]):
                raise InputError(
                    f"Line {number:,} has {len(row):,} fields, and the header {width:,}. "
                    "Put a value that holds the separator in double quotes, or give --separator."
                )
        yield Rows([number for number, _ in kept], [row for _, row in kept])
    if short and unit == "line":
        account.notes.append(
            f"Found {counted(short, 'line')} with fewer fields than the header, "
            f"first line {first_short:,}. Check that nothing was cut off."
        )


def _batches(runs: Iterable[Run], indices: Sequence[int]) -> Iterator[Batch]:
    numbers: list[int] = []
    columns: list[list[str]] = [[] for _ in indices]
    for run in runs:
        numbers += run.numbers
        for column, index in zip(columns, indices, strict=True):
            column += run.column(index)
        if len(numbers) >= BATCH:
            yield Batch(numbers, columns)
            numbers, columns = [], [[] for _ in indices]
    yield Batch(numbers, columns)
