import pytest

from miner.formats.read import ReadOptions, interpret_log
from rulekit import InputError, Log

LOG = Log({("a", "7"): 2, (): 1})


@pytest.mark.parametrize(
    "source",
    [
        LOG,
        {("a", "7"): 1, ("a", 7): 1.0, (): 1},
        [["a", "7"], [], ("a", 7)],
        iter([["a", "7"], [], ["a", "7"]]),
        {"variants": [[1, ["a", "7"]], [1, []], [1, ["a", "7"]]]},
    ],
)
def test_traces_in_memory(source):
    assert interpret_log(source).log == LOG


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ([], "empty"),
        ([[]], "empty"),
        (["pay", "ship"], "list of activities"),
        ([{"a", "b"}], "list of activities"),
        ([["a", None]], "None"),
        ({("a",): 0}, "count 0"),
        ({("a",): 1.5}, "count 1.5"),
        ({("a",): float("inf")}, "count inf"),
        (None, "not a log"),
    ],
)
def test_what_is_no_log_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        interpret_log(source)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"variants": [[1, ["a"]],\n]}', "Line 2"),
        ('{"steps": []}', "not a variant list"),
        ('{"variants": [["a", "b", "c"]]}', "Variant 1"),
        ('{"variants": [[true, ["a"]]]}', "count"),
        ('{"variants": [[1, ["\\ud800"]]]}', "Unicode"),
    ],
)
def test_a_broken_variant_list_is_refused(refusal, text, cause):
    assert cause in refusal(text, "log.json")


def test_coverage_says_what_it_left_out():
    reading = interpret_log({("a",): 6, ("a", "b"): 3, ("c",): 1}, ReadOptions(coverage=0.9))
    assert reading.log == Log({("a",): 6, ("a", "b"): 3})
    assert reading.left_out == ("c",)
    assert "9 of 10 cases" in reading.notes[0]


def test_a_folder_and_a_missing_file_say_which(tmp_path, save):
    save("x", "orders.xes")
    with pytest.raises(InputError, match="is a folder"):
        interpret_log(tmp_path)
    with pytest.raises(InputError, match=r"No such file\. Did you mean orders\.xes"):
        interpret_log(str(tmp_path / "order.xes"))
