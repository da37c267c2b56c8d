import attrs

from rulekit.conformance import Score
from strategies.parameters import number


@attrs.frozen
class FBeta:
    """A harmonic mean in which fitness weighs `beta` times as much as precision."""

    beta: float = number(2.0, 0, 1000)

    monotone = True

    def rank(self, score: Score) -> float:
        weight = self.beta**2
        below = weight * score.precision + score.fitness
        return (1 + weight) * score.precision * score.fitness / below if below else 0.0
