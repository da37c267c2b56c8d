from functools import cached_property

import attrs

from rulekit.conformance import Score
from rulekit.conformance.prices import Prices
from strategies.measures import Compression
from strategies.parameters import number

_USUAL = Prices()


@attrs.frozen(slots=False)
class FewestBits:
    """The net with which the net and the log together take the fewest bits."""

    branching: float = number(_USUAL.branching, 0, 1e6)
    """The bits for each further way through the net. More give a smaller net."""
    floor: float = number(_USUAL.floor, 0, 100)
    """Added to the share of each option of a choice. More leave out more of the rare ones."""
    cases: int = number(_USUAL.cases, 1, whole=True)
    """A log weighs as this many cases at most."""

    monotone = True

    @property
    def prices(self) -> Prices:
        return Prices(branching=self.branching, floor=self.floor, cases=self.cases)

    @cached_property
    def measures(self) -> tuple[Compression]:
        return (Compression(self.prices),)

    def rank(self, score: Score) -> float:
        return score.measures[Compression.name]
