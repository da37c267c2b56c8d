"""One core's part of a round: a climb, some detours, and a last climb.

A detour is kept if it ends a little worse, since the next may gain from there. So a leg might make
five moves of which the third gives its best net. Then only those three go into the derivation.
"""

from collections.abc import Sequence
from math import log
from random import Random

import attrs

from rulekit import LimitError
from strategies.ordering import Explicit, Ordering
from strategies.ordering.frequency import shuffled
from strategies.search.protocols import Engine
from strategies.search.rewriting.detours import detour
from strategies.search.rewriting.growing import grown
from strategies.search.rewriting.sieve import STIFFNESS, Spot
from strategies.search.rewriting.walk import Walk
from strategies.search.state import Candidate, State

_HEAT = 2
"""A detour that loses so many deviations' worth is kept about one time in three."""
_LAST_CLIMB = 0.2
"""The share of the work that comes on top, for a climb after growing or after the detours."""
_SLACK = 0.01
"""With this much fitness to spare, a sample may stand for a long log."""
_RIGID = 1e6
"""The highest price of lacking fitness."""


@attrs.frozen
class Leg:
    """Implements `Search`, by adding what the net lacks first."""

    detours: int
    work: float = 1.0
    reach: int = 1
    """The detours take out this many times as many activities."""
    ordering: Ordering | None = None
    """For the activities that the net lacks. Without one, they are shuffled."""

    def search(self, engine: Engine, state: State) -> State:
        random = Random(engine.seed)
        walk = Walk(engine, engine.log, random, self.work, state.lessons)
        wish = self.ordering or Explicit(shuffled(engine.log, random))
        if missing := engine.missing(state, wish):
            if not (spot := grown(walk, state.net, missing)):
                raise LimitError("The spec's rules could not add every activity.")
            state = _after(engine, state, spot.steps)
            state = attrs.evolve(state, gains=spot.gains, order=tuple(missing))
            walk.extend(_LAST_CLIMB)
        if state.score.fitness > engine.min_fitness + _SLACK and engine.offer(state):
            walk.sieve = walk.sieve.quicker(state.net)
        if (first := walk.sieve.spot(state.net)) is None:
            return state
        trail = Trail(walk, first)
        try:
            trail.explore(self.detours, self.reach, climbed=bool(state.lessons))
        finally:  # also when the time is up
            state = kept(engine, state, trail.moves[: trail.kept])
        return attrs.evolve(state, lessons=walk.lessons)


class Trail:
    """The moves that were made, and how many of them lead to the best net."""

    def __init__(self, walk: Walk, first: Spot) -> None:
        self._walk, self.here, self.best = walk, first, first
        self.moves, self.kept = list[Candidate](), 0

    def explore(self, detours: int, reach: int = 1, climbed: bool = False) -> None:
        """Climb, make detours while the walk's work lasts, and climb again if they led anywhere."""
        self._climb(fully=not (climbed and self.here.fit))
        if self.best.fit and not self.here.fit:  # It found no way back, so it may not leave again.
            self.here, self.moves = self.best, self.moves[: self.kept]
            self._walk.extend(_LAST_CLIMB)
            self._climb(_RIGID)
        walk, top = self._walk, self.here
        for number in range(detours):
            if walk.spent:
                break
            found, here = detour(walk, self.here, reach, aimed=number % 2 == 0), self.here
            luck = -_HEAT * walk.sieve.unit * log(1 - walk.random.random())
            if not found or walk.sieve.alike(found, here):
                continue
            if (found.fit, found.standing() + luck) > (here.fit, here.standing()):
                self.go(found)
        if self.here is not top:
            walk.extend(_LAST_CLIMB)
            self._climb()

    def go(self, spot: Spot) -> None:
        self.moves.append(spot.steps)
        spot.steps, self.here = (), spot
        if spot.improves(self.best):
            self.best, self.kept = spot, len(self.moves)

    def _climb(self, stiffness: float = STIFFNESS, fully: bool = True) -> None:
        """Edit while that helps. While the net lacks fitness, that gets dearer at each top."""
        walk = self._walk
        while True:
            better = walk.edited(walk.sieve, self.here, stiffness)
            if fully and not better:
                better = walk.edited(walk.sieve, self.here, stiffness, fully)
            if better:
                self.go(better)
            elif self.here.rating.lack and stiffness < _RIGID and not walk.spent:
                # A constraint is kept or broken, so no price in between finds anything new.
                stiffness *= 1000 if walk.engine.broken(self.here.net) else 10
            else:
                return


def kept(engine: Engine, state: State, moves: Sequence[Candidate]) -> State:
    """The state after the moves, or after the most of them that leave it meeting every demand."""
    states = [state]
    for move in moves:
        states.append(_after(engine, states[-1], move))
    return next(filter(engine.offer, reversed(states)), states[-1])


def _after(engine: Engine, state: State, move: Candidate) -> State:
    return engine.record(engine.advance(state, move, engine.exact(move[-1].net)))
