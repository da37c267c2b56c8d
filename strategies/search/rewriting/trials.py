"""Comparing a candidate with the net that it came from, on as few cases as will do."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import inf
from random import Random

import attrs

from rulekit import Log, Net, Role, work
from rulekit.conformance import Score
from rulekit.logs.sampling import Draws
from strategies.search.protocols import Engine
from strategies.search.state import Candidate, Reading

import os
P=lambda k,d: float(os.environ.get(k,d))
_SAMPLES = (int(P('S0',600)), 1), (int(P('S1',3500)), 5)
"""The events of each sample, and the cases that it has of every activity."""
_LUCK = P('LUCK',3.0)
"""One deviation more in a sample lowers a rank by about this much, divided by its events."""
_DEARER = 3
"""A net that takes this many times as long to align as its rival deviates far more."""


@attrs.define
class Spot:
    """A net, the way to it, and how it stands."""

    net: Net
    steps: Candidate
    """Since the last spot that was kept."""
    readings: list[Reading | None]
    penalty: float = 0.0
    stranded: bool = False

    @property
    def last(self) -> Reading:
        assert self.readings[-1]
        return self.readings[-1]

    @property
    def fit(self) -> bool:
        return not self.last.lack and not self.stranded

    def standing(self, stiffness: float) -> float:
        return self.last.value - self.penalty - stiffness * self.last.lack


class Trials:
    """Logs of growing size. A candidate goes on to the next only if it may still win."""

    def __init__(self, engine: Engine, logs: Sequence[Log], seen: Log, score: Score) -> None:
        self._engine, self._score = engine, score
        self._gauges = [engine.gauge(log) for log in logs]
        self.seen = seen
        """The log that the rules are shown."""
        self._events = [sum([len(trace) + 1 for trace, _ in log.variants]) for log in logs]
        self.events = self._events[logs.index(seen)]
        self.unit = _LUCK * logs[-1].cases / (logs[-1].events + logs[-1].cases)
        self.unit /= min(logs[-1].cases, 1000)
        self._slack = [self.unit * (2 + min(log.cases, 1000) / len(log.variants) / 2 ) for log in logs]
        self._slack = [max(_LUCK / e, 2 * self.unit) if log is not logs[-1] else self.unit for e, log in zip(self._events, logs)]

    @classmethod
    def drawn(cls, engine: Engine, random: Random, score: Score) -> Trials:
        draws = Draws(engine.log, random)
        logs = [draws.sample(*own) for own in _SAMPLES if 1.7 * own[0] < draws.events]
        logs.append(engine.log)
        return cls(engine, logs, logs[min(len(logs), len(_SAMPLES)) - 1], score)

    def on(self, activities: Collection[str]) -> Trials:
        """Those on the samples alone, and with only these activities."""
        logs = [gauge.log.project(activities) for gauge in self._gauges[: len(_SAMPLES)]]
        self._engine.spend(work.PROJECTING * sum(self._events[: len(_SAMPLES)]))
        return Trials(self._engine, logs, logs[-1], self._score)

    def spot(self, net: Net, steps: Candidate) -> Spot | None:
        """None if the net is too costly to score."""
        readings: list[Reading | None] = [None] * (len(self._gauges) - 1)
        last = self._gauges[-1].read(net)
        return last and self._weighed(Spot(net, steps, [*readings, last]))

    def challenge(
        self, rival: Spot | None, before: Candidate, steps: Candidate, stiffness: float
    ) -> Spot | None:
        """The reduced net after the steps, if it stands better than the rival."""
        net, gauges = steps[-1].net, self._gauges
        bar = rival.standing(stiffness) + self.unit / 100 if rival else -inf
        found: Reading | None = None
        for i, gauge in enumerate(gauges[:-1] or gauges if rival else ()):
            assert rival
            own = rival.readings[i] = rival.readings[i] or gauge.read(rival.net)
            if own is None:
                break
            least = own.value - self._slack[i] - rival.penalty - stiffness * rival.last.lack
            found = gauge.read(net, least, _DEARER * own.work, () if i else steps)
            if found is None or found.value < least:
                return None
        reduced = self._engine.settle(net, Role.REDUCE)
        net = reduced[-1].net if reduced else net
        if reduced or len(gauges) > 1 or not found:
            most = _DEARER * rival.last.work if rival else inf
            found = gauges[-1].read(net, bar, most, () if rival else steps)
        if found is None:
            return None
        readings: list[Reading | None] = [None] * (len(gauges) - 1)
        spot = Spot(net, before + steps + reduced, [*readings, found])
        won = spot.standing(stiffness) > bar and self._weighed(spot).standing(stiffness) > bar
        return spot if won else None

    def _weighed(self, spot: Spot) -> Spot:
        shortfall = self._gauges[-1].shortfall(spot.net)
        spot.penalty = self._engine.penalty(self._score, shortfall)
        spot.stranded = 1 in shortfall.values()
        return spot
