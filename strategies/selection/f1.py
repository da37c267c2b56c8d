import attrs

from rulekit.conformance import Score


@attrs.frozen
class F1:
    """The harmonic mean of fitness and precision, as in the paper."""

    monotone = True

    def rank(self, score: Score) -> float:
        return score.f1
