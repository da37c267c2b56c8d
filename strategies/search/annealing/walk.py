"""Simulated annealing over complete nets."""

from math import log
from random import Random

from rulekit import Net, Role
from rulekit.conformance import Score
from strategies.search.annealing.moves import Move, Moves
from strategies.search.protocols import Engine
from strategies.search.state import Candidate, State

_PATIENCE = 200
"""After this many moves without a better net, the walk returns to the best."""
_WORTH_RECORDING = 0.002


class Walk:
    def __init__(self, engine: Engine, state: State) -> None:
        self._engine, self._random = engine, Random(engine.seed)
        self._moves = Moves(engine, self._random)
        self.can_move = bool(self._moves.all)
        self._stale = 0
        self._stiffness = 3.0
        """What a lack of fitness costs. It rises while the net lacks some, and else falls."""
        self.best, self._best_rank = state, engine.rank(state)
        engine.offer(state)
        self._arrive(state)

    def step(self, temperature: float) -> None:
        """Make one move, and keep its best candidate unless that loses too much."""
        engine, move = self._engine, min(self._moves.all, key=Move.turn)
        begun, before = engine.work, self._standing()
        self._try(move, before + move.boldness * temperature * log(1 - self._random.random()))
        move.spent += engine.work - begun + 1e-4
        move.gains += self._standing() > before
        short = self._state.score.fitness < engine.min_fitness
        self._stiffness = min(max(self._stiffness * (1.01 if short else 0.995), 0.5), 100)
        self._stale += 1
        if self._stale > _PATIENCE and self._best_rank[0]:
            self._stale = 0
            self._arrive(self.best)

    def _merit(self, score: Score, net: Net) -> float:
        lacking = max(0.0, self._engine.min_fitness - score.fitness)
        return self._engine.value(score, net) - self._stiffness * lacking

    def _standing(self) -> float:
        return self._merit(self._state.score, self._state.net) - self._penalty

    def _try(self, move: Move, bar: float) -> None:
        engine, state = self._engine, self._state
        # A rough score errs much as that of the current net does.
        error = self._merit(self._rough, state.net) - self._merit(state.score, state.net)
        # Support takes long to measure, so most of the time assume that it stays as it is.
        assumed = self._penalty if self._random.random() < 0.7 else 0.0
        if not (chosen := self._choose(move, bar + error + assumed)):
            return
        net = chosen[-1].net
        score = engine.score(net, lambda score: self._merit(score, net) > bar)
        if score is None or self._merit(score, net) <= bar:
            return
        if self._merit(score, net) - engine.penalty(score, engine.shortfall(net)) > bar:
            self._arrive(engine.advance(state, chosen + engine.settle(net, Role.REDUCE), score))

    def _choose(self, move: Move, bar: float) -> Candidate:
        """The move's best candidate by its rough score, if that is above the bar."""
        chosen: Candidate = ()
        current = net = self._state.net

        def wanted(score: Score) -> bool:
            return self._merit(score, net) > bar

        for candidate in move.candidates(current):
            net = candidate[-1].net
            score = self._engine.score(net, wanted, rough=True)
            same = score == self._rough and len(net.wiring) >= len(current.wiring)
            if score and wanted(score) and not same:
                chosen, bar = candidate, self._merit(score, net)
        return chosen

    def _arrive(self, state: State) -> None:
        engine = self._engine
        shortfall = engine.shortfall(state.net)
        self._penalty, self._moves.weak = engine.penalty(state.score, shortfall), list(shortfall)
        self._rough = engine.score(state.net, rough=True) or state.score
        if (rank := engine.rank(state)) > self._best_rank:
            last = state.iterations[-1].score if state.iterations else None
            if not last or abs(engine.value(state.score) - engine.value(last)) > _WORTH_RECORDING:
                state = engine.record(state)
            self.best, self._best_rank, self._stale = state, rank, 0
            engine.offer(state)
        self._state = state
