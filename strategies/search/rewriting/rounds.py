"""The rounds of the loop. Their course never depends on the budget, which only says where it ends.

So a search with more patience or more work repeats a smaller one, and goes on from its result.
"""

from collections.abc import Iterator
from math import log2
from typing import NamedTuple

from rulekit import Log, Net
from strategies.search.protocols import Engine
from strategies.search.rewriting.leg import Leg
from strategies.search.rewriting.trials import Spot
from strategies.search.state import State

_LEG = 1.0
"""The work of one leg."""
_DETOURS = 0.7
"""Its most detours, for each activity."""
_FIRST = 1
"""The detours of the first leg, which is all that a search without patience has."""
_SMALL = 35
"""With more activities, no net is grown afresh, and the budget grows in step with them."""
_GROWN = 14
"""The work of one leg is enough to grow a net of so many activities."""
_NOTICEABLE = 0.01
"""A round counts as idle if it wins less than this share of what the rank lacks to 1."""
_TELLING = 0.03
"""A gain of this share is no mere polish."""
_HOPE = 0.1
"""A net that was grown afresh gets another round if it is behind by less than this share."""
_SWAPS = 0.15
"""A log with this share of swaps is rich in concurrency. Under a third of it, the outline is hard
to beat, and only a small net is grown afresh."""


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

    In each round, one leg goes on from the best net. The other does so too while that pays. Else
    it grows a net `afresh` if it may, and goes on with that one while it is catching up.
    """
    gauge, size = engine.gauge(engine.log), len(engine.log.activities)
    end, detours = engine.work + work * max(1, size / _SMALL), 2 + int(_DETOURS * size)
    swaps = _swaps(engine.log)
    afresh = afresh and size <= (_SMALL if swaps > _SWAPS / 3 else _GROWN)
    known: dict[Net, tuple[Spot | None, bool]] = {}

    def line(state: State) -> Line:
        if state.net not in known:
            admitted = engine.offer(state)  # first, since a reading may find the time up
            reading = gauge.read(state.net)
            spot = Spot(state.net, (), reading) if reading else None
            known[state.net] = spot, admitted
        return Line(state, *known[state.net])

    sketch = next(sketches)
    fit = not engine.missing(sketch) and line(sketch).admitted
    start = engine.run([(Leg(_LEG, _FIRST, 0) if fit else Leg(_LEG, detours), sketch)])[0]
    first, best = line(start if engine.missing(sketch) else sketch), line(start)
    for found in map(line, sketches if patience else ()):
        best = found if found.improves(best) else best
    rival, idle, gained, since = None, 0, False, engine.work
    while best.spot and engine.work - since < patience * _doubt(size, swaps, best.gain(first)):
        if engine.work >= end:
            engine.out_of_work()
            break
        before, budget, reach = best, _LEG, 1
        if rival:
            other = rival.state
        elif afresh and not gained and idle % 3 != 2:
            other = engine.begin(Net.initial(), "initial net")
            budget *= max(1, size / _GROWN)
        else:
            other, reach = best.state, 2
        legs = (Leg(budget, detours), best.state), (Leg(budget, detours, reach), other)
        *own, last = map(line, engine.run(legs))
        for found in (*own, last):
            best = found if found.improves(best) else best
        promising = last.gain(rival) > _TELLING if rival else last.gain(best) > -_HOPE
        rival = last if promising and other is not before.state and last.gain(best) < 0 else None
        gained = best.gain(before) > _NOTICEABLE
        idle, since = (0, engine.work) if gained else (idle + 1, since)
    return best.state


def _doubt(activities: int, swaps: float, gain: float) -> float:
    """The work without a gain for each unit of patience.

    Outlines mostly err about concurrency, and one that was far off suggests that there is more to
    find. Few activities can be arranged in few ways.
    """
    rounds = 1 + 2.5 * (swaps > _SWAPS) + 1.5 * log2(max(gain / _TELLING, 1))
    return 2 * _LEG * rounds * min(1, activities / _GROWN) ** 2


def _swaps(log: Log) -> float:
    """The share of the steps from one activity to the next that are also seen the other way."""
    both = [min(count, log.follows[b, a]) for (a, b), count in log.follows.items() if a != b]
    return sum(both) / log.events
