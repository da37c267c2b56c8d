"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice

from miner.formats.read import limits
from miner.formats.read.files import File
from miner.formats.read.options import SEPARATORS, ReadOptions
from miner.formats.read.reading import Account, located
from miner.formats.read.tables.table import SAMPLE, Row, Table, filled, find_header, grid_table
from miner.formats.read.text import decoded
from rulekit.errors import InputError

_CANDIDATES = ",;\t|"


@contextmanager
def open_delimited(file: File, account: Account) -> Iterator[Table]:
    """The table in a text file."""
    previous = csv.field_size_limit(limits.FIELD.most)
    try:
        lines = chain.from_iterable(_lines(decoded(file, account, guess=True)))
        top = list(islice(lines, SAMPLE))
        hint = re.fullmatch(r'"?sep=([^"\r\n])"?\s*', top[0]) if top else None  # Excel's convention
        if hint:
            top[0] = "\n"
        separator = account.options.separator or (
            hint[1] if hint else _detect(top, account.options)
        )
        account.understood["separator"] = SEPARATORS.get(separator, separator)
        if separator == "\t":
            account.understood["format"] = "TSV"
        yield grid_table(_rows(chain(top, lines), separator), account, "line")
    finally:
        csv.field_size_limit(previous)


def _lines(text: Iterable[str]) -> Iterator[list[str]]:
    """Lists of whole lines, however they end."""
    rest, count = "", 0
    for piece in text:
        lines = io.StringIO(rest + piece, newline="").readlines()
        rest = lines.pop() if lines else ""
        count += len(lines)
        with located(f"Line {count + 1:,}"):
            limits.LINE.check(len(rest))
        limits.ROWS.check(count)
        yield lines
    yield [rest.removesuffix("\x1a")]  # DOS marks the end of a file.


def _rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        with located(f"Line {number:,}"):
            if "field limit" in str(error):
                raise limits.FIELD.error() from None
            raise InputError(
                "A quoted value is not closed, or has text after its closing quote. "
                'Close it, and write a quote inside a value as "".'
            ) from None


def _detect(lines: list[str], options: ReadOptions) -> str:
    """The separator that reveals a header or, failing that, the most cells."""

    def merit(separator: str) -> tuple[bool, int]:
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(_rows(lines, separator))
        header = find_header(rows, options)
        if header:
            return True, filled(header[1])
        return False, sum(filled(cells) for _, cells in rows)

    return max(_CANDIDATES, key=merit)
