"""Simulated annealing over complete nets, for ranks that no evidence points to, such as F1.

At a temperature of 0.0005, an edit that loses that much rank is kept about one time in three. So a
net can drop one way, lack fitness for a while, and then gain another way that costs less precision.
"""

from math import log
from random import Random

from rulekit import Net, Role
from rulekit.conformance import Score
from rulekit.work import MOVING
from strategies.search.annealing.moves import Moves, Proposer
from strategies.search.protocols import Engine
from strategies.search.state import Candidate, State

_PATIENCE = 200
"""After this many moves without a better net, it returns to the best."""
_WORTH_RECORDING = 0.002
"""A smaller change gets no iteration of its own, so that a report shows the steps that matter."""
_STIFFNESS, _SOFTEST, _STIFFEST = 3.0, 0.5, 100
"""The price of lacking fitness at first, and its range. At the least it is what fitness is worth
in F1, and at the most no gain in precision outweighs it."""
_STIFFEN, _SOFTEN = 1.01, 0.995
"""Its change with each move. It rises twice as fast as it falls, so two nets in three are fit."""
_ASSUMING = 0.7
"""Support takes long to measure, so this share of the moves assume that it stays as it is."""


class Annealing:
    """A net that moves, and the best that it has been."""

    def __init__(self, engine: Engine, state: State) -> None:
        self._engine, self._random = engine, Random(engine.seed)
        self._moves = Moves(engine, self._random)
        self.can_move = bool(self._moves.all)
        self._stale = 0
        self._stiffness = _STIFFNESS
        """What a lack of fitness costs. It rises while the net lacks some, and else falls."""
        self.best, self._best_rank = state, engine.rank(state)
        engine.offer(state)
        self._arrive(state)

    def step(self, temperature: float) -> None:
        """Make one move, and keep its best candidate unless that loses too much."""
        engine, proposer = self._engine, min(self._moves.all, key=Proposer.turn)
        begun, before = engine.work, self._standing()
        luck = log(1 - self._random.random())
        self._try(proposer, before + proposer.boldness * temperature * luck)
        proposer.spent += engine.work - begun + MOVING
        proposer.gains += self._standing() > before
        short = self._state.score.fitness < engine.min_fitness
        stiffness = self._stiffness * (_STIFFEN if short else _SOFTEN)
        self._stiffness = min(max(stiffness, _SOFTEST), _STIFFEST)
        self._stale += 1
        if self._stale > _PATIENCE and self._best_rank[0]:
            self._stale = 0
            self._arrive(self.best)

    def _merit(self, score: Score, net: Net) -> float:
        lacking = max(0.0, self._engine.min_fitness - score.fitness)
        return self._engine.value(score, net) - self._stiffness * lacking

    def _standing(self) -> float:
        return self._merit(self._state.score, self._state.net) - self._penalty

    def _try(self, proposer: Proposer, bar: float) -> None:
        engine, state = self._engine, self._state
        # A rough score errs much as that of the current net does.
        error = self._merit(self._rough, state.net) - self._merit(state.score, state.net)
        assumed = self._penalty if self._random.random() < _ASSUMING else 0.0
        if not (chosen := self._choose(proposer, bar + error + assumed)):
            return
        net = chosen[-1].net
        score = engine.score(net, lambda score: self._merit(score, net) > bar)
        if score is None or self._merit(score, net) <= bar:
            return
        if self._merit(score, net) - engine.penalty(score, engine.shortfall(net)) > bar:
            self._arrive(engine.advance(state, chosen + engine.settle(net, Role.REDUCE), score))

    def _choose(self, proposer: Proposer, bar: float) -> Candidate:
        """The move's best candidate by its rough score, if that is above the bar."""
        chosen: Candidate = ()
        net = self._state.net

        def wanted(score: Score) -> bool:
            return self._merit(score, net) > bar

        for candidate in proposer.candidates(self._state.net):
            net = candidate[-1].net
            score = self._engine.score(net, wanted, rough=True, by=candidate)
            if score and wanted(score) and not self._is_idle(score, net):
                chosen, bar = candidate, self._merit(score, net)
        return chosen

    def _is_idle(self, score: Score, net: Net) -> bool:
        """Whether a candidate with this rough score would change nothing that counts."""
        here, merit = self._state.net, self._engine.merit
        same = score == self._rough and len(net.wiring) >= len(here.wiring)
        return same and merit(score, net) <= merit(self._rough, here)

    def _arrive(self, state: State) -> None:
        engine = self._engine
        shortfall = engine.shortfall(state.net)
        self._penalty, self._moves.weak = engine.penalty(state.score, shortfall), list(shortfall)
        self._rough = engine.score(state.net, rough=True) or state.score
        if (rank := engine.rank(state)) > self._best_rank:
            last = state.iterations[-1] if state.iterations else None
            merit = engine.merit(state.score, state.net)
            if not last or abs(merit - engine.merit(last.score, last.net)) > _WORTH_RECORDING:
                state = engine.record(state)
            self.best, self._best_rank, self._stale = state, rank, 0
            engine.offer(state)
        self._state = state
