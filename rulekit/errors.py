"""The errors that synthminer raises on purpose."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class SynthminerError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(SynthminerError, ValueError):
    """A file, an option or a declaration is wrong. The message names the cause and the remedy."""


class LimitError(InputError):
    """An input is past one of the documented limits."""


class RuleError(SynthminerError):
    """A rule or another plug-in broke its promise. The message names it, and a rule's match."""


class ConflictError(SynthminerError):
    """No net was found that obeys the constraints. The message names them, and what may help."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones, with the nearest match."""
    names = sorted(known)
    nearest = get_close_matches(name, names, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"Unknown {kind} {name!r}.{hint} Known: {', '.join(names) or 'none'}.")


def check_keys(kind: str, given: Iterable[str], known: Iterable[str]) -> None:
    names = list(known)
    for key in given:
        if key not in names:
            raise unknown(kind, key, names)


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put a file's name, or a place in it, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{where}: {error}") from error.__cause__
