"""Outlines as the starts of a search: the best that is grown, and then that one rebuilt."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import TYPE_CHECKING, NamedTuple

import attrs

from rulekit import Net, Role
from rulekit.conformance.prices import Prices
from rulekit.outlines.nets import to_net
from strategies.ordering import BreadthFirst, Explicit, Frequency, Ordering
from strategies.ordering.frequency import shuffled
from strategies.search.protocols import Engine
from strategies.search.state import State

if TYPE_CHECKING:
    from rulekit.outlines.outline import Flow
    from strategies.search.outlining.plan import Draft, Plan


class Sketcher(NamedTuple):
    """The fields are those of `strategies.Outline`."""

    starts: int = 2
    width: int = 2
    moves: float = 0.25
    patience: int = 0
    work: float = 10.0

    def sketches(self, engine: Engine) -> Iterator[State]:
        """One net or two. The second is only worked out when it is asked for."""
        # This loads the kernels: once here, and not in each worker.
        from strategies.search.outlining.jobs import Terms
        from strategies.search.outlining.plan import Plan

        prices = getattr(engine.selection, "prices", Prices())
        terms, random = Terms(prices, engine.min_fitness, engine.duplicates), Random(engine.seed)
        wishes: list[Ordering] = [Frequency(), BreadthFirst(from_start=True)]
        wishes += [Explicit(shuffled(engine.log, random)) for _ in range(2, self.starts)]
        plan = Plan(engine, terms, self.work)
        draft = plan.begin([engine.order(wish) for wish in wishes[: self.starts]])
        yield _built(engine, plan, draft)
        rebuilt = plan.refine(draft, self.width, self.moves, self.patience)
        if rebuilt.coded.outline != draft.coded.outline:
            yield _built(engine, plan, rebuilt)


def _built(engine: Engine, plan: Plan, draft: Draft) -> State:
    activities, outline = engine.log.activities, plan.finish(draft.coded)
    net = _reduced(engine, outline)
    lacking = engine.shortfall(net)
    if stranded := [i for i, a in enumerate(activities) if lacking.get(a) == 1]:
        net = _reduced(engine, plan.grounded(outline, stranded))
    return attrs.evolve(engine.begin(net, draft.origin), order=draft.order)


def _reduced(engine: Engine, outline: Flow) -> Net:
    net = to_net(outline, engine.log.activities)
    steps = engine.settle(net, Role.REDUCE)
    return steps[-1].net if steps else net
