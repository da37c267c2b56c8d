"""What spreadsheets do to a log."""

import io
import zipfile

import openpyxl
import pytest

from rulekit import Log


def workbook(*rows, merged=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Case", "Activity", "Remark"], *rows):
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(content)
    return content.getvalue()


def edited(content, old, new):
    """The workbook with some bytes replaced in whichever parts have them."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return result.getvalue()


@pytest.mark.parametrize(
    ("stored", "meant"),
    [
        ("Sign_x000D_", "Sign"),
        ("_x0009_Sign_x000d__x000a_", "Sign"),
        ("Sign_x000D_\noff", "Sign\noff"),
        ("Sign_x0020_off", "Sign off"),
        ("Sign_x005F_x000D_", "Sign_x000D_"),
        ("Sign _xD83D__xDE00_", "Sign 😀"),
    ],
)
def test_escapes_are_undone(read, stored, meant):
    content = edited(workbook(["1", "a"], ["1END", "NAME"]), b"NAME", stored.encode())
    content = edited(content, b"END", b"_x000D_")
    assert read(content, "log.xlsx").log == Log([["a", meant]])


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#SPILL!", "#NV", "#¡VALOR!"])
def test_rows_with_errors_are_skipped_with_a_note(read, error):
    rows = [["1", "a", error], [error, "b", ""], ["1", error, ""], ["1", "#1", ""]]
    text = "\n".join(map(",".join, [["case", "activity", "remark"], *rows]))
    for reading in (read(workbook(*rows), "log.xlsx"), read(text)):
        assert reading.log == Log([["a", "#1"]])
        assert any("Skipped 2 rows with a spreadsheet's error" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("rows", "merged", "traces"),
    [
        ([[1, "a"], [None, "b"], [2, "a"], [None, "c"]], ["A2:A3", "A4:A5"], ["ab", "ac"]),
        ([[1, "a"], [2, None], [1, "b"]], ["B2:B3"], ["ab", "a"]),
        ([[1, "a", "x"], [None, None, "y"], [None, "b"]], ["A2:A4", "B2:B3"], ["ab"]),
        ([[1, "a"], *[[None, "b"]] * 300], ["A2:A302"], ["a" + "b" * 300]),
    ],
)
def test_a_merged_cell_holds_for_all_its_rows(read, rows, merged, traces):
    reading = read(workbook(*rows, merged=merged), "log.xlsx")
    assert reading.log == Log(map(list, traces))
    assert any("merged" in note for note in reading.notes)


@pytest.mark.parametrize("root", [b"<worksheet ", b"<workbook ", b"<Types "])
@pytest.mark.parametrize("doctype", [b'[<!ENTITY a "aa"><!ENTITY b "&a;&a;">]', b'SYSTEM "a.dtd"'])
def test_entities_are_refused(refusal, root, doctype):
    content = edited(workbook([1, "a"]), root, b"<!DOCTYPE x " + doctype + b">" + root)
    assert "DOCTYPE" in refusal(content, "log.xlsx")
