import attrs

from strategies.parameters import number
from strategies.search.annealing.annealing import Annealing
from strategies.search.greedy import Greedy
from strategies.search.protocols import Engine, Search
from strategies.search.state import State

_COOLING = 5
"""The temperature falls by this factor: to cold, yet open to an edit that costs little."""
_FEWEST = 6
"""A log counts as this many activities at least, since even the smallest needs some moves."""
_POLISHING = 10
"""A perfect score divides the moves by this: only a few silent transitions are left to win."""


@attrs.frozen
class Refine:
    """Edit the net and insert its activities again, now and then accepting a worse one."""

    start: Search = attrs.Factory(Greedy)
    """What completes the net first, if it lacks activities."""
    work: float = number(1.0)
    moves: float = number(20)
    """The most moves to make for each pair of activities, so that a small log is done early."""
    temperature: float = number(0.0005)
    """The typical loss that an edit may bring at first. It falls to a fifth."""

    def search(self, engine: Engine, state: State) -> State:
        if engine.missing(state):
            state = engine.delegate(self.start, state)
        annealing, begun = Annealing(engine, state), engine.work
        pairs = max(len(engine.log.activities), _FEWEST) ** 2
        moves = int(self.moves * pairs) if annealing.can_move else 0
        for made in range(moves):
            if annealing.best.score.end_f1 == 1 and made > moves / _POLISHING:
                break
            if (spent := engine.work - begun) >= self.work:
                engine.out_of_work()
                break
            annealing.step(self.temperature / _COOLING ** max(spent / self.work, made / moves))
        return engine.record(annealing.best)
