"""From events to activities: the classifier and the lifecycle filter."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from miner.formats.read.reading import Account, counted, listed, quoted
from rulekit.errors import InputError
from rulekit.logs.log import Trace

NAME = "concept:name"
LIFECYCLE = "lifecycle:transition"

Event = tuple[str, str]
"""An activity and its lifecycle transition, which is empty where the event has none."""

Cases = Mapping[tuple[Event, ...], int]


def classifier_keys(account: Account, declared: Mapping[str, Iterable[str]]) -> tuple[str, ...]:
    """The attributes that name an activity, given the classifiers that the log declares."""
    classifier = account.options.classifier
    if classifier is None:
        return (account.options.activity or NAME,)
    for name, keys in declared.items():
        if name.casefold() == classifier.casefold():
            return tuple(keys) or (NAME,)
    # Keys may hold spaces; a space separates only the standard's prefixed keys.
    parts = re.split(r"[,+]|\s+(?=\w+:\w)", classifier)
    return tuple(dict.fromkeys(filter(None, map(str.strip, parts)))) or (NAME,)


def unnamed(place: str, key: str, present: Iterable[str], declared: Collection[str]) -> InputError:
    """The error for an event that lacks a naming attribute."""
    classifiers = f" The log's classifiers: {listed(declared)}." if declared else ""
    return InputError(
        f"{place} has no {quoted(key)} to name its activity. Its attributes: {listed(present)}."
        f"{classifiers} Choose with --activity or --classifier."
    )


def keep_lifecycle(cases: Cases, account: Account, *, classified: bool) -> Counter[Trace]:
    """The traces of the events to keep. `classified` if the transition is part of the name."""
    tally: Counter[Event] = Counter()
    for events, count in cases.items():
        for event, times in Counter(events).items():
            tally[event] += times * count
    stages = {stage.strip().lower() for _, stage in tally}
    wanted = _wanted(stages, account, classified)
    kept = {event for event in tally if event[1].strip().lower() in wanted}
    if stages - {""}:
        account.understood["lifecycle"] = ", ".join(sorted((wanted & stages) - {""}))
    if dropped := tally.keys() - kept:
        lost = sorted({name for name, _ in dropped} - {name for name, _ in kept})
        account.notes.append(
            f"Kept only {_spell(wanted)} events, and left out "
            f"{counted(sum(tally[event] for event in dropped), 'other')} "
            f"({_spell(stages - wanted) or 'without a transition'})"
            + (f", among them every event of {listed(lost, 5)}" if lost else "")
            + ". --lifecycle all keeps them."
        )
        if account.options.lifecycle:
            account.left_out.update(lost)
    traces: Counter[Trace] = Counter()
    for events, count in cases.items():
        traces[tuple([event[0] for event in events if event in kept])] += count
    return traces


def _wanted(stages: set[str], account: Account, classified: bool) -> set[str]:
    """The transitions to keep. An event without one counts as complete."""
    choice = account.options.lifecycle
    if choice is None:
        if classified or stages <= {""}:
            return stages
        if "complete" in stages:
            return {"complete", ""}
        account.notes.append("No event has the lifecycle transition complete, so all were kept.")
        return stages
    wanted = {stage.strip().lower() for stage in re.split("[,+]", choice)}
    if wanted == {"all"}:
        return stages
    if "complete" in wanted and "" in stages:
        wanted, stages = wanted | {""}, stages | {"complete"}
    if missing := sorted(wanted - stages):
        raise InputError(
            f"No event has the lifecycle transition {listed(missing)}. "
            f"The log has: {listed(sorted(stages - {''}))}. Give one of those, or --lifecycle all."
        )
    return wanted


def _spell(stages: set[str]) -> str:
    return listed(sorted(stages - {""}), 8) if stages - {""} else ""
