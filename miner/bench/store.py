"""Finished runs on disk: one JSON file each, named by the run's key."""

import json
from collections.abc import Collection
from pathlib import Path

from miner.bench.job import Record
from miner.formats.atomic import write_atomically
from rulekit import InputError

VERSION = 1


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make {path}: {error.strerror}. Choose another place.") from None
    return path


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = make_folder(folder)

    def get(self, key: str) -> Record | None:
        """None if the run is not there, or its file is damaged."""
        try:
            data = json.loads(self._path(key).read_bytes())
            whole = (data["version"], data["key"]) == (VERSION, key) and data["record"]["status"]
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return dict(data["record"]) if whole else None

    def put(self, key: str, record: Record) -> None:
        data = {"version": VERSION, "key": key, "record": record}
        write_atomically(self._path(key), json.dumps(data).encode())

    def others(self, keys: Collection[str]) -> int:
        """How many runs it holds under other keys."""
        return sum(path.stem not in keys for path in self._folder.glob("*.json"))

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.json"
