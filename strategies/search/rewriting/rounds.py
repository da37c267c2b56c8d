"""The rounds of the loop. Their course never depends on the budget, which only says where it ends.

So a search with more patience or more work repeats a smaller one, and goes on from its result. Say
four rounds win 2%, 1%, nothing and nothing. With a patience of 1 and no reason for doubt, it
ends after the third. With 2 it makes the same three, and then the fourth.
"""

from collections.abc import Sequence
from math import log2
from typing import NamedTuple

from rulekit import Log, Net
from rulekit.logs.groups import swaps
from strategies.search.protocols import Engine
from strategies.search.rewriting.leg import Leg
from strategies.search.rewriting.sieve import Spot
from strategies.search.rewriting.sketches import GROWN, SMALL, grows, growth, leg_work, sketches
from strategies.search.state import State

_DETOURS = 0.7
"""A leg's most detours, for each activity."""
_NOTICEABLE = 0.015
"""A round that wins this share of what the rank lacks to 1 renews the patience. One that wins under
a third of that is idle."""
_DOUBT = 1.5
"""The further idle rounds for each reason to doubt the best net."""
_TELLING = 0.03
"""A gain of this share is no mere polish."""
_HOPE = 0.1
"""A net that was grown afresh gets another round if it is behind by less than this share."""
_MANY_SWAPS = 0.15
"""A log with this share of swaps is rich in concurrency."""


class Entrant(NamedTuple):
    state: State
    spot: Spot | None
    """None if the net is too costly for the rules to work on."""
    admitted: bool

    def improves(self, other: "Entrant") -> bool:
        if self.admitted != other.admitted or not (self.spot and other.spot):
            return self.admitted > other.admitted
        return self.spot.improves(other.spot)

    def gain(self, other: "Entrant") -> float:
        """The share of what the other's rank lacks to 1 that this one makes up."""
        if self.admitted != other.admitted or not (self.spot and other.spot):
            return float(self.admitted > other.admitted)
        before = other.spot.standing()
        return (self.spot.standing() - before) / max(abs(1 - before), _TELLING)


def rewritten(engine: Engine, start: State | None, patience: int, work: float) -> State:
    """The best net that the rules reach from a start, or else from the sketches.

    In each round, one leg goes on from the best net. The other does so too while that pays. Else
    it grows a net afresh if it may, and goes on with that one while it is catching up.
    """
    gauge, size = engine.gauge(engine.log), len(engine.log.activities)
    end, detours = engine.work + work * max(1, size / SMALL), 2 + int(_DETOURS * size)
    afresh = not start and size <= SMALL and grows(engine.log)
    known: dict[Net, tuple[Spot | None, bool]] = {}

    def entrant(state: State) -> Entrant:
        if state.net not in known:
            admitted = engine.offer(state)  # first, since a rating may find the time up
            rating = gauge.rate(state.net)
            spot = Spot(state.net, (), rating) if rating else None
            known[state.net] = spot, admitted
        return Entrant(state, *known[state.net])

    def best_of(entrants: Sequence[Entrant]) -> Entrant:
        best, *others = entrants
        for found in others:
            best = found if found.improves(best) else best
        return best

    legs = [(Leg(0 if engine.offer(start) else detours), start)] if start else sketches(engine)
    first = best = best_of([*map(entrant, engine.run(legs))])
    rival, idle, gained = None, 0, True
    while best.spot and idle < patience * _doubt(engine.log, best.gain(first)):
        if engine.work >= end:
            engine.out_of_work()
            break
        before, leg = best, Leg(detours, leg_work(engine.log))
        if rival:
            other = leg, rival.state
        elif afresh and not gained and idle % 3 != 2:
            other = growth(engine, leg)
        else:
            other = Leg(detours, leg.work, reach=2), best.state
        *own, last = map(entrant, engine.run([(leg, best.state), other]))
        best = best_of([best, *own, last])
        promising = last.gain(rival) > _TELLING if rival else last.gain(best) > -_HOPE
        rival = last if promising and other[1] is not before.state and last.gain(best) < 0 else None
        gained = best.gain(before) > _NOTICEABLE
        idle = 0 if gained else idle + (best.gain(before) < _NOTICEABLE / 3)
    return best.state


def _doubt(log: Log, gain: float) -> float:
    """The idle rounds for each unit of patience.

    Sketches mostly err about concurrency, and one that was far off suggests that there is more to
    find. Few activities can be arranged in few ways, and a round gets little done among many.
    """
    size = len(log.activities)
    reasons = (swaps(log) > _MANY_SWAPS and size <= SMALL) + log2(max(gain / _TELLING, 1))
    return 1 + _DOUBT * reasons * min(1, size / GROWN) ** 2
