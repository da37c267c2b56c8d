"""Which rule is asked next: all share one budget, by how well each has paid.

A rule's matches come best first, so its later ones pay less. If the first matches of `cut` have won
ten times in a second of work, its next two twice, and the first of `jump` five times, then the
order is cut, jump, cut, cut. A rule without matches is charged nothing, and changes no turn.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import TypeVar

from rulekit import Rule

_T = TypeVar("_T")
Key = tuple[str, int]

_DEPTH = 15
"""The most matches of one rule that are looked at on one net."""
_WINS, _WORK = 0.3, 0.0012
"""Each rule begins as if it had won so often for so much work: ahead, but not for long."""
_BENEFIT = 0.002
"""Each is also credited with this share of all wins, so that none is shut out for good."""
_SILENCE = 8
"""A rule that has never matched is asked less often after each so many askings."""


class Shares:
    """Wins and work, for each rule's first match, its next two, its next four and so on."""

    def __init__(self) -> None:
        self._wins, self._work = Counter[Key](), defaultdict[Key, float](float)
        self._all_wins, self._all_work = _WINS, 4 * _WORK
        self._unanswered, self._passed = Counter[str](), Counter[str]()

    def deal(
        self,
        rules: Sequence[Rule],
        ask: Callable[[Rule], Iterator[_T]],
        clock: Callable[[], float],
        least: float,
        insist: bool = False,
    ) -> Iterator[tuple[Key, _T]]:
        """The rules' proposals, those first that have paid best. Each comes with a key for `won`.

        A rule is left once it pays less than the share `least` of the mean. It is charged with what
        the clock shows until the next proposal is taken. To `insist` is to go on until it has one.
        """
        queue = [(-self._rate((rule.name, 1)), i, 1) for i, rule in enumerate(rules)]
        heapify(queue)
        bar, streams = least * self._all_wins / self._all_work, dict[int, Iterator[_T]]()
        while queue and (-queue[0][0] >= bar or insist):
            _, i, number = heappop(queue)
            name, begun = rules[i].name, clock()
            if i not in streams:
                if least and self._rests(name):
                    continue
                streams[i] = ask(rules[i])
            key = name, number.bit_length()
            try:
                if (proposal := next(streams[i], None)) is not None:
                    self._unanswered[name], insist = -1, False
                    yield key, proposal
                    if number < _DEPTH:
                        later = name, (number + 1).bit_length()
                        heappush(queue, (-self._rate(later), i, number + 1))
            finally:
                self._work[key] += clock() - begun
                self._all_work += clock() - begun

    def won(self, key: Key) -> None:
        self._wins[key] += 1
        self._all_wins += 1

    def _rate(self, key: Key) -> float:
        wins = self._wins[key] + _WINS + _BENEFIT * self._all_wins
        return wins / (self._work[key] + _WORK * key[1])

    def _rests(self, name: str) -> bool:
        if self._unanswered[name] < 0:
            return False
        rests = self._passed[name] < self._unanswered[name] // _SILENCE
        self._passed[name] = self._passed[name] + 1 if rests else 0
        self._unanswered[name] += not rests
        return rests
