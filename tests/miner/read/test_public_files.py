import json

import pandas as pd
import pytest

from miner.formats.read import interpret_log
from rulekit import InputError, Log


@pytest.mark.parametrize(
    "name",
    [
        "paper_helpdesk.xes.gz",
        "traffic.xes.gz",
        "sepsis.xes.gz",
        "bpic2012.xes.gz",
        "receipt.csv",
        "receipt.parquet",
    ],
)
def test_each_original_gives_its_variant_list(shared, name):
    listed = shared / "logs" / f"{name.partition('.')[0]}.json"
    variants = json.loads(listed.read_text(encoding="utf-8"))["variants"]
    expected = Log({tuple(trace): count for count, trace in variants})
    assert interpret_log(shared / "files" / name).log == interpret_log(listed).log == expected


def test_xes_csv_and_event_log_agree_with_pm4py(shared):
    from pm4py.objects.log.importer.xes import importer

    path = shared / "files" / "roadtraffic100traces.xes"
    theirs = importer.apply(str(path), parameters={"show_progress_bar": False})
    expected = Log([event["concept:name"] for event in trace] for trace in theirs)
    assert {interpret_log(s).log for s in (path, path.with_suffix(".csv"), theirs)} == {expected}


def test_intervals_are_ordered_as_pandas_orders_their_completions(shared):
    path = shared / "files" / "interval_event_log.csv"
    frame = pd.read_csv(path, parse_dates=["time:timestamp"])
    cases = frame.sort_values("time:timestamp", kind="stable").groupby("case:concept:name")
    assert (
        interpret_log(path).log
        == interpret_log(frame).log
        == Log(list(cases["concept:name"].agg(list)))
    )


def test_events_without_a_name_list_their_attributes(shared):
    with pytest.raises(InputError, match="'sdasaddas', 'lista', 'contenitore'"):
        interpret_log(shared / "files" / "xes_20.xes")
