"""What a picture can show beside a net and its flow."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from miner.flow.waits import Waits


class Overlay(NamedTuple):
    frequencies: Mapping[str, int] | None = None
    """Each activity's events, to show in place of its passes."""
    waits: Waits | None = None
    """To show in place of the activities' counts."""
    changed: Collection[str] = ()
    """The transitions that differ from the user's net."""
    filter: str | None = None
    """A sentence on what was left out of the log."""


BARE = Overlay()
