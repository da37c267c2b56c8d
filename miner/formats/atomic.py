"""Writing a file whole or not at all, and knowing beforehand that it can be done."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rulekit.errors import InputError

_Path = str | os.PathLike[str]


def check_target(path: _Path, inputs: Iterable[_Path] = ()) -> None:
    """Raise InputError if `path` is one of the inputs, is a folder, or cannot be written."""
    with _explained(path):
        target = _resolved(path)
        for source in inputs:
            if target.exists() and Path(source).exists() and target.samefile(source):
                raise InputError(
                    f"Writing {path} would overwrite the input {source}: choose another name."
                )
        if not _is_stream(target):
            with _draft(target):
                pass


def write_atomically(path: _Path, data: bytes) -> None:
    """Replace the file in one step. A link is followed, and the file keeps its permissions."""
    with _explained(path):
        target = _resolved(path)
        if _is_stream(target):
            target.write_bytes(data)
            return
        with _draft(target) as draft:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):  # there is no old file, or its file system has no modes
                shutil.copymode(target, draft)
            draft.replace(target)


def _resolved(path: _Path) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"{path} is a folder: name a file to write.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {target.parent}. Create it.")
    with suppress(FileNotFoundError):
        target.stat()  # fails on a name that is too long, and on a loop of links
        if not os.access(target, os.W_OK):
            raise InputError(f"Cannot write {path}: it is read-only. Choose another name.")
    return target


def _is_stream(target: Path) -> bool:
    """Whether this is a pipe or a device, which has to be written to and not replaced."""
    return target.exists() and not target.is_file()


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".synthminer-{secrets.token_hex(8)}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: _Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"Cannot write {path}: {reason}. Choose another place.") from None
