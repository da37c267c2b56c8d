"""A guess that drops or reorders events needs evidence. Without it, a note names the flag."""

import json
import random

import pytest
from typer.testing import CliRunner

from miner.cli import app
from rulekit import Log

PLAIN = ("Wash", "Dry", "Fold", "Pack")


def table(header, *cases):
    """Each case is a list of rows like "Wash,09:00"."""
    rows = [f"{number},{row}" for number, case in enumerate(cases) for row in case]
    return "\n".join([f"case,activity,{header}", *rows]) + "\n"


def plain(*cells):
    return [f"{name},{cell}" for name, cell in zip(PLAIN, cells, strict=True)]


def said(reading):
    return " ".join(reading.notes)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Result", ("Done", "Failed", "Done", "Done"), ("Done", "Done", "Done", "In Progress")),
        ("Lifecycle", ("Completed",) * 4, ("In Progress",) * 4),
        ("Lifecycle phase", ("Started", "Running", "Running", "Done"), ("Started", *["Done"] * 3)),
        ("Drum", ("Running", "Running", "Stopped", "Stopped"), ("Running", *["Stopped"] * 3)),
    ],
)
def test_a_status_is_no_lifecycle(read, header, first, second):
    content = table(header, plain(*first), plain(*second))
    assert read(content).log == Log([PLAIN] * 2)
    assert f"--lifecycle-column {header!r}" in said(read(content))
    assert read(content, lifecycle_column=header).log.events < 8


@pytest.mark.parametrize(
    ("words", "events"), [(("start", "complete"), 12), (("running", "done"), 15)]
)
def test_only_plain_words_make_a_lifecycle_of_a_few_activities(read, words, events):
    case = [f"Wash,{words[0]}", *plain(*[words[1]] * 4)]
    assert read(table("type", case, case, case)).log.events == events


def test_a_start_may_fail_or_still_run(read):
    done = [f"{name},{word}" for name in PLAIN for word in ("begin", "end")]
    failed = ["Wash,begin", "Wash,failed", *done[:3]]
    assert read(table("type", done, failed)).log == Log([PLAIN, ["Wash"]])


DAY, NEXT = "2024-05-13", "2024-05-14"
LATE = [f"{NEXT} {hour}:00" for hour in (10, 13, 11, 15)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Task No", (40, 10, 30, 20)),
        ("Event number", (1, 7, 2, 9)),
        ("Use by", ("2025-01-03", "2024-11-01", "2024-12-24", "2024-10-09")),
        ("Last edited", LATE),
        ("date,Step ID", (f"{DAY},1", f"{NEXT},8", f"{NEXT},2", "2024-05-20,9")),
        ("date,Saved", [f"{DAY},{late}" for late in LATE]),
        ("date,Saved", [f"{d},{late}" for d, late in zip([DAY, *[NEXT] * 3], LATE, strict=True)]),
        ("date,Spin time", (f"{DAY},00:40", f"{DAY},00:05", f"{NEXT},01:10", f"{NEXT},00:15")),
        ("date,Shift end", (f"{DAY},22:00", f"{DAY},14:00", f"{NEXT},22:00", f"{NEXT},14:00")),
        ("date,time", (f"{DAY},00:40", f"{DAY},00:05", f"{NEXT},00:50", f"{NEXT},00:15")),
        ("date,time", (f"{DAY},41:10", f"{DAY},05:00", f"{NEXT},50:30", f"{NEXT},15:00")),
    ],
)
def test_a_column_that_may_be_something_else_reorders_nothing(read, header, cells):
    assert read(table(header, plain(*cells), plain(*cells))).log == Log([PLAIN] * 2)


def test_a_column_that_is_passed_over_is_named_with_its_flag(read):
    content = table("Last edited", plain(*LATE))
    assert "--timestamp 'Last edited' takes it" in said(read(content))
    assert read(content, timestamp="Last edited").log == Log([["Wash", "Fold", "Dry", "Pack"]])


@pytest.mark.parametrize("header", ["Czas", "Posting date", "Last updated"])
@pytest.mark.parametrize("order", ["in order", "newest first", "shuffled"])
def test_a_time_under_any_header_is_taken_where_the_rows_bear_it_out(read, header, order):
    rows = [f"{c},{a},2024-05-{c + 3 * n + 1:02}" for c in range(12) for n, a in enumerate(PLAIN)]
    rows = {"newest first": rows[::-1], "shuffled": random.Random(0).sample(rows, 48)}.get(
        order, rows
    )
    reading = read("\n".join([f"case,activity,{header}", *rows]))
    assert (reading.log, reading.understood["timestamp"]) == (Log([PLAIN] * 12), header)


def test_rows_that_are_listed_by_activity_have_no_order_to_defend(read):
    rows = ["1,a,09:00", "2,a,11:00", "1,b,10:00", "2,b,10:30", "1,c,12:00", "2,c,12:30"]
    assert read("\n".join(["case,activity,Czas", *rows])).log == Log(["abc", "bac"])


@pytest.mark.parametrize("header", ["time", "step no", "seq"])
def test_numbers_of_the_steps_beat_dates_under_an_unknown_header(read, header):
    first = plain("1,2025-03-01", "2,2024-01-01", "3,2026-01-01", "4,2023-05-05")
    second = plain("1,2025-07-01", "2,2025-01-01", "3,2022-01-01", "4,2027-05-05")
    assert read(table(f"{header},serviced", first[::-1], second)).log == Log([PLAIN] * 2)


def test_a_serial_number_settles_ties_in_rows_that_are_sorted_by_day(read):
    first = [f"Wash,{DAY},1", f"Fold,{NEXT},5", f"Dry,{NEXT},3"]
    second = [f"Wash,{DAY},2", f"Dry,{NEXT},4", f"Fold,{NEXT},6"]
    assert read(table("date,event id", first, second)).log == Log([PLAIN[:3]] * 2)


@pytest.mark.parametrize("open_end", ["", "NULL", "-"])
@pytest.mark.parametrize("header", ["start,end", "start_timestamp,time:timestamp"])
def test_intervals_that_lack_an_end_are_ordered_by_their_start(read, header, open_end):
    case = [f"Dry,{NEXT} 09:00,{open_end}", f"Wash,{DAY} 09:00,{DAY} 10:00"]
    reading = read(table(header, case, case))
    assert reading.log == Log([PLAIN[:2]] * 2) and "some rows have no time" in said(reading)


def test_a_gap_in_the_time_itself_is_refused_whatever_else_is_there(refusal):
    case = [f"Wash,{DAY} 09:00,{DAY}", f"Dry,,{NEXT}"]
    assert "Line 3 has no timestamp" in refusal(table("timestamp,date", case))


def test_one_other_case_shows_that_a_sort_left_the_ties_alone(read):
    tied = ["Fold,2024-05-20", f"Wash,{DAY}", f"Dry,{DAY}"]
    apart = ["Fold,2024-05-20", f"Dry,{NEXT}", f"Wash,{DAY}"]
    assert read(table("date", tied, apart)).log == Log([PLAIN[:3]] * 2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("padding", [2, 400_000])
@pytest.mark.parametrize("content", ["case,activity\n1,a", '{"variants": [[1, ["a"]]]}\n'])
def test_nul_bytes_at_the_end_are_padding(read, content, padding, encoding):
    assert read(content.encode(encoding) + b"\0" * padding).log == Log(["a"])


def test_nul_bytes_in_the_middle_are_named(refusal):
    assert "NUL bytes" in refusal("case,activity\n1,a\n\0\0\0\0\n1,b\n")


@pytest.mark.parametrize("first", ["2,a,1", "2,a,", "1,2,5"])
def test_no_row_of_events_is_taken_for_a_header_of_numbers(read, first):
    reading = read(f"{first}\n1,b,2\n2,c,1\n", case="1", activity="2")
    assert (reading.log.events, reading.understood["header"]) == (3, "none")


def test_a_header_of_numbers_is_a_header(read):
    assert read("0,1,2\n7,a,x\n7,b,y\n", case="0", activity="1").log == Log(["ab"])


def test_inspect_shows_each_choice_with_its_evidence_and_flag(save):
    case = [f"{name},{word},{DAY}" for name in PLAIN for word in ("begin", "end")]
    words = ["inspect", str(save(table("type,date", case), "log.csv")), "--case", "case"]
    choices = json.loads(CliRunner().invoke(app, [*words, "--json"]).stdout)["choices"]
    assert choices["case"] == {"value": "case", "evidence": "given", "flag": "--case"}
    assert "4 of 4" in choices["lifecycle column"]["evidence"]
    shown = CliRunner().invoke(app, words).stdout
    for name in ("timestamp", "lifecycle column", "ties"):
        assert choices[name]["evidence"][:10] in shown and choices[name]["flag"] in shown
