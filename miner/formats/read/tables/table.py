"""What every source of rows offers, and how a grid of cells becomes one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from miner.formats.read.options import ReadOptions
from miner.formats.read.reading import Account, counted
from miner.formats.read.tables.columns import is_header
from rulekit.errors import InputError

BATCH = 1 << 15
"""Rows that are handled at a time."""

SAMPLE = 100
"""Rows that are searched for the header, and looked at to tell what a column holds."""

Row = tuple[int, list[str]]
"""A row's number and its cells."""


class Batch(NamedTuple):
    """The numbers of some rows, and their cells column by column. A missing value is empty."""

    numbers: Sequence[int]
    columns: list[list[str]]


class Table(NamedTuple):
    """Named columns of text. `batches` goes once through the columns at the given positions."""

    header: list[str]
    sample: Callable[[int], list[str]]
    batches: Callable[[Sequence[int]], Iterator[Batch]]
    unit: str = "row"


def find_header(rows: Iterable[Row], options: ReadOptions) -> Row | None:
    """The first row that names a case and an activity column."""
    return next((row for row in rows if is_header(row[1], options)), None)


def filled(cells: list[str]) -> int:
    """The number of cells that are not blank."""
    return sum(bool(cell.strip()) for cell in cells)


def grid_table(rows: Iterator[Row], account: Account, unit: str) -> Table:
    """The table in a grid that may have a title above its header, and blank or short rows."""
    top = list(islice((row for row in rows if filled(row[1])), SAMPLE))
    if not top:
        raise InputError("The table is empty. Check the export and its filters.")
    found = find_header(top, account.options) or max(top, key=lambda row: filled(row[1]))
    above = top.index(found)
    header, body = [cell.strip() for cell in found[1]], top[above + 1 :]
    account.understood["header"] = f"{unit} {found[0]:,}"
    if above:
        account.notes.append(f"Skipped {counted(above, unit)} above the header.")

    def sample(index: int) -> list[str]:
        return [cells[index].strip() for _, cells in body if index < len(cells)]

    def batches(indices: Sequence[int]) -> Iterator[Batch]:
        return _batches(_even(chain(body, rows), len(header), unit, account), indices)

    return Table(header, sample, batches, unit)


def _even(rows: Iterator[Row], width: int, unit: str, account: Account) -> Iterator[Row]:
    """The rows that are not blank, each at least as wide as the header."""
    short = first_short = 0
    for row in rows:
        number, cells = row
        if not any(cells):
            continue
        if len(cells) < width:
            short, first_short = short + 1, first_short or number
            cells += [""] * (width - len(cells))
        # A surplus field has shifted the others, but a surplus cell in a sheet is a remark.
        elif len(cells) > width and unit == "line" and filled(cells[width:]):
            raise InputError(
                f"Line {number:,} has {len(cells):,} fields, and the header {width:,}. "
                "Put a value that holds the separator in double quotes, or give --separator."
            )
        yield row
    if short and unit == "line":
        account.notes.append(
            f"Found {counted(short, 'line')} with fewer fields than the header, "
            f"first line {first_short:,}. Check that nothing was cut off."
        )


def _batches(rows: Iterator[Row], indices: Sequence[int]) -> Iterator[Batch]:
    pick, step = itemgetter(*indices), len(indices)
    numbers: list[int] = []
    picked: list[str] = []
    for number, cells in rows:
        numbers.append(number)
        picked += pick(cells)
        if len(numbers) == BATCH:
            yield Batch(numbers, [picked[i::step] for i in range(step)])
            numbers, picked = [], []
    yield Batch(numbers, [picked[i::step] for i in range(step)])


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
