"""The rounds of the loop. Their course never depends on the budget, which only says where it ends.

So a search with more patience or more work repeats a smaller one, and goes on from its result.
"""

from collections.abc import Iterator
from math import log2
from typing import NamedTuple

from rulekit import Net
from strategies.search.protocols import Engine
from strategies.search.rewriting.leg import Leg
from strategies.search.rewriting.trials import Spot, P
from strategies.search.state import State

_LEG = P('LEG',1.0)
"""The work of one leg."""
_DETOURS = P('DET',0.7)
"""Its most detours, for each activity."""
_SMALL = 35
"""With more activities, no net is grown afresh, and the budget grows in step with them."""
_GROWN = 14
"""The work of one leg is enough to grow a net of so many activities."""
_NOTICEABLE = 0.004
"""A round counts as idle if it wins less than this share of what the rank lacks to 1."""
_TELLING = 0.02
"""For each doubling of the gain over the first sketch beyond this share, patience grows by itself:
a sketch that was far off suggests that there is more to find."""


class Line(NamedTuple):
    state: State
    spot: Spot | None
    """None if the net is too costly for the rules to work on."""
    admitted: bool

    def improves(self, other: "Line") -> bool:
        if self.admitted != other.admitted or not (self.spot and other.spot):
            return self.admitted > other.admitted
        return self.spot.improves(other.spot, other.spot)

    def gain(self, other: "Line") -> float:
        """The share of what the other's rank lacks to 1 that this one makes up."""
        if self.admitted != other.admitted or not (self.spot and other.spot):
            return float(self.admitted > other.admitted)
        before = other.spot.standing()
        return (self.spot.standing() - before) / max(abs(1 - before), _TELLING)


def rewritten(
    engine: Engine, sketches: Iterator[State], patience: int, work: float, afresh: bool
) -> State:
    """The best net that the rules reach from the sketches, of which there must be one.

    In each round, one leg goes on from the best net. The other takes the next sketch, or goes on
    with its own while that gains much. After an idle round it grows a net `afresh`, if it may.
    """
    gauge, size = engine.gauge(engine.log), len(engine.log.activities)
    end, detours = engine.work + work * max(1, size / _SMALL), 2 + int(_DETOURS * size)

    def line(state: State) -> Line:
        reading = gauge.read(state.net)
        return Line(state, reading and Spot(state.net, (), reading), engine.offer(state))

    sketch = next(sketches)
    start = engine.run([(Leg(_LEG, 0 if engine.offer(sketch) else detours), sketch)])[0]
    first = line(start if engine.missing(sketch) else sketch)
    best, rival, idle = line(start), None, 0
    while best.spot and idle < patience * _growth(best.gain(first)):
        if engine.work >= end:
            engine.out_of_work()
            break
        before, budget, reach = best, _LEG, 1
        if rival is None and (other := next(sketches, None)):
            rival = line(other)
            best = rival if rival.improves(best) else best
        if rival:
            other = rival.state
        elif idle % 2 and afresh and size <= _SMALL:
            other = engine.begin(Net.initial(), "initial net")
            budget *= max(1, size / _GROWN)
        else:
            other, reach = best.state, 1 + min(idle, 2)
        legs = (Leg(budget, detours), before.state), (Leg(budget, detours, reach), other)
        *own, last = map(line, engine.run(legs))
        for found in (*own, last):
            best = found if found.improves(best) else best
        promising = last.gain(rival) > _TELLING if rival else last.gain(best) > -P('PROM',.1)
        rival = last if promising and other is not before.state and last.gain(best) < 0 else None
        idle = 0 if best.gain(before) > _NOTICEABLE else idle + 1
        if P('V',0): print(round(engine.work,1), idle, *[round(x.spot.standing(),4) for x in (*own,last,best)], last.state.derivation.origin[:20])
    return best.state


def _growth(gain: float) -> float:
    return 1 + log2(max(gain / _TELLING, 1)) / 3
