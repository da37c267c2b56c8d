"""Discover sound, free-choice Petri nets from event logs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from miner.by_hand import Workbench
    from miner.discovery import discover, improve
    from miner.formats.read import read_log, read_net
    from miner.formats.write import render
    from miner.plugins import load_rule
    from miner.result import Result
    from miner.spec_files import load_spec

__all__ = [
    "Result",
    "Workbench",
    "discover",
    "improve",
    "load_rule",
    "load_spec",
    "read_log",
    "read_net",
    "render",
]

# Imported on first use, so that the command line answers --help at once.
_HOMES = {
    "Result": "result",
    "Workbench": "by_hand",
    "discover": "discovery",
    "improve": "discovery",
    "load_spec": "spec_files",
    "load_rule": "plugins",
    "read_log": "formats.read",
    "read_net": "formats.read",
    "render": "formats.write",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'miner' has no attribute {name!r}")
    return getattr(import_module(f"miner.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
