"""Whether miners differ, from one value for each log. It assumes no distribution of the values."""

from collections.abc import Sequence
from math import inf, sqrt

import numpy as np
import scipy

LEVEL = 0.05
"""Of every test. Intervals are of 95%."""
FEWEST_LOGS = 6
"""With five logs, even a miner that wins on all of them has a p of 0.0625."""

_RESAMPLES = 9_999
_ENUMERATED = 13
"""Up to this many tied differences have all their signs tried. More get the normal curve."""


def interval(differences: Sequence[float]) -> tuple[float, float]:
    """The percentile bootstrap interval of the mean of two or more values."""
    low, high = scipy.stats.bootstrap(
        (sorted(differences),),
        np.mean,
        n_resamples=_RESAMPLES,
        confidence_level=1 - LEVEL,
        method="percentile",
        rng=np.random.default_rng(0),
    ).confidence_interval
    return float(low), float(high)


def signed_ranks(differences: Sequence[float]) -> list[float]:
    """The rank of each difference by its size, with its sign. Differences of 0 are left out."""
    unequal = np.array([difference for difference in differences if difference])
    return [float(rank) for rank in np.sign(unequal) * scipy.stats.rankdata(abs(unequal))]


def wilcoxon(differences: Sequence[float]) -> float:
    """The two-sided p of the signed-rank test."""
    if len(signed := signed_ranks(differences)) < 2:
        return 1.0
    if len(signed) > _ENUMERATED or len(set(map(abs, signed))) == len(signed):
        return float(scipy.stats.wilcoxon(signed).pvalue)
    # scipy's wilcoxon does the same, but ranks each of the samples again, which takes seconds.
    test = scipy.stats.permutation_test(
        (signed,), np.sum, permutation_type="samples", n_resamples=inf
    )
    return float(test.pvalue)


def holm(ps: Sequence[float]) -> list[float]:
    """The p-values, raised so that `LEVEL` bounds the chance of any false finding among them."""
    adjusted, floor = [0.0] * len(ps), 0.0
    for smaller, position in enumerate(sorted(range(len(ps)), key=ps.__getitem__)):
        adjusted[position] = floor = max(floor, min(1.0, (len(ps) - smaller) * ps[position]))
    return adjusted


def friedman(ranks: Sequence[Sequence[float]]) -> float:
    """The p of the hypothesis that all miners do alike, from each one's ranks on the same logs."""
    if all(len(set(on_log)) == 1 for on_log in zip(*ranks, strict=True)):
        return 1.0
    if len(ranks) == 2:  # the test is then the sign test
        wins, losses = (sum(own == 1 for own in miner) for miner in ranks)
        return float(scipy.stats.binomtest(wins, wins + losses).pvalue)
    return float(scipy.stats.friedmanchisquare(*ranks).pvalue)


def critical_difference(miners: int, logs: int) -> float:
    """How far apart two mean ranks must be for Nemenyi's test to tell the miners apart."""
    spread = scipy.stats.studentized_range.ppf(1 - LEVEL, miners, inf)
    return float(spread) * sqrt(miners * (miners + 1) / (12 * logs))
