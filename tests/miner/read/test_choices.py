"""A column or an order is held against the data, however the export spells it."""

import pytest

from rulekit import Log

ORDER = Log([["Open", "Fix", "Close"]])


def table(header, *rows):
    return "\n".join([header, *rows]) + "\n"


def one_case(header, opened, fixed, closed):
    """The events of `ORDER` in rows that run neither forwards nor backwards."""
    return table(
        f"case,activity,{header}", f"7,Fix,{fixed}", f"7,Close,{closed}", f"7,Open,{opened}"
    )


def said(reading):
    return " ".join(reading.notes)


SPLIT = {
    "digits": ("Date,Time", "20240130,17:00:00", "20240131,08:00:00", "20240201,07:00:00"),
    "SAP": ("UDATE,UTIME", "20240130,170000", "20240131,080000", "20240131,093000"),
    "SAP, created": ("ERDAT,ERZET", "20240130,170000", "20240131,080000", "20240131,093000"),
    "SAP, changed": (
        "AEDAT,CPUTM",
        "30.01.2024,17:00:00",
        "31.01.2024,08:00:00",
        "31.01.2024,09:30:00",
    ),
    "zeros lost": ("Date,Time", "20240130,170000", "20240131,80000", "20240131,103000"),
    "dummy date": (
        "Date,Time",
        "2024-01-30,1899-12-30 17:00",
        "2024-01-31,1899-12-30 08:00",
        "2024-01-31,1899-12-30 09:00",
    ),
    "dummy epoch": (
        "Day,Time",
        "2024-01-30,1970-01-01T17:00",
        "2024-01-31,1970-01-01T08:00",
        "2024-01-31,1970-01-01T09:00",
    ),
    "midnight": (
        "Datum,Uhrzeit",
        "30.01.2024 00:00,17:00",
        "31.01.2024 00:00,08:00",
        "31.01.2024 00:00,09:00",
    ),
    "serial": ("Date,Time", "45321,0.708", "45322,0.333", "45322,0.375"),
    "time first": ("Heure,Jour", "5:00 PM,30/01/2024", "8:00 AM,31/01/2024", "1:00 PM,31/01/2024"),
    "prefixed": (
        "event_date,event_time",
        "2024-01-30,17:00",
        "2024-01-31,08:00",
        "2024-01-31,09:00",
    ),
    "in parts": ("Year,Month,Day,Time", "2023,12,30,17:00", "2024,1,31,08:00", "2024,2,1,07:00"),
    "all in parts": (
        "year,month,day,hour,minute",
        "2023,12,30,17,5",
        "2024,1,3,8,30",
        "2024,1,3,10,0",
    ),
    "hour and minute": (
        "date,hour,minute",
        "2023-12-30,17,5",
        "2024-01-03,8,30",
        "2024-01-03,10,0",
    ),
    "century digit": ("Date,Time", "1240130,170000", "1240131,80000", "1240131,93000"),
    "day of the year": ("Date,Time", "2023365,17:00", "2024001,08:00", "2024001,09:30"),
    "half apart": (
        "Date,Time,AM/PM",
        "2024-01-30,5:00,PM",
        "2024-01-31,8:00,AM",
        "2024-01-31,1:00,PM",
    ),
    "half after the instant": (
        "timestamp,period",
        "2024-01-31 12:10,a.m.",
        "2024-01-31 08:00,a.m.",
        "2024-01-31 01:00,p.m.",
    ),
    "half of a shift": (
        "timestamp,shift",
        "2024-01-31 08:00,PM",
        "2024-01-31 09:00,AM",
        "2024-01-31 13:00,AM",
    ),
    "day of the case": ("Day,Time", "1,17:00", "2,08:00", "10,07:00"),
}


@pytest.mark.parametrize("way", SPLIT)
def test_a_date_and_its_time_of_day_are_read_together(read, way):
    assert read(one_case(*SPLIT[way])).log == ORDER


@pytest.mark.parametrize(
    ("header", "decoys"),
    [
        ("completed_at,timestamp", ["2024-02-01 10:00"] * 3),
        ("End Time,Changed", ["2024-02-01 10:00"] * 3),
        ("timestamp,sys_created_on", ["2024-02-01 10:00"] * 3),
        ("closed_at,updated_at", ["2024-02-01 10:00"] * 3),
        ("End Date,Modified", ["", "", "2024-02-01 10:00"]),
        ("time,logged", ["30", "5", "12"]),
        ("Time,Created", ["00:30:00", "00:05:00", "00:12:00"]),
        ("Time,When", ["2h 5m", "5m", "1h"]),
        ("Due date,Updated", ["2024-03-03", "2024-03-01", "2024-03-02"]),
    ],
)
def test_a_column_that_is_no_event_time_is_passed_over(read, header, decoys):
    rows = [f"{decoy},2024-01-2{day} 09:00" for day, decoy in enumerate(decoys)]
    reading = read(one_case(header, *rows))
    assert reading.log == ORDER
    assert reading.understood["timestamp"] == header.split(",")[1]


@pytest.mark.parametrize("row", ["case,activity,Date,Time", "#N/A,#N/A,#N/A,#N/A", ",,Total,all"])
def test_a_row_that_is_skipped_has_no_say_in_what_a_column_holds(read, row):
    assert read(one_case(*SPLIT["zeros lost"]) + row).log == ORDER


def test_parts_that_were_derived_from_the_time_do_not_replace_it(read):
    rows = [f"2024,1,20,9,2024-01-20 09:0{n}" for n in range(3)]
    reading = read(one_case("year,month,day,hour,logged", *rows))
    assert (reading.log, reading.understood["timestamp"]) == (ORDER, "logged")


def test_a_clock_with_its_half_yields_to_a_dated_time(read):
    rows = [f"{9 - n}:00,AM,2024-01-2{n} 0{9 - n}:00" for n in range(3)]
    assert read(one_case("time,half,logged", *rows)).log == ORDER


def test_a_time_of_day_without_a_date_gets_a_note(read):
    assert "within one day" in said(read(one_case("time", "08:00", "09:00", "10:00")))


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        (("time", "1", "2", "3"), "holds small numbers"),
        (("Date,Time", "19752,1700", "19752,1800", "19752,1900"), "holds small numbers"),
        (("timestamp", "1706600000", "1706600001", "1706600002000"), "mix seconds"),
        (("date", "24-Jan-02", "24-Jan-15", "24-Jan-31"), "taken to end with the year"),
    ],
)
def test_a_doubtful_time_gets_a_note(read, columns, note):
    reading = read(one_case(*columns))
    assert reading.log == ORDER and note in said(reading)


@pytest.mark.parametrize("form", ["170660000{}", "170660000{}000", "0{}-Jan-24"])
def test_a_plain_time_gets_no_note(read, form):
    reading = read(one_case("timestamp", *map(form.format, (1, 2, 3))))
    assert [note.partition(":")[0] for note in reading.notes] == ["Columns detected"]


@pytest.mark.parametrize("zones", [("+09:00", "+00:00", "-05:00"), ("Asia/Tokyo", "UTC", "EST")])
@pytest.mark.parametrize("time", ["timestamp", "date,time"])
def test_a_column_of_zones_gets_a_note_and_can_be_joined(read, zones, time):
    gap = "," if "," in time else " "
    rows = [f"2024-01-30{gap}{h}:00,{zone}" for h, zone in zip((17, 10, 8), zones, strict=True)]
    content = one_case(f"{time},tz", *rows)
    assert f"--timestamp '{time},tz'" in said(read(content))
    assert read(content, timestamp=f"{time},tz").log == ORDER


@pytest.mark.parametrize("twin", ["７", "7.0"])
def test_cases_that_look_alike_stay_apart_with_a_note(read, twin):
    reading = read(table("case,activity", "7,Open", f"{twin},Close"))
    assert reading.log.cases == 2 and f"'7' and '{twin}' look alike" in said(reading)
    assert "look alike" not in said(read(table("case,activity", "8,Open", f"{twin},Close")))


def test_a_time_that_never_changes_in_a_case_gets_a_note(read):
    reading = read(one_case("timestamp", *["2024-01-20"] * 3))
    assert "the same throughout each case" in said(reading) and "--tie-break" in said(reading)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("_SORTING", (10, 20, 100)),
        ("Sequence No", (1, 2, 3)),
        ("event_index", (0, 1, 2)),
        ("Reihenfolge", (9, 10, 11)),
        ("sys_mod_count", (0, 4, 11)),
        ("SEQUENCE_COUNTER_", (1, 3, 5)),
        ("Event ID", ("EV-9", "EV-10", "EV-11")),
        ("step_no", (1, 2, 3)),
        ("start_time", ("2024-01-20 08:00", "2024-01-20 08:30", "2024-01-20 08:45")),
    ],
)
def test_a_column_that_settles_ties_is_found(read, header, values):
    days = (20, 20, 21)
    rows = [f"2024-01-{day} 09:00,{value}" for day, value in zip(days, values, strict=True)]
    reading = read(one_case(f"timestamp,{header}", *rows))
    assert reading.log == ORDER
    assert repr(header) in said(reading)


def test_any_column_can_be_named_to_settle_ties(read, refusal):
    content = one_case("timestamp,mark,who", *(f"2024-01-20,{n},x" for n in (1, 2, 3)))
    assert (
        read(content).log == read(content, tie_break="none").log == Log([["Fix", "Close", "Open"]])
    )
    assert read(content, tie_break="mark").log == ORDER
    assert read(content, tie_break="reversed").log == Log([["Open", "Close", "Fix"]])
    assert "no column 'rank'" in refusal(content, tie_break="rank")
    assert "--tie-break 'who'" in refusal(content, tie_break="who")


def test_an_id_that_runs_against_the_time_settles_nothing(read):
    rows = ["7,Open,2024-01-20,90", "7,Fix,2024-01-21,50", "7,Close,2024-01-21,10"]
    assert read(table("case,activity,timestamp,id", *rows)).log == ORDER


@pytest.mark.parametrize("by_case", [False, True])
@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize("form", ["2024-01-2{} 09:00", "2{}/01/2024, 9:00", "17057{}0000"])
def test_ties_of_a_newest_first_export_are_reversed(read, form, numbered, by_case):
    events = [(c, a, c + d) for a, d in (("Open", 0), ("Fix", 2), ("Close", 2)) for c in (1, 2)]
    events.sort(key=lambda event: event[0 if by_case else 2])
    rows = [
        f'{c},{a},"{form.format(day)}",{n if numbered else ""}'
        for n, (c, a, day) in enumerate(reversed(events))
    ]
    reading = read(table("case,activity,time,No", *rows))
    assert reading.log == Log({("Open", "Fix", "Close"): 2})
    assert "newest first" in said(reading) and "--tie-break" in said(reading)


def test_ties_that_a_descending_sort_left_alone_stay_so(read):
    rows = [
        f"{c},{a},2024-01-2{d}"
        for c in range(12)
        for a, d in (("Fix", 2), ("Close", 2), ("Open", 1))
    ]
    rows += ["x,Close,2024-01-23", "x,Fix,2024-01-22", "x,Open,2024-01-21"]
    content = table("case,activity,time", *rows)
    assert "--tie-break reversed" in said(read(content))
    assert read(content, tie_break="reversed").log.variants[0] == (("Open", "Close", "Fix"), 12)
    assert read(content).log == Log({("Open", "Fix", "Close"): 13})


def staged(header, start, end):
    events = [(name, stage) for name in ("Open", "Fix", "Close") for stage in (start, end)]
    rows = [f"7,{name},2024-01-20 09:0{n},{stage}" for n, (name, stage) in enumerate(events)]
    return table(f"case,activity,timestamp,{header}", *rows)


@pytest.mark.parametrize(
    "spelling",
    [
        ("Lifecycle State", "START", "COMPLETE"),
        ("event_type", "started", "completed"),
        ("State", "start", "ｃｏｍｐｌｅｔｅ"),
        ("transition", "begin", "end"),
        ("Status", "In Progress", "Done"),
        ("Status", "Running", "Succeeded"),
        ("kind", "ActivityTaskStarted", "ActivityTaskCompleted"),
        ("Phase", "Beginn", "Ende"),
        ("type", "ACTIVITY_STARTED", "ACTIVITY_COMPLETED"),
        ("intent", "ELEMENT_ACTIVATED", "ELEMENT_COMPLETED"),
    ],
)
def test_a_lifecycle_column_is_found_by_what_it_holds(read, spelling):
    content = staged(*spelling)
    assert read(content).log == read(content, lifecycle="start").log == ORDER
    assert "--lifecycle-column" in said(read(content))
    assert read(content, lifecycle="all").log.events == 6
    assert read(content, lifecycle_column="none").log.events == 6


def test_pairs_in_unknown_words_get_a_note_and_can_be_named(read):
    content = staged("mark", "in", "out")
    assert "come in pairs" in said(read(content)) and "--lifecycle-column" in said(read(content))
    assert read(content, lifecycle_column="mark", lifecycle="out").log == ORDER


def test_the_status_of_a_case_is_no_lifecycle(read):
    rows = ["7,Open,started", "7,Fix,running", "7,Close,done"]
    assert read(table("case,activity,status", *rows)).log == ORDER


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("lifecycle", "complete"),
        ("lifecycle", "all"),
        ("lifecycle_column", "none"),
        ("tie_break", "reversed"),
        ("timestamp_format", "day-first"),
        ("sheet", "1"),
        ("coverage", 1),
    ],
)
def test_a_flag_without_effect_gets_a_note(read, option, value):
    reading = read(one_case("time", "2024-01-20", "2024-01-21", "2024-01-22"), **{option: value})
    assert reading.log == ORDER
    assert f"Ignored --{option.replace('_', '-')}:" in said(reading)


@pytest.mark.parametrize("gap", "/.- ")
def test_dates_that_may_begin_with_the_year_are_asked_about(read, refusal, gap):
    content = one_case("date", *(d.replace("/", gap) for d in ("24/01/30", "24/01/31", "24/02/01")))
    assert "--timestamp-format year-first" in refusal(content)
    assert read(content, timestamp_format="year-first").log == ORDER


@pytest.mark.parametrize(
    "form",
    [
        "2{}-JAN-24 09.00.00.000000 AM",
        '"January 2{}th, 2024 at 9:00am"',
        "2{}/Jan/2024:09:00:00 +0100",
        "2{}/Jan/24 9:00 AM",
        "2{}JAN2024:09:00:00",
        "2024-01-2{}-09.00.00.000000",
        "2024-01-2{} 09:00:00 +0100 CET",
        "2024-01-2{} 09:00:00 Europe/Berlin",
        "2024-01-2{}T09:00:00+01:00[Europe/Paris]",
        "Sat Jan 2{} 2024 09:00:00 GMT+0100 (Central European Standard Time)",
        "2024012{}T090000Z",
        "2024. 01. 2{}. 9:00",
        "2024年1月2{}日 9:00",
        "2{} janv. 2024 à 9h00",
        "2{} de enero de 2024 9:00",
        "09:00 2{}.01.2024",
        "2024-W03-{}T09:00",
        "/Date(17057{}0000000)/",
        "'2024-01-2{} 09:00",
    ],
)
def test_a_time_with_one_reading_is_read(read, form):
    assert read(one_case("timestamp", *map(form.format, (1, 2, 3)))).log == ORDER


def test_a_region_gives_the_offset_of_its_season(read, refusal):
    times = "2024-07-01 10:30 Europe/Berlin", "2024-07-01 09:00Z", "2024-07-01 05:30 US/EASTERN"
    assert read(one_case("timestamp", *times)).log == ORDER
    winter = [time.replace("-07-", "-01-") for time in times]
    assert read(one_case("timestamp", *winter)).log == Log([["Fix", "Open", "Close"]])
    assert "no valid time" in refusal(one_case("timestamp", *times).replace("Berlin", "Nowhere"))


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("padding", ["", ";;", ",,"])
def test_lines_that_are_quoted_whole_are_unwrapped(read, separator, padding):
    lines = ["case,activity", '7,"Open"', "7,Fix", "7,Close"]
    wrapped = ['"' + x.replace(",", separator).replace('"', '""') + '"' + padding for x in lines]
    assert read(table(*wrapped)).log == ORDER


@pytest.mark.parametrize(
    "row", ["7,{},2024-01-2{} 09:00", "T-7;{};2{}.01.2024", "7\t{}\t17057{}0000", "7,{}"]
)
def test_a_table_without_a_header_is_called_that(read, refusal, row):
    content = table(*(row.format(name, n) for n, name in enumerate(["Open", "Fix", "Close"])))
    assert "no header row" in refusal(content)
    assert read(content, case="1", activity="2").log == ORDER


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("log.jsonocel", '{"ocel:global-log": {}, "ocel:events": {}}'),
        ("log.json", '{"objectTypes": [], "eventTypes": [], "events": []}'),
        ("log.json", '{"events": [{"id": "e", "relationships": []}], "objects": []}'),
        ("log.xmlocel", "<log><object-types/></log>"),
        ("log.csv", "ocel:eid,ocel:activity,ocel:type:order\n1,a,o\n"),
        ("log.sqlite", "SQLite format 3\0CREATE TABLE event_map_type"),
    ],
)
def test_an_object_centric_log_is_called_that(refusal, name, content):
    assert "object-centric" in refusal(content, name)
