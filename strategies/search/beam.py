"""With a width of 2, both the best net for a and b and the second best get to try c."""

import attrs

from rulekit import LimitError
from strategies.ordering import Ordering
from strategies.parameters import listed, number, switch
from strategies.search.protocols import Builder
from strategies.search.state import State

_OVERRUN = 2
"""Each activity takes some work however small its share. This far over budget, a search is lost."""
_NEXT_TO_NONE = 1e-9
"""The work for an activity once the budget is spent: too little for any candidate."""


@attrs.frozen
class Beam:
    """Add one activity at a time to each of the best few nets."""

    width: int = number(3, 1, whole=True)
    ordering: Ordering | None = None
    slide: bool = switch(False)
    """Lower the fitness threshold gradually from 1, so that late activities have some slack."""
    work: float | None = number(None)
    """Shared out among the activities; each stops trying candidates when its part is spent.
    Where the bare minimum takes twice as much, the search gives up."""
    without: tuple[str, ...] = listed(str)
    """The names of rules not to insert with."""
    prune: bool = switch(True)
    """False looks at the whole net, whatever the spec's pruning."""

    def search(self, engine: Builder, state: State) -> State:
        missing, beam, begun = engine.missing(state, self.ordering), [state], engine.work
        for done, activity in enumerate(missing):
            if self.work is not None and engine.work - begun > _OVERRUN * self.work:
                raise LimitError("Adding one activity at a time takes more work than allowed.")
            left = len(missing) - done
            slack = (left - 1) / len(missing) if self.slide else 0.0
            threshold = engine.min_fitness + slack * (1 - engine.min_fitness)
            unspent = self.work and max(self.work + begun - engine.work, _NEXT_TO_NONE)
            work = unspent and unspent / left / len(beam)
            children = [
                child
                for parent in beam
                for child in engine.insert(
                    parent,
                    activity,
                    keep=self.width,
                    min_fitness=threshold,
                    work=work,
                    without=self.without,
                    prune=self.prune,
                )
            ]
            if len(beam) > 1:
                children.sort(key=engine.rank, reverse=True)
            beam = distinct(children)[: self.width]
        return beam[0]


def distinct(states: list[State]) -> list[State]:
    """The first state with each score. Nets with the same score mostly have the same language."""
    first: dict[object, State] = {}
    for state in states:
        first.setdefault(state.score, state)
    return list(first.values())
