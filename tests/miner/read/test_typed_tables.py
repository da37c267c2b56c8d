import io
from datetime import datetime, timedelta, timezone

import openpyxl
import pandas as pd
import polars as pl
import pytest

from miner.formats.read import ReadOptions, interpret_log
from rulekit import InputError, Log

HEADER = ["Case ID", "Activity", "Timestamp"]
ROWS = [
    ["1", "None", datetime(2184, 1, 2)],
    ["01", "7", datetime(2020, 1, 1, 9)],
    ["1", "NaN", datetime(2020, 1, 1, 10, 0, 0, 500_000)],
    ["1", "null", datetime(2020, 1, 1, 10)],
    ["NA", "b", datetime(2020, 1, 1)],
    ["NA", "a", datetime(2020, 1, 1)],
    ["2", None, datetime(2020, 1, 1)],
]
LOG = Log([["null", "NaN", "None"], ["7"], ["b", "a"]])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def polars_frame():
    return pl.DataFrame(ROWS, HEADER, orient="row")


def parquet():
    content = io.BytesIO()
    polars_frame().write_parquet(content)
    return content.getvalue()


SOURCES = {
    "xlsx": lambda save: save(workbook(log=[HEADER, *ROWS]), "log.xlsx"),
    "xlsx under a title": lambda save: save(
        workbook(about=[["Read me"]], log=[["Report"], [], *([None, *r] for r in [HEADER, *ROWS])]),
        "log.xlsx",
    ),
    "parquet": lambda save: save(parquet(), "log.parquet"),
    "pandas": lambda _: pd.DataFrame(ROWS, columns=HEADER),
    "pandas objects": lambda _: pd.DataFrame(ROWS, columns=HEADER, dtype=object),
    "pandas categories": lambda _: pd.DataFrame(ROWS, columns=HEADER).astype("category"),
    "pandas index": lambda _: pd.DataFrame(ROWS, columns=HEADER).set_index("Case ID"),
    "polars": lambda _: polars_frame(),
    "polars lazy": lambda _: polars_frame().lazy(),
}


@pytest.mark.parametrize("source", SOURCES)
def test_typed_tables_read_like_text(save, source):
    reading = interpret_log(SOURCES[source](save))
    assert reading.log == LOG
    assert "Skipped 1 row without an activity" in reading.notes[-1]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_whole_floats_lose_their_point(frame):
    log = interpret_log(frame({"case": [1.0, 1.0, float("nan")], "activity": [7.0, 7.5, 1.0]})).log
    assert log == Log([["7", "7.5"]])


def test_zoned_frames_sort_by_instant_across_the_end_of_summer_time():
    times = [
        datetime(2020, 10, 25, 2, m, tzinfo=timezone(timedelta(hours=h)))
        for m, h in ((10, 1), (50, 2))
    ]
    data = {"case": [1, 1], "activity": ["b", "a"], "time": times}
    mixed = pd.DataFrame(data)
    zoned = mixed.assign(time=pd.to_datetime(times, utc=True).tz_convert("Europe/Berlin"))
    polars = pl.DataFrame(data).with_columns(pl.col("time").dt.convert_time_zone("Europe/Berlin"))
    assert {interpret_log(frame).log for frame in (mixed, zoned, polars)} == {Log(["ab"])}


def test_a_missing_time_names_its_row():
    frame = pd.DataFrame(ROWS, columns=HEADER)
    frame.loc[1, "Timestamp"] = pd.NaT
    with pytest.raises(InputError, match="Row 2 has no timestamp"):
        interpret_log(frame)
    assert interpret_log(frame, ReadOptions(timestamp="none")).log.cases == 3


def test_several_sheets_with_logs_need_the_flag(read, refusal):
    content = workbook(May=[HEADER, *ROWS], June=[HEADER, ROWS[1]])
    assert "--sheet" in refusal(content, "log.xlsx")
    assert "'May', 'June'" in refusal(content, "log.xlsx", sheet="July")
    assert read(content, "log.xlsx", sheet="may").log == LOG
    assert read(content, "log.xlsx", sheet="2").log == Log(["7"])


def test_dates_that_a_spreadsheet_half_converted_are_refused(refusal):
    rows = [HEADER, [1, "a", datetime(2020, 12, 1)], [1, "b", "13/01/2020"]]
    assert "Row 3" in refusal(workbook(log=rows), "log.xlsx")


def test_cut_off_files_say_so(refusal):
    assert "cut off" in refusal(parquet()[:-20], "log.parquet")
    assert "cut off" in refusal(workbook(log=[HEADER])[:-20], "log.xlsx")
