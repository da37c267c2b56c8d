"""Which column is the case, which the activity and which the time."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from miner.formats.read.events import classifier_keys
from miner.formats.read.options import ReadOptions
from miner.formats.read.reading import Account, listed, quoted
from miner.formats.read.tables.layouts import layout_of
from rulekit.errors import InputError

# Patterns over headers in lower case without punctuation. An earlier one wins.
_ID = "(id|identifier|key|number|no|nr|name)"
_TIME = "(timestamp|datetime|time|ts|at)"
_DONE = "(complete|completed|completion|end|ended|finish|finished|stop)"
_BEGUN = "(start|started|begin)"
_NAMES = {
    "case": (
        "caseconceptname",
        "caseid",
        f"case{_ID}?",
        f"(trace|processinstance|instance){_ID}?|procinstid",
        f"(fall|vorgang|vorgangs|zaak|caso){_ID}?|(fall|vorgangs|zaak)nummer",
        f"(ticket|incident|order|request|application|session|patient|claim|invoice){_ID}",
    ),
    "activity": (
        "(event)?conceptname",
        "activity(name|label)?|activityen",
        "eventname|taskname",
        "aktivit(ä|ae|a)t|activit[eé]|activiteit|actividad|atividade|attivit[aà]",
        "activity(id|code|type)",
        "event|task|action|step|eventtype",
    ),
    "timestamp": (
        "(event)?timetimestamp",
        f"(activity|event)?{_DONE}{_TIME}|{_TIME}{_DONE}",
        "(event)?timestamp(utc|ms|s)?",
        "eventtime|datetime|ts|epoch|unixtime(stamp)?|zeitstempel|zeitpunkt|horodatage",
        f"{_DONE}date",
        "time|uhrzeit|zeit",
        "(event)?date|datum|fecha",
        _DONE,
        f"(activity|event)?{_BEGUN}{_TIME}|{_TIME}{_BEGUN}",
        f"{_BEGUN}(date)?",
    ),
    "lifecycle": ("(event)?lifecycletransition", "lifecycle"),
}
_NO_EVENT_TIME = re.compile(r"^\(?case[:)]|duration|dauer|elapsed|deadline|birth|\bdue", re.I)


class Columns(NamedTuple):
    """The positions of the columns that have each role. An activity or a time may take several."""

    case: list[int]
    activity: list[int]
    timestamp: list[int]
    lifecycle: list[int]


def is_header(cells: Sequence[str], options: ReadOptions) -> bool:
    """Whether a row names both a case and an activity column."""
    wishes = {"case": options.case, "activity": options.activity or options.classifier}
    return all(
        any(_named(cells, part) for part in (wish, *_parts(wish))) if wish else _known(cells, role)
        for role, wish in wishes.items()
    )


def choose_columns(
    header: list[str], sample: Callable[[int], list[str]], account: Account
) -> Columns:
    """The columns that the options name, and for the other roles those that their headers do."""
    options = account.options
    case = _choose(header, "case", options.case)
    if options.classifier:
        keys = classifier_keys(account, {name: [name] for name in header})
        activity = [i for key in keys for i in _choose(header, "classifier", key)]
    else:
        activity = _choose(header, "activity", options.activity)
    if case == activity:
        raise InputError(
            f"The column {quoted(header[case[0]])} cannot be both the case and the activity. "
            "Give --case and --activity."
        )
    if options.timestamp is None:
        timestamp = _detect_time(header, sample, {*case, *activity})
    elif options.timestamp.lower() == "none" and options.timestamp not in header:
        timestamp = []
    else:
        timestamp = _choose(header, "timestamp", options.timestamp)
    columns = Columns(case, activity, timestamp, _known(header, "lifecycle")[:1])
    _report(header, columns, account)
    return columns


def _report(header: list[str], columns: Columns, account: Account) -> None:
    detected = []
    for role, indices in zip(("case", "activity", "timestamp"), columns, strict=False):
        account.understood[role] = name = " + ".join(header[i] for i in indices) or "none"
        given = getattr(account.options, role) or (
            role == "activity" and account.options.classifier
        )
        if indices and not given:
            detected.append(f"--{role} {quoted(name)}")
    if detected:
        account.notes.append(f"Columns detected: {' '.join(detected)}.")
    if not columns.timestamp:
        account.understood["order"] = "as in the file"
        account.ignore("timestamp_format", because="there is no timestamp column")
        if account.options.timestamp is None:
            account.notes.append(
                "No timestamp column was found, so events keep their file order. "
                "--timestamp names one."
            )


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _parts(wish: str) -> list[str]:
    return re.split(r"[,+]|\s+(?=\w+:\w)", wish)


def _named(header: Sequence[str], wish: str) -> list[int]:
    exact = [i for i, name in enumerate(header) if name.strip() == wish.strip()]
    plain = _plain(wish)
    return exact or [i for i, name in enumerate(header) if plain and _plain(name) == plain]


def _known(header: Sequence[str], role: str) -> list[int]:
    """The columns whose headers fit the role best."""
    names = [_plain(name[:100]) for name in header]
    for pattern in map(re.compile, _NAMES[role]):
        if found := [i for i, name in enumerate(names) if pattern.fullmatch(name)]:
            return found
    return []


def _choose(header: list[str], role: str, wish: str | None) -> list[int]:
    found = _known(header, role) if wish is None else _named(header, wish)
    if not found and wish and len(_parts(wish)) > 1:
        return [i for part in _parts(wish) for i in _choose(header, role, part)]
    if not found:
        fault = f"No {role} column was found" if wish is None else f"There is no column {wish!r}"
        raise InputError(
            f"{fault}. The header has: {listed(filter(None, header), 40)}. Name the column with "
            f"--{role}{', or give --separator' if len(header) == 1 else ''}."
        )
    return _only(header, role, found)


def _only(header: list[str], role: str, found: list[int]) -> list[int]:
    if len(found) > 1:
        names = [header[i] for i in found]
        remedy = f"Choose with --{role}" if len(set(names)) > 1 else "Rename all but one"
        raise InputError(f"The columns {listed(names)} could each be the {role}. {remedy}.")
    return found


def _detect_time(
    header: list[str], sample: Callable[[int], list[str]], taken: set[int]
) -> list[int]:
    """The time column by its header, else by its content; a time of day is joined to its date."""

    def holding(*layouts: str) -> list[int]:
        free = [
            i for i, name in enumerate(header) if i not in taken and not _NO_EVENT_TIME.search(name)
        ]
        return [i for i in free if _content(sample(i)) in layouts]

    found = _known(header, "timestamp")
    if [_plain(header[i]) for i in found] == ["time"] and found[0] in holding("number"):
        # Plain numbers under "Time" may be durations, so a column of dates rivals them.
        found += holding("date", "instant")
    found = found or holding("date", "instant") or holding("clock")
    found = _only(header, "timestamp", found)
    content = _content(sample(found[0])) if found else None
    if content == "clock":
        dates = holding("date")
        twin = _plain(header[found[0]]).replace("time", "date")
        dates = [i for i in dates if _plain(header[i]) == twin] or dates
        return _only(header, "timestamp", dates) + found
    if content == "date" and len(clocks := holding("clock")) == 1:
        return found + clocks
    return found


def _content(cells: list[str]) -> str | None:
    """What most of the cells hold: "instant", "date", "clock", "number", or None if no time."""
    layouts = [layout_of(cell.strip()) for cell in cells if cell.strip()]
    found = [layout for layout in layouts if layout]
    if len(found) * 2 <= len(layouts):
        return None
    if found[0].family in ("clock", "number"):
        return found[0].family
    return "instant" if any("hour" in layout.spans for layout in found) else "date"
