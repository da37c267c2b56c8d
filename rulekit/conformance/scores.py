"""How well a net describes a log, and the seam for whatever measures it."""

from collections.abc import Callable
from typing import Protocol

import attrs

from rulekit.nets import Net


def harmonic(first: float, second: float) -> float:
    return 2 * first * second / (first + second) if first and second else 0.0


@attrs.frozen
class Score:
    """The measures of a net on a log, each from 0 to 1."""

    fitness: float
    precision: float
    end_precision: float
    """Precision with stopping as one more option."""
    fitting: float
    """The share of cases that the net can play in full."""
    played: float
    """The share of events on prefixes that the net can play. Precision sees no others."""
    flukes: float = 0.0
    """The part of `end_precision` that rests on so few cases that another sample may lack them."""

    @property
    def f1(self) -> float:
        return harmonic(self.fitness, self.precision)

    @property
    def end_f1(self) -> float:
        return harmonic(self.fitness, self.end_precision)

    def to_dict(self) -> dict[str, float]:
        return attrs.asdict(self) | {"f1": self.f1, "end_f1": self.end_f1}


Wanted = Callable[[Score], bool]
"""Whether a score is of any use. More fitness must never turn the answer into no."""


class Scorer(Protocol):
    """Scores nets on the one log that it was made for."""

    work: int
    """The effort spent so far, in units of roughly a nanosecond that repeat exactly."""

    def score(
        self, net: Net, wanted: Wanted | None = None, allowance: int | None = None
    ) -> Score | None:
        """The net's score. May be None instead if it is not wanted.

        May raise `LimitError` if it would take more work than the allowance.
        """
