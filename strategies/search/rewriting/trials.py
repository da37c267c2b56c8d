"""Comparing a candidate with the net that it came from, on as few cases as will do.

Most edits break cases that fitted, which some dozens of cases show. So both nets are read on a
small sample first, then on larger ones, and last on the log. A candidate goes on only while it is
behind by less than bad luck with the sample would explain. Only the last reading can make it win.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import inf
from random import Random

import attrs

from rulekit import InputError, Log, Net, Role, RuleError, work
from rulekit.logs.sampling import Draws
from strategies.search.protocols import Engine
from strategies.search.state import Candidate, Reading

STIFFNESS = 10.0
"""The price of lacking fitness. Past the threshold, a deviation costs about three times as much."""
_SAMPLE = 3500
"""The events that the rules are shown, unless the spec has a `sample`."""
_GROWTH, _EACH = 5.5, 5
"""There is one sample so many times smaller, and one so many times larger. The one that the rules
are shown has so many cases of every activity."""
_DEVIATION = 3.0
"""One more deviation lowers a rank by about this much, divided by the events of the log."""
_CASES = 1000
"""Differences are measured in deviations among so many cases at most."""
_DEARER = 3
"""A net that takes this many times as long to align as its rival deviates far more."""
_ROUNDING = 0.01
"""Standings that differ by less than this share of a deviation are alike."""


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
        """Whether it should replace the best. Penalties steer, but never buy a rank under the
        first spot's."""
        if self.fit != best.fit:
            return self.fit
        if self.reading.lack != best.reading.lack:
            return self.reading.lack < best.reading.lack
        cheapened = first.fit and self.reading.merit < first.reading.merit
        return self.standing() > best.standing() and not cheapened


class Trials:
    """Logs of growing size, of which the rules are shown the second."""

    def __init__(self, engine: Engine, logs: Sequence[Log]) -> None:
        self._engine, self._gauges = engine, [engine.gauge(log) for log in logs]
        self._events = [sum([len(trace) + 1 for trace, _ in log.variants]) for log in logs]
        self.seen, self.events = logs[:2][-1], self._events[:2][-1]
        """The log that the rules are shown, and its size."""
        last = logs[-1]
        self.unit = _DEVIATION * last.cases / (last.events + last.cases) / min(last.cases, _CASES)
        """About what one deviation is worth."""

    @classmethod
    def drawn(cls, engine: Engine, random: Random) -> Trials:
        """On the engine's log, and on those samples that are less than half of it."""
        draws, size = Draws(engine.log, random), engine.sample or _SAMPLE
        wishes = (size / _GROWTH, 1), (size, _EACH), (size * _GROWTH, 2 * _EACH)
        logs = [draws.sample(events, each) for events, each in wishes if 2 * events < draws.events]
        return cls(engine, [*logs, engine.log])

    def on(self, activities: Collection[str]) -> Trials:
        """Those on the two smallest logs alone, and with only these activities."""
        self._engine.spend(work.PROJECTING * sum(self._events[:2]))
        return Trials(self._engine, [gauge.log.project(activities) for gauge in self._gauges[:2]])

    def spot(self, net: Net, steps: Candidate = ()) -> Spot | None:
        """None if the net is too costly to score."""
        reading = self._gauges[-1].read(net)
        return Spot(net, steps, reading) if reading else None

    def alike(self, one: Spot, other: Spot) -> bool:
        return abs(one.standing() - other.standing()) <= _ROUNDING * self.unit

    def challenge(
        self, rival: Spot | None, net: Net, steps: Candidate, stiffness: float = STIFFNESS
    ) -> Spot | None:
        """The net after the steps, reduced and checked, if it stands better than the rival."""
        try:
            found = self._challenge(rival, steps, stiffness)
        except (InputError, RuleError):  # An unsound net may fail anywhere: name its maker.
            self._engine.check(net, steps)
            raise
        if found:
            self._engine.check(net, found.steps)
        return found

    def _challenge(self, rival: Spot | None, steps: Candidate, stiffness: float) -> Spot | None:
        net, last = steps[-1].net, self._gauges[-1]
        if rival and not self._may_win(rival, steps, stiffness):
            return None
        reduced = self._engine.settle(net, Role.REDUCE)
        net = reduced[-1].net if reduced else net
        bar = rival.standing(stiffness) + _ROUNDING * self.unit if rival else -inf
        most = _DEARER * rival.reading.work if rival else inf
        reading = last.read(net, bar, most, () if rival else steps)
        spot = Spot(net, steps + reduced, reading) if reading else None
        return spot if spot and spot.standing(stiffness) > bar else None

    def _may_win(self, rival: Spot, steps: Candidate, stiffness: float) -> bool:
        """By the samples or, without any, by the log. Reducing the net may still win a unit."""
        sampled, lack = len(self._gauges) > 1, rival.reading.lack
        for i, gauge in enumerate(self._gauges[:-1] or self._gauges):
            if i not in rival.screened:
                rival.screened[i] = gauge.read(rival.net) if sampled else rival.reading
            if (own := rival.screened[i]) is None:
                break
            least = own.value - max(self.unit, sampled * _DEVIATION / self._events[i])
            bar, by = least - own.penalty - stiffness * lack, () if i else steps
            if (found := gauge.read(steps[-1].net, bar, _DEARER * own.work, by)) is None:
                return False
            # A sample errs much about support and about the threshold, so only gains there count.
            mended = min(lack, max(found.fitness - own.fitness, own.lack - found.lack, 0))
            if found.value + max(own.penalty - found.penalty, 0) + stiffness * mended < least:
                return False
        return True
