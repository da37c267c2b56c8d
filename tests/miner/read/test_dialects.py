"""A random log, saved in a random dialect, gives its variants back or a refusal with the cause."""

import csv
import io
import os
import random
from collections import Counter
from datetime import datetime, timedelta
from itertools import groupby

import openpyxl

from rulekit import InputError, Log

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "300"))
NAMES = ["Open", "Check, twice", 'Say "no"', "Prüfen", "a;b", "NA", "Two\nlines", "007", "Close"]
DATES = {
    "%Y-%m-%d": None,
    "%d %b %Y": None,
    "%Y%m%d": None,
    "%d.%m.%Y": "day-first",
    "%m/%d/%Y": "month-first",
    "%y/%m/%d": "year-first",
}
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p"]
STAGES = [("start", "complete"), ("STARTED", "COMPLETED"), ("Begin", "End")]


def random_events(rng, tied):
    """The traces, and their (case, position, activity, time) in the order of time."""
    traces = [rng.choices(NAMES, k=rng.randint(3, 7)) for _ in range(rng.randint(6, 12))]
    events, origin = [], datetime(2023, 1, 1) + timedelta(days=rng.randrange(700))
    for case, trace in enumerate(traces):
        time = origin + timedelta(minutes=rng.randrange(5000))
        for position, activity in enumerate(trace):
            if not (tied and position > 2 and rng.random() < 0.5):
                time += timedelta(minutes=rng.randint(2, 1500))
            events.append((f"C{case}", position, activity, time))
    return Log(traces), sorted(events, key=lambda event: event[3])


def time_columns(rng, times, typed):
    """The columns that hold the times, and the flag that their dates may need."""
    date, clock = rng.choice(list(DATES)), rng.choice(CLOCKS)
    split, dummy = rng.random() < 0.5, rng.choice(["", "1899-12-30 "])
    if typed and split:
        return {"Date": [t.date() for t in times], "Time": [t.time() for t in times]}, None
    if typed:
        return {"Timestamp": times}, None
    forms = {"Date": date, "Time": dummy + clock} if split else {"Timestamp": f"{date} {clock}"}
    return {name: [t.strftime(form) for t in times] for name, form in forms.items()}, DATES[date]


def random_table(rng, events, tied, typed):
    """Rows under their header, with the case first, and the flag that the dates may need."""
    stages = rng.choice(STAGES) if rng.random() < 0.4 else [None]
    rows = [(*event, stage) for event in events for stage in stages]
    if rng.random() < 0.5:
        rows.sort(key=lambda row: row[0])
    order = rng.choice(["oldest first", "newest first", "shuffled"])
    rows = {"newest first": rows[::-1], "shuffled": rng.sample(rows, len(rows))}.get(order, rows)
    cases, positions, activities, times, stages = map(list, zip(*rows, strict=True))
    columns, flag = time_columns(rng, times, typed)
    columns[rng.choice(["Activity", "concept:name", "Event name"])] = activities
    if stages[0]:
        columns[rng.choice(["lifecycle:transition", "Event type", "State"])] = stages
    if (tied and order == "shuffled") or rng.random() < 0.2:
        columns[rng.choice(["_SORTING", "Seq No", "event_index"])] = positions
    if rng.random() < 0.3:
        columns[rng.choice(["completed_at", "End time"])] = ["2025-06-30 12:00"] * len(rows)
    if rng.random() < 0.3:
        columns["Row"] = list(range(1, len(rows) + 1))
    header = rng.sample(list(columns), len(columns))
    body = zip(cases, *map(columns.get, header), strict=True)
    return [[rng.choice(["Case ID", "case", "Ticket No"]), *header], *map(list, body)], flag


def as_csv(rng, rows):
    def lines(rows, **dialect):
        for row in rows:
            csv.writer(text := io.StringIO(), **dialect).writerow(row)
            yield text.getvalue().removesuffix("\r\n")

    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
    written = lines(rows, delimiter=rng.choice(",;\t|"), quoting=quoting)
    if rng.random() < 0.2:
        written = lines(([line] for line in written), quoting=csv.QUOTE_ALL)
    text = rng.choice(["\n", "\r\n"]).join(written)
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def as_workbook(rng, rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    rows = [["Export"], []] * rng.randrange(2) + rows + [["#N/A"] * len(rows[0])] * rng.randrange(2)
    for row in rows:
        book.active.append([c + "_x000D_" if c in NAMES and rng.random() < 0.1 else c for c in row])
    if rng.random() < 0.5:
        for _, run in groupby(range(1, len(rows) + 1), lambda n: rows[n - 1][:1]):
            if len(numbers := list(run)) > 1:
                book.active.merge_cells(f"A{numbers[0]}:A{numbers[-1]}")
    book.save(content)
    return content.getvalue()


def test_any_dialect_gives_the_log_back(read):
    outcomes = Counter()
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        tied, sheet = rng.random() < 0.6, rng.random() < 0.2
        log, events = random_events(rng, tied)
        rows, flag = random_table(rng, events, tied, typed=sheet and rng.random() < 0.5)
        file = (as_workbook(rng, rows), "log.xlsx") if sheet else (as_csv(rng, rows), "log.csv")
        try:
            reading = read(*file)
            outcomes["read"] += 1
        except InputError as error:
            assert f"--timestamp-format {flag}" in str(error), seed
            reading = read(*file, timestamp_format=flag)
            outcomes["asked"] += 1
        assert reading.log == log, (seed, reading.notes)
    assert outcomes["read"] > 4 * outcomes["asked"] > 0
