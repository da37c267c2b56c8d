"""Writing a command's outputs, so that one that fails costs none of the others."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def saving(paths: Sequence[Path] | None, save: Callable[[Path], None]) -> Iterator[str]:
    """Save to every path, and give those that took it in words. Failures are raised at the end."""
    from rulekit import InputError

    saved, failures = [], []
    for path in paths or ():
        try:
            save(path)
            saved.append(str(path))
        except InputError as error:
            failures.append(str(error))
    yield ", ".join(saved) or ("nothing" if failures else "")
    if failures:
        raise InputError("\n".join(failures))
