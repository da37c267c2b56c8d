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
_SAMPLES = (int(P('S0',600)), 1), (int(P('S1',3500)), 5), (16000, 10)
"""The events of each sample, and the cases that it has of every activity."""
_LUCK = P('LUCK',3.0)
"""One deviation more in a sample lowers a rank by about this much, divided by its events."""
STIFFNESS = 10.0
_SEEN = 2
_CASES = 1000
_DEARER = 3
"""A net that takes this many times as long to align as its rival deviates far more."""


@attrs.define
class Spot:
    """A net, the way to it, and how it stands."""

    net: Net
    steps: Candidate
    """Since the last spot that was kept."""
    reading: Reading
    screened: dict[int, Reading | None] = attrs.Factory(dict)
    """Its readings on the smaller logs, once a challenger has needed them."""

    @property
    def fit(self) -> bool:
        return not self.reading.lack and not self.reading.stranded

    def standing(self, stiffness: float = STIFFNESS) -> float:
        return self.reading.value - self.reading.penalty - stiffness * self.reading.lack

    def improves(self, best: Spot, first: Spot) -> bool:
        """Whether it should replace the best. Penalties steer, but never buy a lower rank."""
        if self.fit != best.fit:
            return self.fit
        if self.reading.lack != best.reading.lack:
            return self.reading.lack < best.reading.lack
        cheapened = first.fit and self.reading.merit < first.reading.merit
        return self.standing() > best.standing() and not cheapened


class Trials:
    """Logs of growing size. A candidate goes on to the next only if it may still win."""

    def __init__(self, engine: Engine, logs: Sequence[Log]) -> None:
        self._engine, self._gauges = engine, [engine.gauge(log) for log in logs]
        self._events = [sum([len(trace) + 1 for trace, _ in log.variants]) for log in logs]
        self.seen, self.events = logs[:_SEEN][-1], self._events[:_SEEN][-1]
        """The log that the rules are shown, and its size."""
        last = logs[-1]
        self.unit = _LUCK * last.cases / (last.events + last.cases) / min(last.cases, _CASES)
        """About what one deviation in so many cases is worth."""

    @classmethod
    def drawn(cls, engine: Engine, random: Random) -> Trials:
        draws = Draws(engine.log, random)
        logs = [draws.sample(*own) for own in _SAMPLES if 2 * own[0] < draws.events]
        return cls(engine, [*logs, engine.log])

    def on(self, activities: Collection[str]) -> Trials:
        """Those on the small logs alone, and with only these activities."""
        self._engine.spend(work.PROJECTING * sum(self._events[:_SEEN]))
        return Trials(self._engine, [g.log.project(activities) for g in self._gauges[:_SEEN]])

    def spot(self, net: Net, steps: Candidate = ()) -> Spot | None:
        """None if the net is too costly to score."""
        reading = self._gauges[-1].read(net)
        return reading and Spot(net, steps, reading)

    def alike(self, one: Spot, other: Spot) -> bool:
        return abs(one.standing() - other.standing()) <= self.unit / 100

    def challenge(
        self, rival: Spot | None, before: Candidate, steps: Candidate, stiffness: float = STIFFNESS
    ) -> Spot | None:
        """The reduced net after the steps, if it stands better than the rival."""
        net, gauges, found = steps[-1].net, self._gauges, None
        for i, gauge in enumerate(gauges[:-1] or gauges):
            if rival is None:
                break
            if i not in rival.screened:
                rival.screened[i] = gauge.read(rival.net) if len(gauges) > 1 else rival.reading
            if (own := rival.screened[i]) is None:
                break
            least = own.value - max(self.unit, _LUCK / self._events[i] * (len(gauges) > 1))
            hope = own.penalty + stiffness * rival.reading.lack
            found = gauge.read(net, least - hope, _DEARER * own.work, () if i else steps)
            if found is None:
                return None
            mended = min(rival.reading.lack, max(found.fitness - own.fitness, own.lack - found.lack, 0))
            if found.value + max(own.penalty - found.penalty, 0) + stiffness * mended < least:
                return None
        reduced = self._engine.settle(net, Role.REDUCE)
        net = reduced[-1].net if reduced else net
        bar = rival.standing(stiffness) + self.unit / 100 if rival else -inf
        if reduced or len(gauges) > 1 or not found:
            most = _DEARER * rival.reading.work if rival else inf
            found = gauges[-1].read(net, bar, most, () if found else steps)
        spot = found and Spot(net, before + steps + reduced, found)
        return spot if spot and spot.standing(stiffness) > bar else None
