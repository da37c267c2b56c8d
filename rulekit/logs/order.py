"""Which activities come before which, at any distance."""

from collections.abc import Iterable

from rulekit.logs.log import Log
from rulekit.memo import memoised


class Precedence:
    def __init__(self, log: Log) -> None:
        import numpy as np

        self._number = {a: i for i, a in enumerate(log.activities)}
        self._cases = np.zeros(len(self._number))
        self._ahead = np.zeros((len(self._number), len(self._number)))
        for trace, count in log.variants:
            last = {a: i for i, a in enumerate(trace)}
            present = np.array([self._number[a] for a in last], int)
            ahead = np.less.outer([trace.index(a) for a in last], list(last.values()))
            self._cases[present] += count
            self._ahead[present[:, None], present] += count * ahead

    def share(self, activity: str, others: Iterable[str | None], *, before: bool) -> float:
        """The shares of an activity's cases in which each other one comes before it, or after it,
        added up. None, the start or the end, is in every case."""
        own, total = self._number[activity], 0.0
        for other in others:
            if other is None:
                return 1.0
            if other != activity and (i := self._number.get(other)) is not None:
                total += self._ahead[(i, own) if before else (own, i)]
        return float(total / self._cases[own])


precedence = memoised(Precedence)
