"""Orderings: in which order the activities are added."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

from rulekit import Log
from strategies.ordering.explicit import Explicit
from strategies.ordering.frequency import Frequency
from strategies.ordering.walks import BreadthFirst, DepthFirst

__all__ = ["BreadthFirst", "DepthFirst", "Explicit", "Frequency", "Ordering"]


class Ordering(Protocol):
    """Decides which activity is added when."""

    def order(self, log: Log) -> Sequence[str]:
        """Every activity of the log, once."""


NAMED: dict[str, Callable[..., Ordering]] = {
    "frequency": Frequency,
    "bfs": BreadthFirst,
    "bfs-start": partial(BreadthFirst, from_start=True),
    "dfs": DepthFirst,
    "dfs-start": partial(DepthFirst, from_start=True),
    "explicit": Explicit,
}
