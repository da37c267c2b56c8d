"""Selections: which of the nets that reach the fitness threshold is best."""

from collections.abc import Callable
from typing import Protocol

from rulekit.conformance import Score
from strategies.selection.end_f1 import EndF1
from strategies.selection.f1 import F1
from strategies.selection.f_beta import FBeta
from strategies.selection.fitting_cases import FittingCases

__all__ = ["F1", "EndF1", "FBeta", "FittingCases", "Selection"]


class Selection(Protocol):
    def rank(self, score: Score) -> float:
        """Higher is better, on a scale of about 0 to 1.

        More fitness must never lower it: the scorer's bounds rely on that.
        """


NAMED: dict[str, Callable[..., Selection]] = {
    "f1": F1,
    "end-f1": EndF1,
    "f-beta": FBeta,
    "fitting-cases": FittingCases,
}
