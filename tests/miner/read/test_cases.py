"""The ids and times of single cases follow every choice and filter."""

import random
from datetime import UTC, datetime

import numpy as np
import pytest

from miner.formats.read import ReadOptions, interpret_log
from rulekit import InputError, Log

NOON = datetime(2024, 1, 30, 12, tzinfo=UTC).timestamp()


def listing(reading):
    """{id: [(activity, time), ...]}"""
    cases, variants = reading.cases, reading.log.variants
    assert np.bincount(cases.variant).tolist() == [count for _, count in variants]
    assert cases.starts[-1] == len(cases.times) == reading.log.events
    runs = zip(cases.ids, cases.variant, np.split(cases.times, cases.starts[1:-1]), strict=True)
    return {case: list(zip(variants[n][0], times, strict=True)) for case, n, times in runs}


def iso(seconds):
    return datetime.fromtimestamp(seconds, UTC).isoformat()


def as_csv(cases):
    rows = [f"{c},{a},{stage},{iso(t)}" for c, events in cases.items() for a, stage, t in events]
    random.Random(0).shuffle(rows)
    return "\n".join(["case,activity,lifecycle,timestamp", *rows])


def as_xes(cases):
    def event(activity, stage, time):
        return (
            f'<event><string key="concept:name" value="{activity}"/>'
            f'<string key="lifecycle:transition" value="{stage}"/>'
            f'<date key="time:timestamp" value="{iso(time)}"/></event>'
        )

    traces = (
        f'<trace><string key="concept:name" value="{case.replace("&", "&amp;")}"/>'
        f"{''.join(event(*e) for e in events)}</trace>"
        for case, events in cases.items()
    )
    return f"<log>{''.join(traces)}</log>"


def as_event_log(cases):
    from pm4py.objects.log.obj import EventLog, Trace

    keys = ("concept:name", "lifecycle:transition", "time:timestamp")
    return EventLog(
        Trace(
            [dict(zip(keys, (a, s, iso(t)), strict=True)) for a, s, t in events],
            attributes={"concept:name": case},
        )
        for case, events in cases.items()
    )


@pytest.mark.parametrize("write", [as_csv, as_xes, as_event_log])
@pytest.mark.parametrize("options", [{}, {"exclude": "b"}, {"include": "a,b", "coverage": 0.7}])
def test_ids_and_times_follow_the_filters(save, monkeypatch, write, options):
    monkeypatch.setattr("miner.formats.read.files.BLOCK", 4096)
    rng = random.Random(1)
    cases = {
        f"{n:03}{'&' * (n == 40)}": [
            (rng.choice("abc"), rng.choice(["start", "complete"]), NOON + 100 * n + step / 4)
            for step in range(rng.randint(1, 5))
        ]
        for n in range(90)
    }
    source = write(cases)
    source = save(source, "log") if isinstance(source, str) else source
    reading = interpret_log(source, ReadOptions(**options), cases=True)
    assert reading.log == interpret_log(source, ReadOptions(**options)).log
    kept = set(options.get("include", "abc")) - set(options.get("exclude", ""))
    left = {
        case: [(a, t) for a, stage, t in events if stage == "complete" and a in kept]
        for case, events in cases.items()
    }
    common = dict(Log([a for a, _ in e] for e in left.values()).cover(0.7).variants)
    if "coverage" in options:
        left = {case: e for case, e in left.items() if tuple(a for a, _ in e) in common}
    assert listing(reading) == left


def test_times_move_with_the_events_of_a_sorted_trace(save):
    path = save(as_xes({"7": [("b", "", NOON + 5), ("a", "", NOON)]}), "log.xes")
    reading = interpret_log(path, ReadOptions(timestamp="time:timestamp"), cases=True)
    assert listing(reading) == {"7": [("a", NOON), ("b", NOON + 5)]}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("timestamp", "2024-01-30 13:00+01:00"),
        ("timestamp", "1706616000"),
        ("timestamp", "1706616000000"),
        ("timestamp", "20240130120000"),
        ("timestamp", "45321.5"),
        ("date,time", "20240130,120000"),
        ("date,time", "45321,0.5"),
        ("date,time", "2024-01-30,1899-12-30 12:00"),
        ("year,month,day,hour,minute", "2024,1,30,12,0"),
    ],
)
def test_each_way_to_write_a_time_gives_its_seconds(save, header, cells):
    path = save(f"case,activity,{header}\n007,a,{cells}\n", "log.csv")
    assert listing(interpret_log(path, cases=True)) == {"007": [("a", NOON)]}


def test_step_numbers_are_no_times(save):
    path = save("case,activity,time\n7,a,1\n7,b,2\n", "log.csv")
    assert interpret_log(path, cases=True).cases.times is None
    assert interpret_log(path).cases is None


def test_a_list_of_traces_has_cases_without_ids():
    cases = interpret_log([["b"], ["a", "b"], ["a", "b"]], cases=True).cases
    assert (cases.ids, cases.times) == (None, None)
    assert (cases.variant.tolist(), cases.starts.tolist()) == ([1, 0, 0], [0, 1, 3, 5])
    assert interpret_log({("a",): 10**11}, cases=True).cases is None


LOG = {("a", "b, c", "d"): 8, ("a", "d", "e"): 1, ("e",): 1}


@pytest.mark.parametrize(
    ("options", "activities", "sentence"),
    [
        ({}, ["a", "b, c", "d", "e"], None),
        ({"exclude": "b, c, e"}, ["a", "d"], "Without the activities b, c and e."),
        ({"include": ["a", "d"], "exclude": "d"}, ["a"], "Only the activity a."),
        ({"coverage": 0.75}, ["a", "b, c", "d"], "The commonest 80% of the cases."),
        (
            {"exclude": "a", "coverage": 0.8},
            ["b, c", "d"],
            "Without the activity a; the commonest 80% of the cases.",
        ),
    ],
)
def test_a_filter_is_put_in_a_sentence(options, activities, sentence):
    reading = interpret_log(LOG, ReadOptions(**options))
    assert (list(reading.log.activities), reading.filter) == (activities, sentence)
    assert sorted([*activities, *reading.left_out]) == ["a", "b, c", "d", "e"]


def test_a_filter_that_misses_is_told():
    reading = interpret_log(LOG, ReadOptions(exclude="dd"))
    assert reading.filter is None and "Did you mean 'd'?" in reading.notes[0]
    assert "all the events of 1 case" in interpret_log(LOG, ReadOptions(exclude="e")).notes[0]
    with pytest.raises(InputError, match="No activity is left by --include"):
        interpret_log(LOG, ReadOptions(include="x"))
    with pytest.raises(InputError, match="take names of activities"):
        ReadOptions(include="")
