"""A smaller log that stands for a large one."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from rulekit.logs.log import Log
from rulekit.memo import memoised

_ROUNDS = 6


def sampled(log: Log, events: int) -> Log:
    """One of the `Draws`, the same each time."""
    return Draws(log, Random(0)).sample(events, 1)


class Draws:
    """Random samples of a log, each within the larger ones, and with cases of every activity."""

    def __init__(self, log: Log, random: Random) -> None:
        self._log = log
        self._counts = np.array([count for _, count in log.variants])
        self._lengths = np.array([len(trace) + 1 for trace, _ in log.variants])
        self._luck = np.random.default_rng(random.getrandbits(32)).random(len(self._counts))
        self.events = int(self._lengths.sum())
        """Those of the variants, with one more for each."""

    def sample(self, events: float, each: int) -> Log:
        """Variants of about so many events, and besides some `each` cases of every activity."""
        counts, rate = self._counts, events / (self._counts * self._lengths).sum()
        for _ in range(_ROUNDS):  # Heavy variants are drawn only once, and leave room for others.
            rate *= events / (np.minimum(counts * rate, 1) * self._lengths).sum()
        chances = np.minimum(counts * rate, 1)
        for holders in _holders(self._log):
            own = chances[holders]
            if own.sum() < each:
                own = np.maximum(own, np.minimum(counts[holders] * each / counts[holders].sum(), 1))
            luckiest = np.argmin(self._luck[holders] / own)
            own[luckiest] = max(own[luckiest], self._luck[holders[luckiest]])
            chances[holders] = own
        drawn, variants = np.flatnonzero(self._luck <= chances), self._log.variants
        weights = counts[drawn] / chances[drawn]
        weights = np.maximum(np.rint(weights * self._log.cases / weights.sum()), 1).astype(int)
        return Log(
            {variants[i][0]: n for i, n in zip(drawn.tolist(), weights.tolist(), strict=True)}
        )


@memoised
def _holders(log: Log) -> list[NDArray[np.int64]]:
    """For each activity, the positions of the variants that hold it."""
    found: dict[str, list[int]] = {activity: [] for activity in log.activities}
    for i, (trace, _) in enumerate(log.variants):
        for activity in set(trace):
            found[activity].append(i)
    return [np.array(own) for own in found.values()]
