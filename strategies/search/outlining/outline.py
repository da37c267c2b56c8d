from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING

import attrs

from rulekit import LimitError, Role
from rulekit.catalogue.substitution import Substitute, substitute
from rulekit.conformance.prices import Prices
from rulekit.outlines.nets import substitutions
from strategies.ordering import BreadthFirst, Frequency
from strategies.parameters import number
from strategies.search.annealing.refine import Refine
from strategies.search.directly_follows import DirectlyFollows
from strategies.search.protocols import Engine, Search
from strategies.search.state import Application, State
from strategies.selection import FewestBits

if TYPE_CHECKING:
    from rulekit.outlines.outline import Flow


@attrs.frozen
class Outline:
    """Find the flows and forks that take the fewest bits, and build their net by substitution."""

    starts: int = number(2, 1, whole=True)
    """How many outlines are grown from nothing, each in an order of its own."""
    width: int = number(2, 1, whole=True)
    """How many searches go on from the best outline in each round."""
    moves: float = number(0.25)
    """The groups that each of them rebuilds, for each activity."""
    patience: int = number(1, 0, whole=True)
    """The search ends after this many rounds in a row without a gain."""
    work: float = number(10.0)
    """The budget, which grows in step with the activities beyond 75."""
    otherwise: Search = attrs.Factory(lambda: Refine(DirectlyFollows()))
    """The search by rules, for what outlines cannot do: see docs/search.md."""

    def search(self, engine: Engine, state: State) -> State:
        usable = Substitute in map(type, engine.rules(Role.INSERT)) and engine.log.activities
        if state.net.activities or not usable:
            return engine.delegate(self.otherwise, state)
        selection = engine.selection
        prices = selection.prices if isinstance(selection, FewestBits) else Prices()
        try:
            found = self._found(engine, state, prices)
        except LimitError:
            return engine.delegate(self.otherwise, state)
        if engine.offer(found) and type(selection) is FewestBits and not engine.has_plugins:
            return found
        return max(engine.delegate(self.otherwise, state), found, key=engine.rank)

    def _found(self, engine: Engine, state: State, prices: Prices) -> State:
        # This loads the kernels: once here, and not in each worker.
        from strategies.search.outlining.jobs import Terms
        from strategies.search.outlining.plan import Plan

        plan = Plan(engine, Terms(prices, engine.min_fitness, engine.duplicates), self.work)
        best = plan.begin(list(dict.fromkeys(self._orders(engine, state))))
        outline = plan.finish(plan.refine(best, self.width, self.moves, self.patience))
        found = _built(engine, state, outline)
        lacking = engine.shortfall(found.net)
        if stranded := [i for i, a in enumerate(engine.log.activities) if lacking.get(a) == 1]:
            return _built(engine, state, plan.grounded(outline, stranded))
        return found

    def _orders(self, engine: Engine, state: State) -> list[tuple[int, ...]]:
        """By frequency, then from the start of the process, then by frequency with some chance."""
        log, random = engine.log, Random(engine.seed)
        orders = [engine.missing(state, o) for o in (Frequency(), BreadthFirst(from_start=True))]
        while len(orders) < self.starts:
            orders.append(sorted(orders[0], key=lambda a: -log.frequency[a] * random.random()))
        number = {activity: i for i, activity in enumerate(log.activities)}
        return [tuple([number[a] for a in order]) for order in orders[: self.starts]]


def _built(engine: Engine, state: State, outline: Flow) -> State:
    steps = substitutions(outline, engine.log.activities, state.net)
    candidate = tuple(Application(substitute, match, net) for match, net in steps)
    candidate += engine.settle(candidate[-1].net, Role.REDUCE)
    return engine.record(engine.advance(state, candidate, engine.exact(candidate[-1].net)))
