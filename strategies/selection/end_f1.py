import attrs

from rulekit.conformance import Score
from strategies.parameters import number


@attrs.frozen
class EndF1:
    """End-aware F1, lowered where the net plays too little of the log for precision to see."""

    min_played: float = number(0.7, 0, 1)
    """A net that breaks every case at its first event could allow anything after it for free."""

    def rank(self, score: Score) -> float:
        return score.end_f1 - max(0.0, self.min_played - score.played)
