"""Growing an outline and improving it, for as long as that saves bits."""

from collections.abc import Iterable, Sequence
from itertools import islice
from math import inf
from random import Random

from rulekit.nets.routing import bits
from rulekit.outlines.cases import Cases
from rulekit.outlines.coder import Coded
from rulekit.outlines.edits import without
from rulekit.outlines.outline import Flow
from strategies.search.outlining.judge import Judge
from strategies.search.outlining.mending import (
    reordered,
    with_enough_steps,
    with_steps,
    without_steps,
)
from strategies.search.outlining.picking import Picker
from strategies.search.outlining.placing import Placing
from strategies.search.outlining.untangling import untangled

_FINALISTS = 2
"""The places for an activity that go on from the sample to all cases."""
_MARGIN = 60.0
"""Tuning its steps seldom saves an outline more bits than this."""
_NEAR = 0.01
"""The share of the bits by which a sample may misjudge an outline."""
_GAIN = 0.01
"""Fewer bits than this may be an error of rounding."""
_REORDERINGS = 4
"""The changes of order that are tried after an insertion. A mending tries twice as many."""
_RARE = 8
"""A step that more cases take is only ever dropped by tuning."""
_DOUBT = 5.0
"""The bits by which a sample may misjudge the dropping of one step."""
_ASTRAY = 0.08
"""An activity may get a further leaf if this share of its events is unexplained."""
_LEAVES = 4
"""The most leaves that one activity gets at a time."""
_AT_ONCE = 0.6
"""The share of the deviations to mend before a new look: a step often mends more than was seen."""


class Climb:
    """The moves of one job. Once the budget is spent, each returns what it has."""

    def __init__(self, judge: Judge, random: Random, duplicates: bool) -> None:
        self._judge, self._duplicates = judge, duplicates
        self._picker = Picker(judge.cases, random)
        self.code, self.settle = judge.code, judge.settle
        self._placed: dict[tuple[int, bytes, bool], Coded] = {}

    def grow(self, outline: Flow, order: Iterable[int]) -> Coded:
        """Insert the activities. Without a budget, each takes the first place that is proposed."""
        for activity in order:
            if self._judge.spent:
                traced = self._judge.trace(outline, self._judge.sample(1 << activity))
                outline = next(Placing(traced, activity).outlines())
            else:
                outline = self._repeat(self._insert(outline, activity), activity).outline
        return self.code(outline)

    def improve(self, coded: Coded, order: Sequence[int]) -> Coded:
        """Give each activity a second look, now that all the others are there."""
        coded = self.mend(self._polish(self.mend(coded), order))
        if self._duplicates:
            for activity in order:
                coded = self._split(coded, activity)
            coded = self.mend(coded)
        return self.prune(coded)

    def worst_first(self, outline: Flow) -> list[int]:
        """The activities by the weight of their unexplained events."""
        astray = self._judge.trace(outline).astray
        return sorted(bits(outline.activities), key=lambda a: -astray[a])

    def mend(self, coded: Coded, until: float = inf) -> Coded:
        """Make the repairs that pay, or as many as it takes to reach a fitness."""
        judge = self._judge
        while coded.fitness < until and not judge.spent:
            traced = judge.trace(coded.outline)
            repairs = [*with_steps(traced), *islice(reordered(traced), 2 * _REORDERINGS)]
            repairs += islice(untangled(traced), _REORDERINGS)
            tried = (judge.settle(new) for new in dict.fromkeys(repairs) if not judge.spent)
            if (other := next((c for c in tried if _beats(c, coded)), None)) is None:
                break
            coded = other
        return coded

    def force(self, coded: Coded, fitness: float) -> Coded:
        """Add steps, whatever they cost, until the outline has a fitness or none helps."""
        while coded.fitness < fitness:
            excess = coded.deviations * (fitness - coded.fitness) / (1 - coded.fitness)
            wider = with_enough_steps(self._judge.trace(coded.outline), excess * _AT_ONCE)
            if wider == coded.outline:
                break
            coded = self.code(wider)
        return coded

    def prune(self, coded: Coded) -> Coded:
        """Drop the steps whose cases can do without them."""
        judge = self._judge
        while not judge.spent:
            for activities, new in without_steps(judge.trace(coded.outline), _RARE):
                own = self.code(coded.outline, sample := judge.sample(activities))
                promising = not judge.spent and self.code(new, sample, own).bits < own.bits + _DOUBT
                if promising and _beats(other := self.code(new), coded):
                    coded = other
                    break
            else:
                break
        return coded

    def rebuild(self, coded: Coded) -> Coded:
        """Take out some neighbours, and insert them again."""
        if self._judge.spent:
            return coded
        group, thread = self._picker.pick(coded.outline)
        rest = self._without(coded.outline, group)
        if thread:
            rest = self._insert(rest, group[0], beside=True).outline
        other = self.grow(rest, group[thread:])
        if (
            other.outline != coded.outline
            and other.bits < coded.bits * (1 + 2 * _NEAR) + 3 * _MARGIN
        ):
            other = self._polish(other, group[:-1])
            if other.outline != coded.outline and other.bits < coded.bits + _MARGIN:
                other = self.mend(other)
        return other if _beats(other, coded) else coded

    def _polish(self, coded: Coded, activities: Iterable[int]) -> Coded:
        for activity in activities:
            if self._judge.spent:
                break
            other = self._insert(self._without(coded.outline, [activity]), activity, coded)
            coded = other if _beats(other, coded) else coded
        return coded

    def _without(self, outline: Flow, activities: list[int]) -> Flow:
        """The rest, tuned: many steps that bridge the gap are ones that no case takes."""
        return self._judge.settle(without(outline, sum([1 << a for a in activities]))).outline

    def _repeat(self, coded: Coded, activity: int) -> Coded:
        """Give an activity further leaves for its unexplained events, while that pays."""
        sample = self._judge.sample(1 << activity)
        for _ in range(self._duplicates * (_LEAVES - 1)):
            astray = self._judge.trace(coded.outline, sample).astray[activity]
            if astray <= _ASTRAY * sample.frequency[activity] or self._judge.spent:
                break
            if not _beats(other := self._insert(coded.outline, activity, coded), coded):
                break
            coded = other
        return coded

    def _split(self, coded: Coded, activity: int) -> Coded:
        """Give an activity a leaf for one of its surroundings, and then more for the others."""
        if self._judge.spent:
            return coded
        traced = self._judge.trace(self._without(coded.outline, [activity]))
        for first in dict.fromkeys(Placing(traced, activity).partly()):
            other = self._repeat(self.code(first), activity)
            coded = other if _beats(other, coded) else coded
        return coded

    def _insert(
        self, outline: Flow, activity: int, rival: Coded | None = None, beside: bool = False
    ) -> Coded:
        """The best outline with one more leaf for the activity, or the rival if none comes near."""
        if known := self._placed.get((activity, outline.code, beside)):
            return known
        judge = self._judge
        sample, ranked = judge.sample(1 << activity), []
        lead = rival and self.code(rival.outline, sample)
        placing = Placing(judge.trace(outline, sample), activity)
        for new in dict.fromkeys((beside and list(placing.beside())) or placing.outlines()):
            if not rival or new != rival.outline:
                ranked.append(self.code(new, sample, lead))
                lead = ranked[-1] if not lead or ranked[-1].bits < lead.bits else lead
        assert lead
        ranked.sort(key=lambda coded: coded.bits)
        near = lead.bits * (1 + _NEAR) + _MARGIN
        finalists = [c.outline for c in ranked[:_FINALISTS] if c.bits <= near]
        if rival and not finalists:
            return rival
        best = min(map(judge.settle, finalists), key=lambda coded: coded.bits)
        if best.outline.size > 1 and not beside and (not rival or best.bits < rival.bits + _MARGIN):
            best = self._reorder(best, sample)
        self._placed[activity, outline.code, beside] = best
        return best

    def _reorder(self, coded: Coded, sample: Cases) -> Coded:
        judge = self._judge
        while True:
            own = self.code(coded.outline, sample)
            proposed = islice(reordered(judge.trace(coded.outline, sample)), _REORDERINGS)
            better = next((n for n in proposed if self.code(n, sample, own).bits < own.bits), None)
            if better is None or not _beats(settled := judge.settle(better), coded):
                return coded
            coded = settled


def _beats(coded: Coded, rival: Coded) -> bool:
    return coded.bits < rival.bits - _GAIN
