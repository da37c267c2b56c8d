"""The logs of an experiment: finding them, and splitting their cases."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from random import Random

import attrs

from miner.formats.read import Reading
from miner.spec.provenance import checksum
from rulekit import InputError, LimitError, Log

_SUFFIX = re.compile(r"(\.(xes|csv|tsv|xlsx|parquet|json|gz|zip))+$", re.IGNORECASE)
_MOST_CASES = 50_000_000


@attrs.frozen
class Source:
    name: str
    path: Path
    log: Log
    file_checksum: str
    variants_checksum: str


def matches(name: str, patterns: Sequence[str]) -> bool:
    """Whether a name is one of the patterns, where none stands for all."""
    return not patterns or any(name == p or fnmatchcase(name, p) for p in patterns)


def find_logs(folder: Path, patterns: Sequence[str]) -> dict[str, Path]:
    """The log files in a folder by name, which is that of the file less its suffixes."""
    try:
        files = sorted(p for p in folder.iterdir() if p.is_file() and _SUFFIX.search(p.name))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Give --logs a folder of logs.") from None
    # Spreadsheet programs and macOS leave files of their own beside a log.
    named = [(_SUFFIX.sub("", p.name), p) for p in files if not p.name.startswith((".", "~$"))]
    found: dict[str, Path] = {}
    for name, path in named:
        if matches(name, patterns) and found.setdefault(name, path) != path:
            raise InputError(f"{found[name]} and {path} are both the log {name!r}: rename one.")
    for pattern in patterns or ["*"]:
        if not any(matches(name, [pattern]) for name in found):
            there = ", ".join(name for name, _ in named) or "none"
            raise InputError(
                f"{folder} has no log called {pattern!r}. Its logs: {there}. "
                "Choose others with --only, or another folder."
            )
    return found


def load_source(name: str, path: Path, read: Callable[[Path], Reading]) -> Source:
    log = read(path).log
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return Source(name, path, log, digest, checksum(json.dumps(log.variants).encode()))


def split_cases(log: Log, test_share: float, seed: int) -> tuple[Log, Log]:
    """The cases to mine, and a random share of them all to score on."""
    if log.cases > _MOST_CASES:
        raise LimitError(f"A log of over {_MOST_CASES:,} cases cannot be split.")
    size = min(max(round(log.cases * test_share), 1), log.cases - 1)
    if not size:
        raise InputError("A log of one case cannot be split.")
    traces, counts = zip(*log.variants, strict=True)
    test = Counter(Random(seed).sample(traces, size, counts=counts))
    return Log(Counter(dict(log.variants)) - test), Log(test)
