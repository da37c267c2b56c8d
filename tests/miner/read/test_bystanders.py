"""Columns that are neither the time nor the lifecycle leave the variants as they are."""

import os
import random
from datetime import datetime, timedelta

import pytest

from rulekit import Log

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "400"))
NAMES = ["Receive", "Check", "Price", "Ask", "Approve", "Decline", "Pack", "Ship", "Bill", "File"]
STATES = [
    ["Completed", "Failed", "In Progress"],
    ["Started", "Completed", "Cancelled"],
    ["Running", "Stopped"],
    ["Done", "Skipped", "Started"],
    ["A", "B", "C"],
    ["S", "E"],
    ["success", "failed", "running"],
]
HEADERS = {
    "status": ["Status", "Outcome", "Result", "State", "Lifecycle", "Lifecycle status", "Grade"],
    "code": [
        "Activity No",
        "Activity ID",
        "Task number",
        "Step ID",
        "Event ID",
        "Position",
        "Code",
    ],
    "duration": ["Duration", "Talk time", "Handling time", "Run time", "Time spent", "Hours"],
    "due": ["Due date", "Deadline", "Best before", "Valid until", "Review date", "Delivery date"],
    "edit": ["Last modified", "updated_at", "Edited", "Last change", "Synced", "modified_on"],
}
CLOCKS = {
    "instants": ("Timestamp", "%Y-%m-%d %H:%M", [7, 90, 400, 3000]),
    "tied instants": ("Timestamp", "%Y-%m-%d %H:%M", [0, 0, 90, 3000]),
    "days": ("Date", "%Y-%m-%d", [5, 60, 1500, 3000]),
    "one day": ("Date", "%Y-%m-%d", [1, 5, 20]),
    "none": (None, "", [7, 90, 400, 3000]),
}


def clean_events(rng, gaps):
    """(case, activity, time) of a process with a choice, a concurrent pair and a loop."""
    a, b, c, d, e, f, g = rng.sample(NAMES, 7)
    events = []
    for case in range(rng.randint(8, 40)):
        again = [d, b] * rng.choice([0, 0, 1, 2])
        time = datetime(2024, 3, 1, 8) + timedelta(days=rng.randrange(60))
        for activity in [a, b, *again, *rng.sample([c, e], 2), rng.choice([f, g])]:
            time += timedelta(minutes=rng.choice(gaps))
            events.append((f"K{case}", activity, time))
    return sorted(events, key=lambda event: event[2]) if rng.random() < 0.5 else events


def bystander(rng, kind, events):
    """The cells of a column. They are drawn for each event, for each case, or for each activity."""
    words, clock = rng.choice(STATES), rng.choice(["{}", "00:{:02}:30", "{:02}:15", "{} min"])
    weights = [rng.choice([1, 3, 30]) for _ in words]

    def draw(time):
        if kind == "status":
            return rng.choices(words, weights)[0]
        if kind == "code":
            return str(rng.randrange(1, 900))
        if kind == "duration":
            return clock.format(rng.randrange(1, 60))
        if kind == "due":
            return f"{time + timedelta(days=rng.randrange(1, 90)):%Y-%m-%d}"
        return f"{time + timedelta(minutes=rng.choice([0, 0, 1, 300, 9000])):%Y-%m-%d %H:%M}"

    by, known = None if kind == "edit" else rng.choice([None, 0, 1]), {}
    return [draw(e[2]) if by is None else known.setdefault(e[by], draw(e[2])) for e in events]


@pytest.mark.parametrize("clock", CLOCKS)
def test_bystanders_never_change_the_variants(read, clock):
    header, form, gaps = CLOCKS[clock]
    for seed in range(ROUNDS // len(CLOCKS)):
        rng = random.Random(f"{clock} {seed}")
        events = clean_events(rng, gaps)
        cases, activities, times = zip(*events, strict=True)
        columns = {"Case ID": cases, "Activity": activities}
        columns |= {header: [time.strftime(form) for time in times]} if header else {}
        for kind in rng.choices(list(HEADERS), k=rng.randint(1, 4)):
            columns[rng.choice(HEADERS[kind])] = bystander(rng, kind, events)
        names = rng.sample(list(columns), len(columns))
        rows = [names, *zip(*map(columns.get, names), strict=True)]
        reading = read("\n".join(map(",".join, rows)))
        log = Log([a for c, a, _ in events if c == case] for case in dict.fromkeys(cases))
        assert reading.log == log, (seed, names, reading.notes)
