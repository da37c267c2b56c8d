"""Excel workbooks."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice
from typing import IO, Any
from xml.etree.ElementTree import iterparse
from xml.parsers import expat

from miner.formats.read import limits
from miner.formats.read.files import BLOCK, File, check_archive
from miner.formats.read.reading import Account, counted, foreign_faults, listed, quoted
from miner.formats.read.tables.grid import Rows, find_header, grid_table
from miner.formats.read.tables.merging import filled_down, merges_in
from miner.formats.read.tables.table import SAMPLE, Table, as_text
from rulekit.errors import InputError

_UNREADABLE = "The file is not a readable xlsx workbook ({}). Save it again as .xlsx or CSV."
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def workbook_table(file: File, account: Account) -> Table:
    """The table on the sheet that the options name, or on the only one that holds a log."""
    from openpyxl.reader.excel import ExcelReader

    with foreign_faults(_UNREADABLE), warnings.catch_warnings(action="ignore"):
        archive = zipfile.ZipFile(file.stream)
        check_archive(archive)
        for name in archive.namelist():
            with archive.open(name) as part:
                _refuse_doctype(part, name)
        reader = ExcelReader(file.stream, read_only=True, data_only=True, keep_links=False)
        # openpyxl undoes one of the escapes in shared strings, after which the rest is ambiguous.
        reader.read_strings = lambda: reader.shared_strings.extend(_shared_strings(reader))
        reader.read()
        sheet = _choose({sheet.title: sheet for sheet in reader.wb.worksheets}, account)
        with sheet._get_source() as source:
            merges = merges_in(source)
    account.understood["sheet"] = sheet.title
    if merges:
        account.notes.append(
            f"Gave each row the value of its merged cell, in {counted(len(merges), 'range')}."
        )
    table = grid_table(lambda: filled_down(_runs(sheet), merges), account, "row")
    return table._replace(has_merged=bool(merges))


def _refuse_doctype(part: IO[bytes], name: str) -> None:
    """Read up to the root element, if this is XML. Entities can only be declared before it."""

    def doctype(*_: object) -> None:
        raise InputError(
            f"The part {quoted(name)} has a DOCTYPE, whose entities are never expanded or "
            "fetched. Save the workbook again from a spreadsheet, or as CSV."
        )

    def root(*_: object) -> None:
        raise StopIteration

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = doctype, root
    with suppress(StopIteration, expat.ExpatError):
        for _ in range(limits.FIELD.most // BLOCK):
            parser.Parse(block := part.read(BLOCK), not block)
        raise limits.FIELD.error()


def _shared_strings(reader: Any) -> Iterator[str]:
    from openpyxl.xml.constants import SHARED_STRINGS

    if (part := reader.package.find(SHARED_STRINGS)) is not None:
        with reader.archive.open(part.PartName[1:]) as source:
            for _, item in iterparse(source):
                if item.tag.endswith("}si"):
                    runs = (*item.findall("{*}t"), *item.findall("{*}r/{*}t"))
                    yield "".join(run.text or "" for run in runs)
                    item.clear()


def _text(value: object) -> str:
    """A cell's text, with each escape like _x000D_ undone, and its lines ended by line feeds."""
    text = as_text(value)
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.replace("\r\n", "\n")


def _choose(sheets: dict[str, Any], account: Account) -> Any:
    names, wish = list(sheets), account.options.sheet
    if wish is not None:
        spellings = {str(n): name for n, name in enumerate(names, 1)}
        spellings |= {name.casefold(): name for name in names}
        if str(wish).casefold() not in spellings:
            raise InputError(f"There is no sheet {quoted(wish)}. The sheets: {listed(names)}.")
        return sheets[spellings[str(wish).casefold()]]
    tops = {name: next(_runs(sheet), Rows([], [])).cells for name, sheet in sheets.items()}
    logs = [name for name, top in tops.items() if find_header(top, account.options)]
    logs = [name for name in logs if sheets[name].sheet_state == "visible"] or logs
    if len(logs) > 1:
        raise InputError(f"The sheets {listed(logs)} each hold a log. Choose one with --sheet.")
    if len(names) > 1:
        if not logs:
            raise InputError(
                f"None of the sheets {listed(names)} has a case and an activity column of a known "
                "name. Give --case and --activity, or --sheet to see a sheet's columns."
            )
        account.notes.append(f"Read only the sheet {quoted(logs[0])}. --sheet chooses another.")
    return sheets[(logs or names)[0]]


def _runs(sheet: Any) -> Iterator[Rows]:
    sheet.reset_dimensions()  # Some writers state a wrong size, which would cut the table short.
    rows = sheet.iter_rows(values_only=True)
    for first in count(1, SAMPLE):
        with foreign_faults(_UNREADABLE), warnings.catch_warnings(action="ignore"):
            cells = [list(map(_text, row)) for row in islice(rows, SAMPLE)]
        if not cells:
            return
        limits.SHEET_ROWS.check(first + len(cells) - 1)
        yield Rows(range(first, first + len(cells)), cells)
