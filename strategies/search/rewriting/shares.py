"""Which rule is asked next: all share one budget, by how well each has paid.

A rule's matches come best first, so its later ones pay less. If the first matches of `cut` have won
ten times in a second of work, its next two twice, and the first of `jump` five times, then the
order is cut, jump, cut, cut. A rule without matches is charged nothing, and changes no turn.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import TypeVar

from rulekit import Rule

_T = TypeVar("_T")
Key = tuple[str, int]

_PRIOR = 0.004
"""Each rule begins as if it had paid once for so much work."""
_BENEFIT = 0.002
"""Each is also credited with this share of all wins, so that none is shut out for good."""
_SILENCE = 8
"""A rule that has never matched is asked less often after each so many askings."""


class Shares:
    """Wins and work, for each rule's first match, its next two, its next four and so on."""

    def __init__(self) -> None:
        self._wins = defaultdict[Key, int](int)
        self._work = defaultdict[Key, float](float)
        self._all_wins, self._all_work = 1, _PRIOR
        self._unanswered = defaultdict[str, int](int)
        self._passed = defaultdict[str, int](int)

    def deal(
        self,
        rules: Sequence[Rule],
        ask: Callable[[Rule], Iterator[_T | None]],
        clock: Callable[[], float],
        least: float,
        depth: int,
        insist: bool = False,
    ) -> Iterator[tuple[Key, _T]]:
        """The rules' proposals, those first that have paid best. Each comes with a key for `won`.

        A rule is left once it pays less than the share `least` of the mean, or at the depth. It is
        charged with what the clock shows until the next proposal is taken. To `insist` is to go on
        until there has been one.
        """
        queue = [(-self._rate((rule.name, 1)), i, 1) for i, rule in enumerate(rules)]
        heapify(queue)
        bar, streams = least * self._all_wins / self._all_work, dict[int, Iterator[_T | None]]()
        answered = False
        while queue and (-queue[0][0] >= bar or (insist and not answered)):
            _, i, number = heappop(queue)
            name, begun = rules[i].name, clock()
            if i not in streams:
                if least and self._rests(name):
                    continue
                streams[i] = ask(rules[i])
            key = name, number.bit_length()
            try:
                for proposal in streams[i]:
                    if proposal is not None:
                        self._unanswered[name] = -1
                        answered = True
                        yield key, proposal
                    if number < depth:
                        later = name, (number + 1).bit_length()
                        heappush(queue, (-self._rate(later), i, number + 1))
                    break
            finally:
                self._work[key] += clock() - begun
                self._all_work += clock() - begun

    def won(self, key: Key) -> None:
        self._wins[key] += 1
        self._all_wins += 1

    def _rate(self, key: Key) -> float:
        return (self._wins[key] + 1 + _BENEFIT * self._all_wins) / (
            self._work[key] + _PRIOR * key[1]
        )

    def _rests(self, name: str) -> bool:
        if self._unanswered[name] < 0:
            return False
        if self._passed[name] < self._unanswered[name] // _SILENCE:
            self._passed[name] += 1
            return True
        self._passed[name] = 0
        self._unanswered[name] += 1
        return False
