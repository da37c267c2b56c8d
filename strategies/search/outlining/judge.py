"""Counting the bits of outlines for one job: each once, on as few cases as will do."""

from math import inf

import numpy as np

from rulekit import work
from rulekit.nets.routing import bits
from rulekit.outlines.cases import Cases
from rulekit.outlines.coder import Coded, Coder, Traced
from rulekit.outlines.outline import Flow
from strategies.search.protocols import Meter

_FOCUS = 2000
"""The events on which the places for one activity are compared."""


class Judge:
    """A coder with a memory and a budget of work."""

    def __init__(self, coder: Coder, cases: Cases, meter: Meter, budget: float) -> None:
        self.cases, self._coder, self._meter = cases, coder, meter
        self._left, self._charged, self._going = budget, coder.work, meter.spend(0)
        self._samples: dict[int, Cases] = {}
        self._known: dict[tuple[int, bytes], Coded] = {}
        self._settled: dict[bytes, Coded] = {}

    @property
    def spent(self) -> bool:
        """Whether the work or the time has run out."""
        if self._left <= 0:
            self._meter.out_of_work()
        return self._left <= 0 or not self._going

    def sample(self, activities: int) -> Cases:
        """Few cases, most of which hold one of a bit set of activities."""
        if activities not in self._samples:
            chosen = self.cases.holding(np.isin(self.cases.events, bits(activities)))
            self._samples[activities] = self.cases.focused(chosen, _FOCUS)
        return self._samples[activities]

    def code(self, outline: Flow, cases: Cases | None = None, rival: Coded | None = None) -> Coded:
        """The bits. They may be infinite if the outline deviates far more than its rival."""
        key = id(cases := cases or self.cases), outline.code
        if (known := self._known.get(key)) is None:
            limit = _hopeless(rival) if rival else inf
            known = self._coder.code(outline, cases, limit)
            self._charge(outline, work.OUTLINING, 1)
            if known.bits < inf:
                self._known[key] = known
        return known

    def trace(self, outline: Flow, cases: Cases | None = None) -> Traced:
        traced = self._coder.trace(outline, cases or self.cases)
        self._charge(outline, work.TRACING + work.TRACING_EACH * len(traced.passages), 0)
        return traced

    def settle(self, outline: Flow) -> Coded:
        """The outline with its steps tuned, if that helps."""
        if (known := self._settled.get(outline.code)) is None:
            known, tuned = self._coder.tuned(outline, self.cases)
            self._charge(outline, work.OUTLINING, 1)
            self._settled[outline.code] = self._known[id(self.cases), outline.code] = known
            if tuned != outline and (other := self.code(tuned)).bits < known.bits:
                known = self._settled[outline.code] = other
                self._settled.setdefault(tuned.code, other)
        return known

    def _charge(self, outline: Flow, cost: float, candidates: int) -> None:
        cost += work.OUTLINING_EACH * outline.activities.bit_count()
        cost += work.TICK * (self._coder.work - self._charged)
        self._left, self._charged = self._left - cost, self._coder.work
        self._going = self._meter.spend(cost, candidates)


def _hopeless(rival: Coded) -> float:
    """The deviations past which an outline cannot win: at some ten bits each, a sixth of all."""
    return rival.deviations * 1.3 + 30 + rival.bits / 60
