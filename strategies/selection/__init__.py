"""Selections: which of the nets that reach the fitness threshold is best."""

from collections.abc import Callable
from typing import Protocol

from rulekit import Net
from rulekit.conformance import Score
from strategies.selection.end_f1 import EndF1
from strategies.selection.f1 import F1
from strategies.selection.f_beta import FBeta
from strategies.selection.fewest_bits import FewestBits
from strategies.selection.fitting_cases import FittingCases

__all__ = ["F1", "EndF1", "FBeta", "FewestBits", "FittingCases", "Selection"]


class Selection(Protocol):
    """Ranks the nets that are fit enough. Two attributes are optional.

    `measures` lists the measures that it reads, as objects or names, so that no spec has to.
    `monotone = True` promises that more fitness or precision never lowers the rank, all else being
    equal, and that it reads no measures but those. The scorer may then stop at a bound. The
    promise holds only for the class that makes it.
    """

    @property
    def rank(self) -> Callable[[Score], float] | Callable[[Score, Net], float]:
        """A method `rank(score)` or `rank(score, net)`. Higher is better.

        The spec's penalties and the temperature of refinement suit a scale of about 0 to 1.
        """


NAMED: dict[str, Callable[..., Selection]] = {
    "fewest-bits": FewestBits,
    "f1": F1,
    "end-f1": EndF1,
    "f-beta": FBeta,
    "fitting-cases": FittingCases,
}
