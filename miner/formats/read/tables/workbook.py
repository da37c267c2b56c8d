"""Excel workbooks."""

import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from miner.formats.read import limits
from miner.formats.read.files import File, check_archive
from miner.formats.read.reading import Account, foreign_faults, listed, quoted
from miner.formats.read.tables.table import SAMPLE, Row, Table, as_text, find_header, grid_table
from rulekit.errors import InputError

_UNREADABLE = "The file is not a readable xlsx workbook ({}). Save it again as .xlsx or CSV."


def workbook_table(file: File, account: Account) -> Table:
    """The table on the sheet that the options name, or on the only one that holds a log."""
    import openpyxl

    with foreign_faults(_UNREADABLE), warnings.catch_warnings(action="ignore"):
        check_archive(zipfile.ZipFile(file.stream))
        book = openpyxl.load_workbook(file.stream, read_only=True, data_only=True, keep_links=False)
        sheet = _choose({sheet.title: sheet for sheet in book.worksheets}, account)
    account.understood["sheet"] = sheet.title
    return grid_table(_rows(sheet), account, "row")


def _choose(sheets: dict[str, Any], account: Account) -> Any:
    names, wish = list(sheets), account.options.sheet
    if wish is not None:
        spellings = {str(n): name for n, name in enumerate(names, 1)}
        spellings |= {name.casefold(): name for name in names}
        if str(wish).casefold() not in spellings:
            raise InputError(f"There is no sheet {quoted(wish)}. The sheets: {listed(names)}.")
        return sheets[spellings[str(wish).casefold()]]
    logs = [n for n in names if find_header(islice(_rows(sheets[n]), SAMPLE), account.options)]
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


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some writers state a wrong size, which would cut the table short.
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    while True:
        with foreign_faults(_UNREADABLE), warnings.catch_warnings(action="ignore"):
            some = [(number, list(map(as_text, row))) for number, row in islice(rows, SAMPLE)]
        if not some:
            return
        limits.SHEET_ROWS.check(some[-1][0])
        yield from some
