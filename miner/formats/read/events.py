"""From events to activities: the attributes that name them."""

import re
from collections.abc import Collection, Mapping, Sequence

from miner.formats.read.reading import Account, listed, quoted
from rulekit.errors import InputError

NAME = "concept:name"
LIFECYCLE = "lifecycle:transition"
OBJECT_CENTRIC = "This is an object-centric log (OCEL). Flatten it on one object type first."

Event = tuple[str, str]
"""An activity and its lifecycle transition, which is empty where the event has none."""

Cases = Mapping[tuple[Event, ...], int]


def classifier_keys(
    account: Account, declared: Mapping[str, Sequence[str]], present: Collection[str] = ()
) -> tuple[str, ...]:
    """The attributes that name an activity, given the log's classifiers and its attributes."""
    classifier = account.options.classifier
    if classifier is None:
        return (account.options.activity or NAME,)
    for name, words in declared.items():
        if name.casefold() == classifier.casefold():
            return _regrouped(words, present) or (NAME,)
    if classifier in present:
        return (classifier,)
    # Keys may hold spaces; a space separates only the standard's prefixed keys.
    parts = re.split(r"[,+]|\s+(?=\w+:\w)", classifier)
    return tuple(dict.fromkeys(filter(None, map(str.strip, parts)))) or (NAME,)


def _regrouped(words: Sequence[str], present: Collection[str]) -> tuple[str, ...]:
    """The keys that the words spell: not every tool quotes a key that holds spaces."""
    longest = max((key.count(" ") + 1 for key in present), default=1)
    keys, start = [], 0
    while start < len(words):
        stops = range(min(len(words), start + longest), start, -1)
        stop = next((s for s in stops if " ".join(words[start:s]) in present), start + 1)
        keys.append(" ".join(words[start:stop]))
        start = stop
    return tuple(keys)


def lifecycle_key(account: Account) -> str:
    """The attribute that holds an event's transition. No event has the key for "none"."""
    named = account.options.lifecycle_column
    return LIFECYCLE if named is None else named


def unnamed(
    place: str, key: str, present: Collection[str], declared: Collection[str]
) -> InputError:
    """The error for an event whose naming attribute is missing or empty."""
    if key in present:
        return InputError(
            f"{place} has an empty {quoted(key)}, so its activity has no name. "
            "Fill it in, or choose another attribute with --activity or --classifier."
        )
    classifiers = f" The log's classifiers: {listed(declared)}." if declared else ""
    return InputError(
        f"{place} has no {quoted(key)} to name its activity. Its attributes: {listed(present)}."
        f"{classifiers} Choose with --activity or --classifier."
    )
