import attrs

from rulekit.conformance import Score
from rulekit.conformance.scores import harmonic
from strategies.parameters import number


@attrs.frozen
class EndF1:
    """End-aware F1, less what rests on flukes or on playing too little of the log."""

    min_played: float = number(0.7, 0, 1)
    """A net that breaks every case at its first event could allow anything after it for free."""

    monotone = True

    def rank(self, score: Score) -> float:
        steady = max(0.0, score.end_precision - score.flukes)
        # The second term keeps a net that plays next to nothing below any honest one.
        unseen = sum(max(0.0, bar - score.played) for bar in (self.min_played, self.min_played / 2))
        return harmonic(score.fitness, steady) - unseen
