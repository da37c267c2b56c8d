"""Simulated annealing over complete nets."""

from math import log
from random import Random

import attrs

from rulekit import Net, Role
from rulekit.conformance import Score
from strategies.parameters import number
from strategies.search.greedy import Greedy
from strategies.search.moves import Move, Moves
from strategies.search.protocols import Engine, Search
from strategies.search.state import Candidate, State

_WORTH_RECORDING = 0.001
STATS = {}


@attrs.frozen
class Refine:
    """Edit the net and insert its activities again, now and then accepting a worse one."""

    start: Search = attrs.Factory(Greedy)
    """What completes the net first."""
    work: float = number(1.0)
    """The most to spend; less on a small log."""
    effort: float = number(1e9)
    """The most moves to make, for each pair of activities."""
    temperature: float = number(0.001)
    """The typical loss that is accepted at first. It falls to a thirtieth."""

    def search(self, engine: Engine, state: State) -> State:
        if engine.missing(state):
            state = self.start.search(engine, state)
        walk = _Walk(engine, state)
        begun, moves = engine.work, self.effort * len(engine.log.activities) ** 2
        made = 0
        while walk.moves.all and engine.work - begun < self.work and made < moves:
            if walk.best.score.end_f1 == 1 and made > moves / 10:
                break
            done = max((engine.work - begun) / self.work, made / moves)
            walk.step(self.temperature / 30**done)
            made += 1
        return engine.record(walk.best)


class _Walk:
    def __init__(self, engine: Engine, state: State) -> None:
        self._engine, self._random = engine, Random(engine.seed)
        self.moves = Moves(engine, self._random)
        self._spent = [0.0] * len(self.moves.all)
        self._gained = [0.0] * len(self.moves.all)
        self._stiffness = 3.0
        """What a lack of fitness costs. It rises while the net lacks some, and else falls."""
        self.best, self._best_rank = state, engine.rank(state)
        engine.offer(state)
        self._arrive(state, engine.shortfall(state.net))

    def step(self, temperature: float) -> None:
        engine = self._engine
        index = min(range(len(self._spent)), key=self._turn)
        begun = engine.work
        before = self._merit(self._state.score, self._state.net) - self._lacking
        bar = before + temperature * log(1 - self._random.random())
        ok = self._try(self.moves.all[index], bar)
        gain = self._merit(self._state.score, self._state.net) - self._lacking - before
        self._spent[index] += engine.work - begun + 1e-5
        self._gained[index] += gain > 0
        m = self.moves.all[index]
        s = STATS.setdefault(m.func.__name__ + m.args[0].name, [0, 0, 0, 0, 0])
        s[0] += 1
        s[1] += engine.work - begun
        s[2] += ok
        s[3] += max(gain, 0)
        short = self._state.score.fitness < engine.min_fitness
        self._stiffness = min(max(self._stiffness * (1.01 if short else 0.995), 0.5), 1000)

    def _turn(self, index: int) -> float:
        """Lowest for the move that is next: each gets work by how often it has paid."""
        return self._spent[index] / ((self._gained[index] + 3) / (self._spent[index] + 0.03)) ** 0.5

    def _merit(self, score: Score, net: Net) -> float:
        lacking = max(0.0, self._engine.min_fitness - score.fitness)
        return self._engine.value(score, net) - self._stiffness * lacking

    def _try(self, move: Move, bar: float) -> bool:
        engine, state = self._engine, self._state
        # A rough score errs much as that of the current net does.
        error = self._merit(self._rough, state.net) - self._merit(state.score, state.net)
        chosen: Candidate = ()
        rough_bar = bar + error + (0 if self._random.random() < 0.3 else self._lacking)
        for candidate in move(state.net):
            net = candidate[-1].net
            score = engine.score(net, lambda s: self._merit(s, net) > rough_bar, rough=True)  # noqa: B023
            if score is None or (score == self._rough and len(net.wiring) >= len(state.net.wiring)):
                continue
            if (merit := self._merit(score, net)) > rough_bar:
                chosen, rough_bar = candidate, merit
        if not chosen:
            return False
        net = chosen[-1].net
        score = engine.score(net)
        if score is None or self._merit(score, net) <= bar:
            return False
        shortfall = engine.shortfall(net)
        if self._merit(score, net) - engine.penalty(shortfall) <= bar:
            return False
        chosen += engine.settle(net, Role.REDUCE)
        self._arrive(engine.advance(state, chosen, score), shortfall)
        return True

    def _arrive(self, state: State, shortfall: dict[str, float]) -> None:
        engine = self._engine
        self._lacking = engine.penalty(shortfall)
        self.moves.weak = list(shortfall)
        self._rough = engine.score(state.net, rough=True) or state.score
        if (rank := engine.rank(state)) > self._best_rank:
            last = state.iterations[-1].score if state.iterations else self.best.score
            if abs(engine.value(state.score) - engine.value(last)) > _WORTH_RECORDING:
                state = engine.record(state)
            self.best, self._best_rank = state, rank
            engine.offer(state)
        self._state = state
