"""The description length of weighted cases under an outline."""

import mmap
import threading
from itertools import combinations
from math import inf, log2
from typing import NamedTuple

import numpy as np

from rulekit.conformance.kernels.workspace import Array, Full
from rulekit.conformance.prices import Prices, deviation_bits
from rulekit.errors import LimitError
from rulekit.memo import memoised
from rulekit.nets.routing import bits as members
from rulekit.outlines.cases import Cases
from rulekit.outlines.compose import flow, fork
from rulekit.outlines.kernels import entry
from rulekit.outlines.kernels.count import UNEXPLAINED
from rulekit.outlines.kernels.routing import DEVIATION
from rulekit.outlines.kernels.space import MAX_LABELS, MAX_NODES, MODEL_MOVE, SPACE
from rulekit.outlines.kernels.steps import PASSAGE
from rulekit.outlines.outline import Flow, Fork

_NO_PASSAGES = np.zeros((0, len(PASSAGE)), np.int32)
NEGLECT = 30.0
"""The bits for an activity whose events all lie beside a deviation."""
ENOUGH = 0.25
"""With this share of its events beside no deviation, an activity has a place of its own."""
HIDING = 0.3
"""With a smaller share of its events in their place than is enough, an activity costs up to this
much more for each case, and twice that with none. A rare activity saves next to nothing in its true
place, so it would otherwise be hidden wherever few cases pass."""
_MARGIN = 0.9
"""Of the deviations that a fitness allows, a sample may use this share: the log may have more."""
SURCHARGE = 8.0
"""The bits for each deviation beyond those: about as much again as it costs anyway."""
_TOGETHER = 0.03
"""Branches that meet in a smaller share of their cases are alternatives. A fork of them is priced
as hiding, since it would only serve to break a wide choice into narrow ones."""


class Coded(NamedTuple):
    outline: Flow
    bits: float
    """With what the search adds for neglected activities, and the surcharge on deviations."""
    deviations: float
    fitness: float


class Traced(NamedTuple):
    """The alignments of some cases with an outline."""

    outline: Flow
    cases: Cases
    births: Array
    """For each event, the last one that it had to wait for, or `UNEXPLAINED`."""
    passages: Array
    """Rows of `PASSAGE`."""

    @property
    def astray(self) -> Array:
        """The weight of each activity's unexplained events."""
        weights = self.cases.event_weights * (self.births == UNEXPLAINED)
        return np.bincount(self.cases.events, weights)


class _Memory(threading.local):
    def __init__(self) -> None:
        self.space = np.frombuffer(mmap.mmap(-1, SPACE.itemsize, access=mmap.ACCESS_COPY), SPACE)
        self.fields = {name: self.space[name] for name in SPACE.names or ()}


_MEMORY = _Memory()


class Coder:
    """Counts bits. Events of activities that an outline lacks are left out."""

    def __init__(
        self, whole: Cases, prices: Prices, min_fitness: float = 0, strictness: float = 1
    ) -> None:
        if whole.labels >= MAX_LABELS or whole.lengths.max() > MAX_NODES // 64:
            raise LimitError("The log has too many activities, or too long a case, to outline.")
        self._labels, self._prices = whole.labels, prices
        self._births = np.empty(len(whole.events), np.int32)
        self._min_fitness, self._surcharge = min_fitness, strictness * SURCHARGE
        hiding = NEGLECT + HIDING * whole.frequency[-1]
        self._whole, self._hiding = whole, hiding
        self._strangers: dict[tuple[int, int], bool] = {}
        own = prices.branching, prices.option, prices.silent, prices.floor, prices.idle
        self._terms = np.array([*own, 0, NEGLECT, hiding, ENOUGH])
        self.work = 0
        """In ticks."""

    def code(self, outline: Flow, cases: Cases, limit: float = inf) -> Coded:
        """The bits are infinite if the deviations pass the limit."""
        return self._encode(outline, cases, limit, self._births, _NO_PASSAGES)

    def trace(self, outline: Flow, cases: Cases) -> Traced:
        births, room = np.full(len(cases.events), UNEXPLAINED, np.int32), 3 * len(cases.events)
        while True:
            passages = np.empty((room, len(PASSAGE)), np.int32)
            self._encode(outline, cases, inf, births, passages)
            if (needed := int(_MEMORY.fields["passages"][0])) <= room:
                return Traced(outline, cases, births, passages[:needed])
            room = needed

    def tuned(self, outline: Flow, cases: Cases) -> tuple[Coded, Flow]:
        """The outline's bits, and an outline whose steps promise fewer, or else the same."""
        coded, fields = self.code(outline, cases), _MEMORY.fields
        savings = np.empty(outline.size)
        fields["work"][0] = 0
        entry.retune(_MEMORY.space, savings)
        self.work += int(fields["work"][0])
        return coded, _with_rows(outline, 0, savings)

    def _encode(
        self, outline: Flow, cases: Cases, limit: float, births: Array, passages: Array
    ) -> Coded:
        fields, prices = _MEMORY.fields, self._prices
        fields["labels"][0], fields["work"][0] = self._labels + 1, 0
        fields["prices"][0, : len(self._terms)] = self._terms
        code = np.frombuffer(outline.code, np.uint64)
        arrays = code, cases.events, cases.starts, cases.weights
        try:
            bits, neglect, order, synchronous, model, log = entry.encode(
                _MEMORY.space, *arrays, limit, births, passages
            )
        except Full:
            raise LimitError("The outline has too many parts to align cases with it.") from None
        self.work += int(fields["work"][0])
        deviations = model + log
        if deviations > limit:
            return Coded(outline, inf, deviations, 0.0)
        links, leaves = _shape(outline)
        bits += prices.order * order + prices.branching * links
        bits += prices.duplicate * (leaves - outline.activities.bit_count())
        bits += deviation_bits(synchronous, model, log, self._labels)
        neglect += self._hiding * sum(map(self._never_meet, _side_by_side(outline)))
        worst = synchronous + log + cases.frequency[-1] * (fields["distance"][0, 0] // MODEL_MOVE)
        excess = max(deviations - _MARGIN * (1 - self._min_fitness) * worst, 0)
        each = log2((synchronous + 2) / (deviations / 2 + 1)) + log2(self._labels) / 2
        fields["prices"][0, DEVIATION] = each + self._surcharge * (excess > 0)
        fitness = float(1 - deviations / worst) if deviations else 1.0
        return Coded(outline, float(bits + neglect + self._surcharge * excess), deviations, fitness)

    def _never_meet(self, pair: tuple[int, int]) -> bool:
        if pair not in self._strangers:
            shares = self._whole.together[np.ix_(*map(members, pair))]
            self._strangers[pair] = shares.max() < _TOGETHER
        return self._strangers[pair]


@memoised
def _side_by_side(outline: Flow) -> list[tuple[int, int]]:
    """The activities of each two branches of a fork."""
    found: list[tuple[int, int]] = []
    for _, part in outline.forks:
        found += combinations([branch.activities for branch in part.branches], 2)
        for branch in part.branches:
            found += _side_by_side(branch)
    return found


@memoised
def _shape(outline: Flow) -> tuple[int, int]:
    """The outline's branchings beyond those of each flow's own routing, and its leaves."""
    links, leaves = 1, len(outline.parts) - len(outline.forks)
    for _, part in outline.forks:
        waited = 0
        for earlier in part.before:
            waited |= earlier
        rim = part.before.count(0) + len(part.before) - waited.bit_count()
        links += len(part.links) + rim - len(part.branches) - 2
        for branch in part.branches:
            more = _shape(branch)
            links, leaves = links + more[0], leaves + more[1]
    return links, leaves


def _with_rows(outline: Flow, number: int, savings: Array) -> Flow:
    """The outline with the tuned rows, where its first flow has that number."""
    if not savings[number : number + outline.size].any():
        return outline
    fields, rows = _MEMORY.fields, outline.rows
    if savings[number]:
        at, words = fields["rows_at"][0, number], int(fields["words"][0, number])
        data = fields["rows"][0, at : at + words * len(rows)].tobytes()
        rows = tuple(
            [
                int.from_bytes(data[i : i + 8 * words], "little")
                for i in range(0, len(data), 8 * words)
            ]
        )
    parts, number = list[int | Fork | Flow](outline.parts), number + 1
    for slot, part in outline.forks:
        branches = []
        for branch in part.branches:
            branches.append(_with_rows(branch, number, savings))
            number += branch.size
        if tuple(branches) != part.branches:
            parts[slot - 1] = fork(branches, part.before)
    return flow(parts, rows)
