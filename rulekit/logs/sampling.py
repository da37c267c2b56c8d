"""A smaller log that stands for a large one."""

from rulekit.logs.log import Log, Trace


def sampled(log: Log, events: int) -> Log:
    """Every k-th case, weighing k, for the least k that leaves variants of about so many events.

    A variant of k cases or more keeps its count, and no activity is lost.

    >>> sampled(Log({("a", "b"): 9, ("b", "a"): 1, ("b", "b"): 1}), 4).variants
    ((('a', 'b'), 9), (('b', 'a'), 2))
    """
    kept, stride = dict(log.variants), 1
    while sum(map(len, kept)) > events and stride < log.cases:
        stride += 1 + stride // 4
        kept = _strided(log, stride)
    lost = set(log.activities).difference(*kept)
    for trace, count in log.variants:
        if not lost.isdisjoint(trace):
            kept[trace] = count
            lost.difference_update(trace)
    return Log(kept)


def _strided(log: Log, stride: int) -> dict[Trace, int]:
    kept, passed = {}, stride // 2
    for trace, count in log.variants:
        if count >= stride:
            kept[trace] = count
        elif (passed := passed + count) >= stride:
            kept[trace], passed = stride, passed - stride
    return kept
