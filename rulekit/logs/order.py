"""Which activities come before which, at any distance."""

from collections.abc import Iterable

from rulekit.logs.log import Log
from rulekit.memo import memoised


class Precedence:
    def __init__(self, log: Log) -> None:
        import numpy as np

        self._number = {a: i for i, a in enumerate(log.activities)}
        cases, pairs = np.zeros(len(self._number)), np.zeros((len(self._number),) * 2)
        for trace, count in log.variants:
            last = {a: i for i, a in enumerate(trace)}
            present = np.array([self._number[a] for a in last], int)
            ahead = np.less.outer([trace.index(a) for a in last], list(last.values()))
            cases[present] += count
            pairs[present[:, None], present] += count * ahead
        self._cases: list[float] = cases.tolist()
        self._later, self._earlier = pairs.tolist(), pairs.T.tolist()

    def share(self, activity: str, others: Iterable[str | None], *, before: bool) -> float:
        """The shares of an activity's cases in which each other one comes before it, or after it,
        added up. None, the start or the end, is in every case."""
        own, total = self._number[activity], 0.0
        counts = (self._earlier if before else self._later)[own]
        for other in others:
            if other is None:
                return 1.0
            if other != activity and (i := self._number.get(other)) is not None:
                total += counts[i]
        return total / self._cases[own]


precedence = memoised(Precedence)
