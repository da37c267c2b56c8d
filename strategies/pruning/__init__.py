"""Prunings: where in the net to look for the next activity's place."""

from collections.abc import Callable, Collection
from typing import Protocol

from rulekit import Log, Net
from strategies.pruning.causal import CausalPaths
from strategies.pruning.none import NoPruning

__all__ = ["CausalPaths", "NoPruning", "Pruning"]


class Pruning(Protocol):
    """Decides where in the net an activity's place is sought."""

    def region(self, net: Net, log: Log, activity: str) -> Collection[str] | None:
        """The nodes that new arcs may touch, or None for all.

        The log is projected on the net's activities and the new one.
        """


NAMED: dict[str, Callable[..., Pruning]] = {"causal": CausalPaths, "none": NoPruning}
