"""A net's labels, held against a log's activities."""

import pytest

from miner.formats.read.labels import match_labels
from rulekit import Log, Net


def sequence(*labels):
    wiring = {f"t{i}": (label, [f"p{i}"], [f"p{i + 1}"]) for i, label in enumerate(labels)}
    return Net(wiring, "p0", f"p{len(labels)}")


def matched(labels, activities):
    net, notes = match_labels(sequence(*labels), Log({tuple(activities): 1}))
    return [net.label(f"t{i}") for i in range(len(labels))], " ".join(notes)


@pytest.mark.parametrize(
    ("label", "activity", "why"),
    [
        ("rinse cup ", "rinse cup", "white space"),
        ("rinse cup", " rinse cup", "white space"),
        ("rinse\n  cup", "rinse cup", "white space"),
        ("cafe\u0301\xa0noir", "café noir", "accents"),
        ("rinse+complete", "rinse", "lifecycle"),
        ("rinse\\nCOMPLETE", "rinse", "lifecycle"),
        ("rinse (complete)", "rinse", "lifecycle"),
        ("rinse", "rinse+complete", "lifecycle"),
        ("tau_3", None, "silent"),
        ("tau split", None, "silent"),
        ("tauSplit_12", None, "silent"),
        ("tau from tree", None, "silent"),
        ("τ", None, "silent"),
    ],
)
def test_a_label_in_another_spelling_is_matched_with_a_note(label, activity, why):
    labels, notes = matched([label, "dry"], [activity or "rinse", "dry"])
    assert labels == [activity, "dry"]
    assert why in notes


@pytest.mark.parametrize(
    ("labels", "activities", "said"),
    [
        (["x", "y"], ["a", "b"], "No label of the net is an activity"),
        (["a", "Tau protein test"], ["a"], "no activity for 1 label"),
        (["a", "tau-PET"], ["a"], "no activity for 1 label"),
        (["a", "taunt"], ["a", "b"], "no activity for 1 label: 'taunt'"),
        (["a", "Send_Bill"], ["a", "send bill"], "If 'Send_Bill' means 'send bill'"),
        (["a+start", "a"], ["a"], "--classifier"),
        (["a  b"], ["a b", "a b "], "No label"),
    ],
)
def test_other_labels_stay_and_are_named(labels, activities, said):
    found, notes = matched(labels, activities)
    assert found == labels
    assert said in notes


def test_a_label_that_is_an_activity_is_left_alone():
    labels = ["tau", "a ", "a+complete"]
    assert matched(labels, [*labels, "a"]) == (labels, "")
