"""Comparing a candidate with the net that it came from, on as few cases as will do.

Most edits break cases that fitted, which some dozens of cases show. So both nets are rated on a
small sample first, then on larger ones, and last on the log. A candidate goes on only while it is
behind by less than bad luck with the sample would explain. Only the last rating can make it win.

Say the samples have 640 and 3,500 events. An edit that costs ten deviations on the first is dropped
there. One that costs half a deviation goes on to the second, and if it holds up, to the log.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import inf
from random import Random

import attrs

from rulekit import InputError, Log, Net, Role, RuleError, work
from rulekit.logs.sampling import Draws
from strategies.search.protocols import Engine
from strategies.search.state import BROKEN, Candidate, Rating

STIFFNESS = 10.0
"""The price of lacking fitness. Past the threshold, a deviation costs about three times as much."""
_SAMPLE = 3500
"""The events on which activities are inserted, unless the spec has a `sample`."""
_SMALLER, _LARGER, _EACH = 5.5, 3.3, 5
"""There is one sample so many times smaller, and one so many times larger. The middle one has so
many cases of every activity."""
_LONG = 3
"""A log is long if it has this many times the events of its largest sample."""
_DEVIATION = 3.0
"""One more deviation lowers a rank by about this much, divided by the events of the log."""
_CASES = 1000
"""Differences are measured in deviations among so many cases at most."""
_DEARER = 3
"""A net that takes this many times as long to align as its rival deviates far more."""
_ROUNDING = 0.001
"""Standings that differ by less than this share of a deviation are alike."""


@attrs.define
class Spot:
    """A net, the way to it, and how it stands."""

    net: Net
    steps: Candidate
    """Since the last spot that was kept."""
    rating: Rating
    gains: dict[str, float] = attrs.Factory(dict)
    """By rule, what the edits among the steps added to the rank when they were made."""
    screened: dict[int, Rating | None] = attrs.Factory(dict)
    """Its ratings on the smaller logs, once a challenger has needed them."""

    @property
    def fit(self) -> bool:
        return not self.rating.lack

    def standing(self, stiffness: float = STIFFNESS) -> float:
        return self.rating.value - stiffness * self.rating.lack

    def improves(self, best: Spot) -> bool:
        if self.rating.lack != best.rating.lack:
            return self.rating.lack < best.rating.lack
        return self.standing() > best.standing()


class Sieve:
    """Logs of growing size, of which the rules are shown the third, or else the last."""

    def __init__(self, engine: Engine, logs: Sequence[Log]) -> None:
        self._engine, self._gauges = engine, [engine.gauge(log) for log in logs]
        self._events = [sum([len(trace) + 1 for trace, _ in log.variants]) for log in logs]
        self.seen, self.events = logs[:3][-1], self._events[:3][-1]
        """The log that the rules are shown, and its size."""
        last = logs[-1]
        self.unit = _DEVIATION * last.cases / (last.events + last.cases) / min(last.cases, _CASES)
        """About what one deviation is worth."""

    @classmethod
    def drawn(cls, engine: Engine, log: Log, random: Random) -> Sieve:
        """On the log, and on those samples that are less than half of it."""
        draws, size = Draws(log, random), engine.sample or _SAMPLE
        wishes = (size / _SMALLER, 1), (size, _EACH), (size * _LARGER, 2 * _EACH)
        logs = [draws.sample(events, each) for events, each in wishes if 2 * events < draws.events]
        return cls(engine, [*logs, log])

    def quicker(self, net: Net) -> Sieve:
        """Without the log itself, if that is long and the net is fit on the largest sample too."""
        if len(self._gauges) < 4 or self._events[-1] < _LONG * self.events:
            return self
        sieve = Sieve(self._engine, [gauge.log for gauge in self._gauges[:-1]])
        return sieve if (spot := sieve.spot(net)) and spot.fit else self

    def on(self, activities: Collection[str]) -> Sieve:
        """Those on the two smallest logs alone, and with only these activities."""
        self._engine.spend(work.PROJECTING * sum(self._events[:2]))
        return Sieve(self._engine, [gauge.log.project(activities) for gauge in self._gauges[:2]])

    def spot(self, net: Net, steps: Candidate = ()) -> Spot | None:
        """None if the net is too costly to score."""
        rating = self._gauges[-1].rate(net)
        return Spot(net, steps, rating) if rating else None

    def alike(self, one: Spot, other: Spot) -> bool:
        return abs(one.standing() - other.standing()) <= _ROUNDING * self.unit

    def challenge(
        self,
        rival: Spot | None,
        net: Net,
        steps: Candidate,
        stiffness: float = STIFFNESS,
        credit: float = 0,
    ) -> Spot | None:
        """The net after the steps, reduced and checked, if with the credit it beats the rival."""
        try:
            found = self._challenge(rival, steps, stiffness, credit)
        except (InputError, RuleError):  # An unsound net may fail anywhere: name its maker.
            self._engine.check(net, steps)
            raise
        if found:
            self._engine.check(net, found.steps)
        return found

    def _challenge(
        self, rival: Spot | None, steps: Candidate, stiffness: float, credit: float
    ) -> Spot | None:
        net, last = steps[-1].net, self._gauges[-1]
        if rival and not self._may_win(rival, steps, stiffness, credit):
            return None
        reduced = self._engine.settle(net, Role.REDUCE)
        net = reduced[-1].net if reduced else net
        bar = rival.standing(stiffness) + _ROUNDING * self.unit - credit if rival else -inf
        most = self._most(rival.rating, -1) if rival else inf
        rating = last.rate(net, bar, most, () if rival else steps)
        spot = Spot(net, steps + reduced, rating) if rating else None
        return spot if spot and spot.standing(stiffness) > bar else None

    def _most(self, rival: Rating, i: int) -> float:
        return _DEARER * max(rival.work, work.ALIGNING * self._events[i])

    def _may_win(self, rival: Spot, steps: Candidate, stiffness: float, credit: float) -> bool:
        """By the samples or, without any, by the log. Reducing the net may still win a unit."""
        sampled, lack = len(self._gauges) > 1, rival.rating.lack
        if lack and (broken := len(self._engine.broken(rival.net))):  # What stays is not mended.
            lack -= BROKEN * min(broken, len(self._engine.broken(steps[-1].net)))
        for i, gauge in enumerate(self._gauges[:-1] or self._gauges):
            if i not in rival.screened:
                rival.screened[i] = gauge.rate(rival.net) if sampled else rival.rating
            if (own := rival.screened[i]) is None:
                break
            least = own.value - credit - max(self.unit, sampled * _DEVIATION / self._events[i])
            bar, by = least - stiffness * lack, () if i else steps
            if (found := gauge.rate(steps[-1].net, bar, self._most(own, i), by)) is None:
                return False
            # A sample errs much about charges and about the threshold, so only gains there count.
            mended = min(lack, max(found.fitness - own.fitness, own.lack - found.lack, 0))
            spared = max(found.charges - own.charges, 0) * (i < 2)
            if found.value + spared + stiffness * mended < least:
                return False
        return True
