"""Whether miners differ, from one value for each log. It assumes no distribution of the values."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations, product
from math import erfc, factorial, fsum, inf, sqrt
from operator import add

import numpy as np
import scipy

LEVEL = 0.05
"""Of every test. Intervals are of 95%."""
FEWEST_LOGS = 6
"""With five logs, even a miner that wins on all of them has a p of 0.0625."""

_RESAMPLES = 9_999
_MOST_SIGNED = 500
"""Up to this many differences, Wilcoxon's test is exact. More get the normal curve."""
_MOST_SUMS = 300_000
"""The steps that Friedman's exact test may take. A larger table is shuffled instead."""
_SHUFFLED = 20_000_000
"""The ranks that are then shuffled in all, which take about half a second."""


def interval(differences: Sequence[float]) -> tuple[float, float]:
    """The percentile bootstrap interval of the mean of two or more values."""
    drawn = np.random.default_rng(0).choice(sorted(differences), (_RESAMPLES, len(differences)))
    low, high = np.quantile(drawn.mean(axis=1), [LEVEL / 2, 1 - LEVEL / 2])
    return float(low), float(high)


def signed_ranks(differences: Sequence[float]) -> list[float]:
    """The rank of each difference by its size, with its sign. Differences of 0 are left out."""
    unequal = np.array([difference for difference in differences if difference])
    return [float(rank) for rank in np.sign(unequal) * scipy.stats.rankdata(abs(unequal))]


def wilcoxon(differences: Sequence[float]) -> float:
    """The two-sided p of the signed-rank test."""
    signed = np.array(signed_ranks(differences))
    if len(signed) > _MOST_SIGNED:
        return erfc(abs(signed.sum()) / sqrt(2 * signed @ signed))
    doubled = np.rint(2 * signed).astype(np.int64)  # Ties share the mean of their ranks.
    lesser = min(doubled[doubled > 0].sum(), -doubled[doubled < 0].sum())
    chances = np.zeros(lesser + 1)  # of each sum of ranks on one side, up to the one that was seen
    chances[0] = 1
    for rank in np.sort(abs(doubled)):
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))


def holm(ps: Sequence[float]) -> list[float]:
    """The p-values, raised so that `LEVEL` bounds the chance of any false finding among them."""
    adjusted, floor = [0.0] * len(ps), 0.0
    for smaller, position in enumerate(sorted(range(len(ps)), key=ps.__getitem__)):
        adjusted[position] = floor = max(floor, min(1.0, (len(ps) - smaller) * ps[position]))
    return adjusted


def friedman(ranks: Sequence[Sequence[float]]) -> float:
    """The p of the hypothesis that all miners do alike, from each one's ranks on the same logs.

    It is the chance of rank sums that are as uneven, if each log dealt out its ranks at random.
    """
    doubled = np.rint(2 * np.array(ranks)).astype(np.int64)
    seen, logs = (doubled.sum(axis=1) ** 2).sum(), sorted(np.sort(doubled.T).tolist())
    if chances := _rank_sums(logs):
        uneven = (p for sums, p in chances.items() if sum(s * s for s in sums) >= seen)
        return fsum(uneven) / fsum(chances.values())
    random, rounds = np.random.default_rng(0), min(max(_SHUFFLED // doubled.size, 999), 99_999)
    sums = sum(random.permuted(np.tile(on_log, (rounds, 1)), axis=1) for on_log in logs)
    return (1 + int(np.count_nonzero(np.square(sums).sum(axis=1) >= seen))) / (1 + rounds)


def _rank_sums(logs: list[list[int]]) -> dict[tuple[int, ...], float] | None:
    """The chance of each sorted row of rank sums, unless they are too many."""
    chances, steps = {(0,) * len(logs[0]): 1.0}, 0
    for on_log in logs:
        if (steps := steps + len(chances) * factorial(len(on_log))) > _MOST_SUMS:
            return None
        deals, after = list(permutations(on_log)), defaultdict[tuple[int, ...], float](float)
        for (sums, chance), deal in product(chances.items(), deals):
            after[tuple(sorted(map(add, sums, deal)))] += chance / len(deals)
        chances = after
    return chances


def critical_difference(miners: int, logs: int) -> float:
    """How far apart two mean ranks must be for Nemenyi's test to tell the miners apart."""
    spread = scipy.stats.studentized_range.ppf(1 - LEVEL, miners, inf)
    return float(spread) * sqrt(miners * (miners + 1) / (12 * logs))
