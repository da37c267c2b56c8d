import attrs

from rulekit.conformance import Score
from rulekit.conformance.scores import harmonic
from strategies.parameters import number


@attrs.frozen
class EndF1:
    """End-aware F1, less what rests on flukes or on playing too little of the log."""

    min_played: float = number(0.7, 0, 1)
    """A net that breaks every case at its first event could allow anything after it for free."""

    def rank(self, score: Score) -> float:
        steady = max(0.0, score.end_precision - score.flukes)
        return harmonic(score.fitness, steady) - max(0.0, self.min_played - score.played)
