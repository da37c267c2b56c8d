"""Which jobs a search over outlines runs, and when it ends."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from rulekit import work as costs
from rulekit.outlines.coder import Coded
from rulekit.outlines.groups import Group, divide
from rulekit.outlines.outline import Flow
from rulekit.outlines.parts import assembled, part_cases
from strategies.search.outlining import jobs
from strategies.search.outlining.jobs import Terms
from strategies.search.protocols import Runner

_DIVIDED = 30
"""A log with more activities is divided."""
_WHOLE = 75
"""A divided log with more is not also grown as a whole: an early mistake would bury the rest.

A log with twice as many that cannot be divided has no structure to find, and gets a sketch."""
_STEPS = 2.75
"""The transitions of a sketch for each activity, which stay under 3 once none is stranded.

Bits alone would buy twice as many."""
_RARE = (0, 1, 2, 4, 8, 16)
"""The weights up to which the sketches cut a step."""
_GROUPS = (12, 20)
"""The most members of a group, in each of two divisions. They seldom err alike."""
_FROM_GRAPH = "outline of the directly-follows graph"
_NOTICEABLE = 0.001
"""A round that saves less than this share of the bits counts as one without a gain."""


class Draft(NamedTuple):
    coded: Coded
    origin: str
    order: tuple[str, ...] = ()
    """In which it was grown, if it was."""


class Plan:
    """One search, with a budget of work that grows with the log's activities."""

    def __init__(self, engine: Runner, terms: Terms, work: float) -> None:
        self._engine, self._terms = engine, terms
        self._size = len(engine.log.activities)
        self._work = work * max(1, self._size / _WHOLE)
        self._end = engine.work + self._work
        self._sketched, self._left = False, 0.0

    def begin(self, orders: Sequence[Sequence[str]]) -> Draft:
        """The best outline that is grown in an order, joined from parts, or read off the graph."""
        terms, joined = self._terms, self._joined() if self._size > _DIVIDED else []
        if not joined and self._size > 2 * _WHOLE:
            self._sketched = True
            most = int(_STEPS * self._size)
            found = self._engine.compute([partial(jobs.sketch, terms, r, most) for r in _RARE])
            best = min(found, key=lambda coded: (coded.fitness < terms.min_fitness, coded.bits))
            return Draft(best, _FROM_GRAPH)
        share = (self._work if self._size <= _WHOLE else self._end - self._engine.work) / 2
        starts = [partial(jobs.join, terms, share, outline) for outline in joined]
        kinds = [("outline joined from the log's parts", tuple[str, ...]())] * len(joined)
        number = {activity: i for i, activity in enumerate(self._engine.log.activities)}
        for order in (
            dict.fromkeys(map(tuple, orders)) if not joined or self._size <= _WHOLE else ()
        ):
            starts.append(partial(jobs.start, terms, share, tuple([number[a] for a in order])))
            kinds.append(("outline grown one activity at a time", order))
        if self._size > _DIVIDED and not joined:
            starts.append(partial(jobs.graph, terms, share))
            kinds.append((_FROM_GRAPH, ()))
        drafts = zip(self._engine.compute(starts), kinds, strict=True)
        self._left = self._end - self._engine.work
        return min((Draft(coded, *kind) for coded, kind in drafts), key=lambda d: d.coded.bits)

    def refine(self, draft: Draft, width: int, moves: float, patience: int) -> Draft:
        """Go on from an outline in rounds, until so many in a row gain nothing."""
        engine, best, idle, count = self._engine, draft.coded, 0, 1 + int(moves * self._size)
        end = engine.work + self._left
        while idle < patience and not self._sketched and engine.spend(0):
            if (left := end - engine.work) <= 0:
                engine.out_of_work()
                break
            job = partial(jobs.rebuild, self._terms, left / width, best.outline, count)
            other = min(engine.compute([job] * width), key=lambda coded: coded.bits)
            best, idle = other, 0 if other.bits < best.bits * (1 - _NOTICEABLE) else idle + 1
        return Draft(best, f"{draft.origin}, then rebuilt in parts", draft.order)

    def finish(self, best: Coded) -> Flow:
        return jobs.fit(self._terms, self._work, best.outline, self._engine).outline

    def grounded(self, outline: Flow, stranded: Iterable[int]) -> Flow:
        return jobs.ground(self._terms, outline, stranded, self._engine).outline

    def _joined(self) -> list[Flow]:
        """For each division that leaves little undivided, its groups' outlines put together."""
        log, terms = self._engine.log, self._terms
        cases = terms.cases(log, whole=True)
        counts = cases.weights * log.cases / cases.frequency[-1]
        self._engine.spend(costs.DIVIDING * len(cases.events) * len(_GROUPS))
        divisions = [divide(cases, counts, most) for most in _GROUPS if self._engine.spend(0)]
        divisions = [d for d in divisions if _grouped(d) >= self._size / 2]
        parts = [
            partial(jobs.part, terms, self._work * len(group.members) / self._size / 2, own)
            for groups in divisions
            for group in groups
            for own in [part_cases(cases, groups, group)]
        ]
        found = iter(self._engine.compute(parts))
        if not self._engine.spend(0):  # Parts that were cut short are worse than the graph.
            return []
        outlines = [assembled(d, [next(found).outline for _ in d], self._size) for d in divisions]
        return list(dict.fromkeys(outlines))


def _grouped(division: Sequence[Group]) -> int:
    """By how many parts the groups make the whole smaller."""
    return division[-1].activities.bit_count() - len(division[-1].members)
