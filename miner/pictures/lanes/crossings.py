"""The order of lanes from side to side, such that busy lines seldom cross."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_Numbers = NDArray[Any]

_CROSSING = 150
"""A crossing is as bad as moving a lane this many points away from the road."""
_MOVES = 1_500
"""How many times in all lanes are taken out and put back, which bounds the time."""


class Span(NamedTuple):
    """A lane as the others see it. It is tied to other lanes at its top and at its bottom."""

    top: int
    bottom: int
    top_tie: int
    bottom_tie: int
    width: int
    weight: int


def side_by_side(spans: Sequence[Span]) -> list[int]:
    """The lanes' numbers from left to right. Lane 0 is the road, and a lane's ties precede it.

    Each lane goes where it costs least among those before it, and is then moved while that pays.
    """
    sifter, order = _Sifter(spans), [0]
    for lane in range(1, len(spans)):
        order.insert(int(sifter.costs(lane, order).argmin()), lane)
    for _ in range(_MOVES // len(spans)):
        before = list(order)
        for lane in range(1, len(spans)):
            old = order.index(lane)
            del order[old]
            costs = sifter.costs(lane, order)
            order.insert(old if costs[old] == costs.min() else int(costs.argmin()), lane)
        if order == before:
            break
    return order


class _Sifter:
    def __init__(self, spans: Sequence[Span]) -> None:
        self.top, self.bottom, upper, lower, self.width, self.weight = np.array(spans, np.int64).T
        lanes = np.arange(1, len(spans))
        self.owner, self.anchor = np.r_[lanes, lanes], np.r_[upper[1:], lower[1:]]
        self.level = np.r_[self.top[1:], self.bottom[1:]]

    def costs(self, lane: int, order: list[int]) -> _Numbers:
        """What the lane would cost before each lane of the order, and after the last."""
        others, position = np.array(order), np.full(len(self.top), -1)
        position[others] = np.arange(len(others))
        crossings = self._own_ties(lane, others, position) + self._other_ties(lane, position)
        return _CROSSING * crossings + self._distances(lane, others, position[0])  # type: ignore[no-any-return]

    def _own_ties(self, lane: int, others: _Numbers, position: _Numbers) -> _Numbers:
        """The lanes that are crossed by the ties which have one end on this lane."""
        costs = np.zeros(len(others) + 1, np.int64)
        top, bottom, weight = self.top[others], self.bottom[others], self.weight[others]
        for tie in np.flatnonzero((self.owner == lane) | (self.anchor == lane)):
            if (far := position[self.owner[tie] + self.anchor[tie] - lane]) >= 0:
                crossed = weight * ((top < self.level[tie]) & (self.level[tie] < bottom))
                crossed[far] = 0
                passed = _sums(crossed)
                costs += self.weight[self.owner[tie]] * abs(passed - passed[far])
        return costs

    def _other_ties(self, lane: int, position: _Numbers) -> _Numbers:
        """The ties between other lanes that would cross this one."""
        one, other = position[self.owner], position[self.anchor]
        level = (self.top[lane] < self.level) & (self.level < self.bottom[lane])
        ties = level & (one >= 0) & (other >= 0)
        weights = self.weight[lane] * self.weight[self.owner[ties]]
        changes = np.zeros(position.max() + 1, np.int64)
        np.add.at(changes, np.minimum(one, other)[ties], weights)
        np.add.at(changes, np.maximum(one, other)[ties], -weights)
        return _sums(changes)

    def _distances(self, lane: int, others: _Numbers, road: int) -> _Numbers:
        """How far the lane would be from the road, and how far it would push others."""
        beside = (self.top[others] < self.bottom[lane]) & (self.top[lane] < self.bottom[others])
        beside[road] = False
        widths, weights = _sums(self.width[others] * beside), _sums(self.weight[others] * beside)
        pushed = np.where(np.arange(len(weights)) > road, weights[-1] - weights, weights)
        return self.weight[lane] * abs(widths - widths[road]) + self.width[lane] * pushed  # type: ignore[no-any-return]


def _sums(values: _Numbers) -> _Numbers:
    """For each gap of a row, the sum of what lies before it."""
    return np.concatenate(([0], values.cumsum()))
