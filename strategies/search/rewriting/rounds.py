"""The rounds of the loop. Their course never depends on the budget, which only says where it ends.

So a search with more patience or more work repeats a smaller one, and goes on from its result. Say
three rounds win 3.5%, 0.1% and nothing. With a patience of 1 and no reason for doubt, it ends after
the second. With 2 it makes the same two, and then the third.
"""

from collections.abc import Sequence
from math import log2
from typing import NamedTuple

import attrs

from rulekit import Log
from rulekit.logs.groups import swaps
from strategies.search.protocols import Engine
from strategies.search.rewriting.leg import Leg
from strategies.search.rewriting.sketches import (
    GROWN,
    LARGE,
    SMALL,
    SOME_SWAPS,
    afresh,
    leg_work,
    sketches,
)
from strategies.search.state import BROKEN, State

_USUAL = 20
"""The budget is for so many activities, and goes in step with them up to `SMALL`."""
_DETOURS = 0.7
"""A leg's most detours, for each activity."""
_TELLING = 0.03
"""A round that wins this share of what the rank lacks to 1 renews the patience. Less is polish, and
the round is idle."""
_DOUBT = 1.5
"""The further idle rounds for each doubling of the gain over the sketch."""
_INSIST = 3
"""The idle rounds that it makes at least, while no net is fit and obeys the constraints."""
_HOPE = 0.1
"""A net that was begun afresh gets another round if it is behind by less than this share."""
_MANY_SWAPS = 0.15
"""A log with this share of swaps is rich in concurrency."""


class Entrant(NamedTuple):
    admitted: bool
    fitness: float
    """As far as it counts: up to the threshold, and less the lack for broken constraints."""
    value: float
    state: State

    @classmethod
    def of(cls, engine: Engine, state: State) -> "Entrant":
        admitted, value, *_ = engine.rank(state)
        fitness = min(state.score.fitness, engine.min_fitness) - BROKEN * len(
            engine.broken(state.net)
        )
        return cls(bool(admitted), fitness, value, state)

    def gain(self, other: "Entrant") -> float:
        """The share of what the other's rank lacks to 1 that this one makes up."""
        if self[:2] != other[:2]:
            return 1.0 if self[:2] > other[:2] else -1.0
        return (self.value - other.value) / max(abs(1 - other.value), _TELLING)


def rewritten(engine: Engine, start: State | None, patience: int, work: float) -> State:
    """The best net that the rules reach from a start, or else from the sketches.

    In each round, one leg goes on from the best net. The other does so too while that pays. Else
    it begins afresh if it may, and goes on with that net while it is catching up.
    """
    log, size = engine.log, len(engine.log.activities)
    leg = Leg(2 + int(_DETOURS * size), leg_work(log))
    restarts = not start and size <= (SMALL if swaps(log) > SOME_SWAPS else LARGE)

    def run(legs: Sequence[tuple[Leg, State]]) -> list[Entrant]:
        return [Entrant.of(engine, state) for state in engine.run(legs)]

    if start and engine.offer(start):
        opening = [(attrs.evolve(leg, detours=0), start)]
    else:
        opening = [(leg, start)] if start else sketches(engine)
    first = best = max(run(opening), key=_merit)
    rival, idle, end = None, 0, engine.work + work * min(size, SMALL) / _USUAL
    while idle < max(patience * _doubt(log, best.gain(first)), _insisting(engine, best)):
        if engine.work >= end:
            engine.out_of_work()
            break
        if rival:
            other = leg, rival.state
        elif restarts and (idle or best is first) and idle % 3 != 2:
            other = afresh(engine, leg)
        else:
            other = attrs.evolve(leg, reach=2), best.state
        before, (*own, last) = best, run([(leg, best.state), other])
        best = max(best, *own, last, key=_merit)
        promising = last.gain(rival) > _TELLING if rival else last.gain(best) > -_HOPE
        rival = last if promising and other[1] is not before.state and last.gain(best) < 0 else None
        idle = 0 if best.gain(before) > _TELLING else idle + 1
    return best.state


def _merit(entrant: Entrant) -> tuple[float, ...]:
    return entrant.admitted, entrant.fitness, round(entrant.value, 9)


def _insisting(engine: Engine, best: Entrant) -> int:
    return _INSIST if engine.know and not best.admitted else 0


def _doubt(log: Log, gain: float) -> int:
    """The idle rounds for each unit of patience.

    Sketches mostly err about concurrency, and one that was far off suggests that there is more to
    find. Few activities can be arranged in few ways, and a round gets little done among many.
    """
    size = len(log.activities)
    rich = swaps(log) > _MANY_SWAPS and size <= SMALL
    reasons = rich * max(1, size / GROWN) + _DOUBT * log2(max(gain / _TELLING, 1))
    return 1 + round(reasons * min(1, size / GROWN) ** 2)
