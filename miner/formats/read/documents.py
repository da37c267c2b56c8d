"""The product's own documents, read whole and within limits: specs, experiments, derivations."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from miner.formats.read import limits
from rulekit import Derivation
from rulekit.errors import InputError, located

_KEY = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_DEEP_KEY = re.compile(
    rf"(?:^|[\[{{,])(?:[ \t]*+{_KEY}[ \t]*+\.){{{limits.DOCUMENT_NESTING.most}}}", re.MULTILINE
)
"""A dotted key past the limit, on which the TOML parser would spend quadratic time and memory."""


def bytes_of(path: Path, limit: limits.Limit) -> bytes:
    """All of a file, unless that is past the limit."""
    with located(path):
        try:
            with path.open("rb") as file:
                data = file.read(limit.most + 1)
        except (OSError, ValueError) as error:
            raise InputError(f"{getattr(error, 'strerror', error)}. Check the path.") from None
        limit.check(len(data))
    return data


def toml_table(text: str) -> dict[str, Any]:
    """The table in a TOML document. Raises ValueError as `tomllib` does."""
    if _DEEP_KEY.search(text):
        raise limits.DOCUMENT_NESTING.error()
    try:
        table = tomllib.loads(text)
    except RecursionError:
        raise limits.DOCUMENT_NESTING.error() from None
    _check_nesting(table)
    return table


def read_derivation(path: Path) -> Derivation:
    """The derivation in a file, not yet replayed."""
    data = bytes_of(path, limits.WHOLE)
    with located(path):
        try:
            _check_nesting(json.loads(data))
        except RecursionError:
            raise limits.DOCUMENT_NESTING.error() from None
        except InputError:
            raise
        except ValueError:
            pass  # `from_json` says what is damaged.
        derivation = Derivation.from_json(data)
        limits.STEPS.check(len(derivation.steps))
        limits.NODES.check(max(len(derivation.start.nodes), len(derivation.net.nodes)))
    return derivation


def _check_nesting(document: object) -> None:
    level, depth = [document], 0
    while level := [value for value in level if isinstance(value, dict | list)]:
        limits.DOCUMENT_NESTING.check(depth := depth + 1)
        level = [v for held in level for v in _values(held)]


def _values(held: Any) -> Any:
    return held.values() if isinstance(held, dict) else held
