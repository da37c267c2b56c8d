"""Which activities a detour takes out: one that the evidence blames, and some that it meets."""

from collections import defaultdict
from collections.abc import Mapping
from math import sqrt
from random import Random

from rulekit import Log, Net
from rulekit.conformance.evidence import evidence
from strategies.ordering.frequency import shuffled

_BY_EVENTS, _BY_EDGES = 0.25, 0.7
"""Odds grow with these powers of an activity's events, and of how often the log has it next to the
others. So rare ones come up too."""


def deviating(net: Net, log: Log) -> dict[str, float]:
    """Odds for the activities that deviate, by how often and by the share of their events."""
    frequency, odds = log.frequency, defaultdict[str, float](float)
    for move, count in evidence(net, log).deviations.items():
        if move.activity is not None and move.activity in frequency:
            odds[move.activity] += count / sqrt(frequency[move.activity])
    return odds


def neighbours(log: Log, random: Random, size: int, odds: Mapping[str, float]) -> tuple[str, ...]:
    """An activity drawn by the odds, or without any by its events, and others seen near it."""
    odds = odds or {a: log.frequency[a] ** _BY_EVENTS for a in log.activities}
    group, near = random.choices(list(odds), list(odds.values())), dict.fromkeys(log.activities, 0)
    while len(group) < min(size, len(log.activities)):
        del near[last := group[-1]]
        near = {a: count + log.follows[a, last] + log.follows[last, a] for a, count in near.items()}
        group += random.choices(list(near), [count**_BY_EDGES + 1e-9 for count in near.values()])
    return shuffled(log, random, group)
