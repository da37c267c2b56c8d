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

_NOTICEABLE = 0.001
"""A round that saves less than this share of the bits counts as one without a gain."""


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
    """No round begins after this much."""
    otherwise: Search = attrs.Factory(lambda: Refine(DirectlyFollows()))
    """The search by rules, for what outlines cannot do: see docs/search.md."""

    def search(self, engine: Engine, state: State) -> State:
        usable = Substitute in map(type, engine.rules(Role.INSERT)) and engine.log.activities
        if state.net.activities or not usable:
            return engine.delegate(self.otherwise, state)
        selection = engine.selection
        prices = selection.prices if isinstance(selection, FewestBits) else Prices()
        try:
            found = _built(engine, state, self._outline(engine, state, prices))
        except LimitError:
            return engine.delegate(self.otherwise, state)
        if engine.offer(found) and type(selection) is FewestBits and not engine.has_plugins:
            return found
        return max(engine.delegate(self.otherwise, state), found, key=engine.rank)

    def _outline(self, engine: Engine, state: State, prices: Prices) -> Flow:
        # This loads the kernels: once here, and not in each worker.
        from strategies.search.outlining.jobs import Fit, Rebuild, Start

        end = engine.work + self.work
        terms = {
            "prices": prices,
            "duplicates": engine.duplicates,
            "min_fitness": engine.min_fitness,
        }
        orders = dict.fromkeys(self._orders(engine, state))
        found = engine.compute([Start(order, work=self.work / 2, **terms) for order in orders])  # type: ignore[arg-type]
        best = min(found, key=lambda coded: coded.bits)
        moves, idle = 1 + int(self.moves * len(engine.log.activities)), 0
        while idle < self.patience and engine.spend(0):
            if engine.work >= end:
                engine.out_of_work()
                break
            job = Rebuild(best.outline, moves, work=(end - engine.work) / self.width, **terms)  # type: ignore[arg-type]
            other = min(engine.compute([job] * self.width), key=lambda coded: coded.bits)
            idle = 0 if other.bits < best.bits * (1 - _NOTICEABLE) else idle + 1
            best = other
        fit = Fit(best.outline, work=self.work, **terms)  # type: ignore[arg-type]
        return fit(engine).outline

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
