"""An ordering of one's own."""

from collections import Counter

from rulekit import Log


class MostCasesFirst:
    """The activities of most cases first; among equals, those that tend to come early.

    Unlike `frequency`, it does not favour a rare activity for repeating often.
    """

    def order(self, log: Log) -> list[str]:
        cases: Counter[str] = Counter()
        position: Counter[str] = Counter()
        for trace, count in log.variants:
            for activity in set(trace):
                cases[activity] += count
                position[activity] += count * trace.index(activity)
        return sorted(log.activities, key=lambda a: (-cases[a], position[a]))
