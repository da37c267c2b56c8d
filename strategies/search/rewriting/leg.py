"""One core's part of a round: a climb, some detours, and a last climb."""

from collections.abc import Sequence
from math import log
from random import Random

import attrs

from rulekit import LimitError
from strategies.ordering import Explicit
from strategies.ordering.frequency import shuffled
from strategies.search.protocols import Engine
from strategies.search.rewriting.groups import deviating, neighbours
from strategies.search.rewriting.trials import STIFFNESS, Spot
from strategies.search.rewriting.walk import Walk
from strategies.search.state import Candidate, State

_GROUPS = (1, 1, 1, 2, 2, 3, 4, 6)
"""How many activities a detour takes out."""
_SHAKES, _EDITS = 0.5, (1, 2, 3)
"""Of the detours that do not aim, this share makes so many edits at random instead."""
_HEAT = 2
"""A detour that loses so many deviations' worth is kept about one time in three."""
_LAST_CLIMB = 0.2
"""The share of the work that comes on top for the climb after the detours."""
_RIGID = 1e6
"""The price of lacking fitness for a net that has enough, and the highest for one that has not."""


@attrs.frozen
class Leg:
    """Implements `Search`, by adding what the net lacks first."""

    work: float
    detours: int
    reach: int = 1
    """The detours take out this many times as many activities. With 0 each takes out one, and
    the climb before them asks every rule."""

    def search(self, engine: Engine, state: State) -> State:
        random = Random(engine.seed)
        walk = Walk(engine, random, self.work)
        if missing := engine.missing(state, Explicit(shuffled(engine.log, random))):
            if not (grown := walk.grown(state.net, missing)):
                raise LimitError("The spec's rules could not add every activity.")
            # The rules' gains are counted from the first complete net on.
            state = _after(engine, state, grown.steps)
            state = attrs.evolve(state, gains={}, order=tuple(missing))
        if (first := walk.trials.spot(state.net)) is None:
            return state
        trail = Trail(first)
        try:
            trail.climb(walk, fully=not self.reach or bool(missing) or not first.fit)
            top = trail.here
            for number in range(self.detours):
                if walk.spent:
                    break
                found = self._detour(engine, walk, random, trail.here, aimed=number % 2 == 0)
                luck = -_HEAT * walk.trials.unit * log(1 - random.random())
                if found and not walk.trials.alike(found, trail.here):
                    trail.consider(found, luck)
            if trail.here is not top:
                walk.extend(_LAST_CLIMB * self.work)
                trail.climb(walk, fully=True)
        finally:  # also when the time is up
            state = _kept(engine, state, trail.moves[: trail.kept])
        return state

    def _detour(
        self, engine: Engine, walk: Walk, random: Random, here: Spot, aimed: bool
    ) -> Spot | None:
        if not aimed and random.random() < _SHAKES:
            return walk.shaken(here, random.choice(_EDITS))
        odds = deviating(here.net, walk.trials.seen) if aimed else {}
        size = self.reach * random.choice(_GROUPS) if self.reach else 1
        group = neighbours(engine.log, random, size, odds)
        order = [a for a in engine.order(Explicit(group)) if a in group]
        again = engine.duplicates and random.random() < 0.5
        return walk.detour(here, order[:1] if again else order, again)


class Trail:
    """The moves that were made, and how many of them lead to the best net."""

    def __init__(self, first: Spot) -> None:
        self.here = self._best = self._first = first
        self.moves: list[Candidate] = []
        self.kept = 0

    def go(self, spot: Spot) -> None:
        self.moves.append(spot.steps)
        spot.steps, self.here = (), spot
        if spot.improves(self._best, self._first):
            self._best, self.kept = spot, len(self.moves)

    def consider(self, spot: Spot, luck: float) -> None:
        """Go there unless it stands worse by more than the luck, or has ceased to be fit."""
        if (spot.fit, spot.standing() + luck) > (self.here.fit, self.here.standing()):
            self.go(spot)

    def climb(self, walk: Walk, fully: bool) -> None:
        """Edit while that helps. While the net lacks fitness, that gets dearer at each top."""
        stiffness = STIFFNESS
        while True:
            better = walk.edited(self.here, _RIGID if self.here.fit else stiffness, fully)
            if better and better.fit >= self.here.fit:
                self.go(better)
            elif self.here.reading.lack and stiffness < _RIGID and not walk.spent:
                stiffness *= 10
            else:
                return


def _kept(engine: Engine, state: State, moves: Sequence[Candidate]) -> State:
    """The state after the moves, or after the most of them that leave it meeting every demand."""
    states = [state]
    for move in moves:
        states.append(_after(engine, states[-1], move))
    return next(filter(engine.offer, reversed(states)), states[-1])


def _after(engine: Engine, state: State, move: Candidate) -> State:
    return engine.record(engine.advance(state, move, engine.exact(move[-1].net)))
