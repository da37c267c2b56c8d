"""Holding the labels of a net against the activities of a log."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection

from miner.formats.read.reading import counted, listed, quoted
from rulekit.logs import Log
from rulekit.nets import Net

_JOINT = r"(?:\s*(?:\+|\\+n|\n)\s*|\s\(|\s\[)"
_COMPLETE = re.compile(rf"{_JOINT}complete[)\]]?\s*\Z", re.IGNORECASE)
_STAGE = re.compile(rf"{_JOINT}(start|complete|schedule)[)\]]?\s*\Z", re.IGNORECASE)
_ROUTING = "split|join|start|end|skip|loop|redo|init|entry|exit|and|x?or|from|tree|source|sink"
_TAU = re.compile(
    rf"(tau|τ)(?:[\W_\d]|[tnp](?=\d)|{_ROUTING})*+"
    r"|\$?invisible\$?|(inv|silent|hid)[ _-]?\d+|silent",
    re.IGNORECASE,
)
"""What tools call a silent transition. A name like "Tau protein test" is an activity."""


def match_labels(net: Net, log: Log) -> tuple[Net, list[str]]:
    """The net with its labels spelled as the log spells them, and notes on all that differ."""
    notes = []
    for difference, key in _SPELLINGS:
        if pairs := _pairs(net.activities, log.activities, key):
            net = _relabelled(net, pairs)
            label, activity = min(pairs.items())
            notes.append(
                f"Matched {counted(len(pairs), 'label')} of the net to the log's activities "
                f"without regard to {difference}, like {quoted(label)} to {quoted(activity)}."
            )
    unmet = sorted(set(net.activities) - set(log.activities))
    if silent := list(filter(_TAU.fullmatch, unmet)):
        net = _relabelled(net, dict.fromkeys(silent))
        notes.append(f"Took {listed(silent, 5)} as silent: the log has no such activity.")
    if unmet := [label for label in unmet if label not in silent]:
        notes.append(_on_unmet(unmet, net, log))
    return net, notes


def as_seen(name: str) -> str:
    """The name without the differences that a person cannot see."""
    return " ".join(re.sub("[\u200b\ufeff]", "", unicodedata.normalize("NFC", name)).split())


_SPELLINGS: list[tuple[str, Callable[[str], str]]] = [
    ("white space and the encoding of accents", as_seen),
    ("the lifecycle transition complete", lambda name: as_seen(_COMPLETE.sub("", name))),
]


def _pairs(
    labels: Collection[str], activities: Collection[str], key: Callable[[str], str]
) -> dict[str, str | None]:
    """For each label that is no activity, the only activity that has the same key."""
    alike = defaultdict(list)
    for activity in activities:
        alike[key(activity)].append(activity)
    unmet = set(labels) - set(activities)
    return {label: found[0] for label in unmet if len(found := alike[key(label)]) == 1}


def _relabelled(net: Net, labels: dict[str, str | None]) -> Net:
    for old, new in labels.items():
        for transition in net.labelled(old):
            net = net.relabel(transition, new)
    return net


def _on_unmet(unmet: list[str], net: Net, log: Log) -> str:
    def loosely(name: str) -> str:
        return re.sub(r"[\W_]+", "", name.casefold())

    if len(unmet) == len(net.activities):
        note = (
            f"No label of the net is an activity of the log. The net has {listed(unmet, 3)}; "
            f"the log has {listed(log.activities, 3)}."
        )
    else:
        note = f"The log has no activity for {counted(len(unmet), 'label')}: {listed(unmet, 5)}."
    if any(map(_STAGE.search, unmet)):
        return f"{note} If the log has such events, give --classifier with its lifecycle attribute."
    if near := _pairs(unmet, log.activities, loosely):
        label, activity = min(near.items())
        return f"{note} If {quoted(label)} means {quoted(activity)}, spell them alike."
    if len(unmet) == len(net.activities):
        return f"{note} --activity or --classifier chooses what names an activity."
    return note
