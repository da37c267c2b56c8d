from collections.abc import Sequence
from random import Random

import attrs

from rulekit import Log


@attrs.frozen
class Frequency:
    """The activity with the most events first."""

    def order(self, log: Log) -> list[str]:
        return sorted(log.activities, key=lambda activity: -log.frequency[activity])


def shuffled(log: Log, random: Random, activities: Sequence[str] = ()) -> tuple[str, ...]:
    """These activities, or all, and mostly the frequent ones first."""
    names = activities or log.activities
    return tuple(sorted(names, key=lambda a: -log.frequency[a] * random.random()))
