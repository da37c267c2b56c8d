"""Excel workbooks."""

import warnings
import zipfile
from collections.abc import Iterator
from itertools import count, islice
from typing import Any

from miner.formats.read import limits
from miner.formats.read.files import File, check_archive
from miner.formats.read.reading import Account, foreign_faults, listed, quoted
from miner.formats.read.tables.grid import Rows, find_header, grid_table
from miner.formats.read.tables.table import SAMPLE, Table, as_text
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
    return grid_table(_runs(sheet), account, "row")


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
            cells = [list(map(as_text, row)) for row in islice(rows, SAMPLE)]
        if not cells:
            return
        limits.SHEET_ROWS.check(first + len(cells) - 1)
        yield Rows(range(first, first + len(cells)), cells)
