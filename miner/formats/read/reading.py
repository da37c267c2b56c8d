"""A log, with the account of how it was read."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

import attrs

from miner.formats.read.cases import Cases, Ledger
from miner.formats.read.options import ReadOptions
from rulekit.errors import InputError
from rulekit.logs import Log


@attrs.frozen
class Reading:
    """A log, and what its reader found and decided.

    Attributes:
        log: The variants.
        notes: Sentences for the user on whatever was guessed, skipped or ignored.
        understood: The format, encoding, columns and so on, in the order they were found.
        left_out: The activities that a filter or `lifecycle` removed altogether.
        filter: A short sentence on what `include`, `exclude` and `coverage` removed, if anything.
        cases: The single cases, if they were asked for and are at most fifty million.
    """

    log: Log
    notes: tuple[str, ...] = ()
    understood: Mapping[str, str] = attrs.field(factory=dict, hash=False)
    left_out: tuple[str, ...] = ()
    filter: str | None = None
    cases: Cases | None = attrs.field(default=None, eq=False)


@attrs.define
class Account:
    """The options of one reading, and what the readers have to tell so far."""

    options: ReadOptions = attrs.field(factory=ReadOptions)
    notes: list[str] = attrs.field(factory=list)
    understood: dict[str, str] = attrs.field(factory=dict)
    left_out: set[str] = attrs.field(factory=set)
    ledger: Ledger | None = None

    def ignore(self, *options: str, because: str) -> None:
        """Say which of these options were given in vain."""
        given = [f"--{o.replace('_', '-')}" for o in options if getattr(self.options, o)]
        if given:
            self.notes.append(f"Ignored {', '.join(given)}: {because}.")


@contextmanager
def foreign_faults(message: str) -> Iterator[None]:
    """Turn whatever another library raises on a bad file into an input error."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:120] or type(error).__name__
        raise InputError(message.format(cause)) from None


def quoted(value: object) -> str:
    """A value from a file, short and on one line, for a message."""
    text = repr(value)
    return text if len(text) <= 64 else f"{text[:60]}...{text[-1]}"


def listed(values: Iterable[object], most: int = 20) -> str:
    """The first few values, for a message."""
    every = list(values)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(quoted, every[:most])) + rest or "none"


def counted(number: int, noun: str) -> str:
    """A number with its noun: 1 row, 2,000 rows."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
