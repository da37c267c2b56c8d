"""What the names of columns tell."""

import re
from collections.abc import Sequence

from miner.formats.read.options import ReadOptions
from miner.formats.read.reading import listed
from rulekit.errors import InputError

# Patterns over headers in lower case without punctuation. An earlier one wins.
_ID = "(id|identifier|key|number|no|nr|name)"
_NUMBER = "(id|number|num|no|nr|nummer|index|idx)"
_TIME = "(timestamp|datetime|time|ts|at)"
_DONE = "(complete|completed|completion|end|ended|finish|finished|stop)"
_BEGUN = "(start|started|begin)"
_OF_EVENT = "(event|activity|step|task|log|audit|history)"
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
        f"{_BEGUN}(date)?|(start|beginn|anfangs)(zeit|zeitpunkt|tijd)?|d[eé]but|in[ií]cio",
    ),
    "start": (f"(activity|event)?{_BEGUN}({_TIME}|date)?|{_TIME}{_BEGUN}",),
    "end": (f"(activity|event)?{_DONE}({_TIME}|date)?|{_TIME}{_DONE}",),
    "last edit": (r"\w*(last|letzte|zuletzt|derni[eè]re|[uú]ltim[ao]|laatst)\w*",),
    "no event time": (
        r"\w*(duration|dauer|dur[eé]e|duraci[oó]n|elapsed|spent|taken|effort|deadline|birth|expir"
        r"|until|before|valid(from|to|thr)|planned|promised|expected|estimated|target|f[aä]llig"
        r"|[eé]ch[eé]ance|vencim|duedate|dueon|dueat|dueby|duetime"
        r"|(wait|waiting|lead|cycle|handling|processing|service)time)\w*|\w*due|(due|next)\w*",
    ),
    "year": ("(event)?(year|jahr|ann[eé]e|a[ñn]o|anno|jaar|yyyy)",),
    "month": ("(event)?(month|monat|mois|m[eê]s|mese|maand)",),
    "day": ("(event)?(day|tag|jour|d[ií]a|giorno|dag)(ofmonth|no|number)?",),
    "hour": ("(event)?(hour|stunde|heure|hora|ora|uur)(ofday)?",),
    "minute": ("(event)?(minute|minuto|minuut|min)",),
    "second": ("(event)?(second|sekunde|seconde|segundo|secondo|sec)",),
    "zone": (r"\w*(zone|tz|offset)(id|name)?|fuseau(horaire)?",),
    "lifecycle": ("(event)?lifecycletransition",),
    # A column that is there to give the order, and one that may do so or mean something else.
    "position": (
        f"{_OF_EVENT}?(sort|sorting|sortierung)(key|order|column|{_NUMBER})?",
        f"{_OF_EVENT}?(seq|sequence|sequenz|ordinal|ordering){_NUMBER}?(incase|intrace)?"
        f"|{_OF_EVENT}(order|rank)|event(index|idx|pos|position)|(index|position)in(case|trace)"
        "|reihenfolge|volgorde|volgnummer|volgnr|lfdnr|laufendenummer|sysmodcount|sequencecounter"
        "|s[eé]quence|secuencia|sequ[eê]ncia|sequenza",
    ),
    "counter": (
        f"(event|step|log|audit|history|row|line|record|entry|change|sys)?{_NUMBER}|eid|step"
        f"|{_OF_EVENT}?(pos|position|index){_NUMBER}?|schritt|rank"
        "|order|orden|ordre|ordem|ordine|counter|version|revision|unnamed0",
    ),
}


def plain(name: str) -> str:
    """A header in lower case, without punctuation."""
    return re.sub(r"[\W_]+", "", name[:100].casefold())


def is_header(cells: Sequence[str], options: ReadOptions) -> bool:
    """Whether a row names both a case and an activity column."""
    wishes = {"case": options.case, "activity": options.activity or options.classifier}
    return all(
        any(_named(cells, part) for part in (wish, *_parts(wish))) if wish else known(cells, role)
        for role, wish in wishes.items()
    )


def known(header: Sequence[str], role: str) -> list[list[int]]:
    """The columns whose headers fit the role, in groups that fit alike, the best first."""
    names = list(map(plain, header))
    groups = (
        [i for i, name in enumerate(names) if pattern.fullmatch(name)]
        for pattern in map(re.compile, _NAMES[role])
    )
    return list(filter(None, groups))


def has_role(name: str, role: str) -> bool:
    """Whether a header fits the role."""
    return bool(known([name], role))


def wished(header: Sequence[str], flag: str, wish: str) -> list[int]:
    """The column, or the columns joined by commas, that the user gave for a flag."""
    found = _named(header, wish)
    if not found and len(_parts(wish)) > 1:
        return [i for part in _parts(wish) for i in wished(header, flag, part)]
    if not found:
        raise missing(header, flag, f"There is no column {wish!r}")
    return only(header, flag, found)


def is_word(header: Sequence[str], wish: str | None, word: str) -> bool:
    """Whether a flag's value is a word such as "none", and not a column of that name."""
    return wish is not None and wish.lower() == word and wish not in header


def only(header: Sequence[str], flag: str, found: list[int]) -> list[int]:
    """The columns, if they are no more than one."""
    if len(found) > 1:
        raise rivalry([header[i] for i in found], flag)
    return found


def rivalry(names: Sequence[str], flag: str) -> InputError:
    """The error for columns that fit one role."""
    remedy = f"Choose with --{flag}" if len(set(names)) > 1 else "Rename all but one"
    return InputError(f"The columns {listed(names)} could each be the {flag}. {remedy}.")


def missing(header: Sequence[str], flag: str, fault: str) -> InputError:
    """The error for a column that is not there."""
    return InputError(
        f"{fault}. The header has: {listed(filter(None, header), 40)}. Name the column with "
        f"--{flag}{', or give --separator' if len(header) == 1 else ''}."
    )


def _parts(wish: str) -> list[str]:
    return re.split(r"[,+]|\s+(?=\w+:\w)", wish)


def _named(header: Sequence[str], wish: str) -> list[int]:
    exact = [i for i, name in enumerate(header) if name.strip() == wish.strip()]
    spelled = plain(wish)
    return exact or [i for i, name in enumerate(header) if spelled and plain(name) == spelled]
