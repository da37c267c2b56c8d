"""What the exact kernels last found out on a log, so that no net is scored twice in a row.

Only the engine's own calls of the kernels write here, never a plug-in, so the certifier may read
it. Each entry keeps its cost, to be counted again: remembering saves time, and changes no result.
"""

from collections.abc import Hashable
from math import inf
from typing import Any

from rulekit import Log, Net
from rulekit.conformance.exact import ExactScorer
from rulekit.conformance.scores import Score, Wanted
from rulekit.memo import memoised

_ENTRIES = 128
"""A net comes up again within a move's worth of candidates, or a portfolio's worth of results."""


class Memory:
    """The latest findings about nets, each under the question that it answers."""

    def __init__(self) -> None:
        self._found: dict[Hashable, Any] = {}
        self._older: dict[Hashable, Any] = {}

    def recall(self, question: Hashable) -> Any:
        return self._found.get(question) or self._older.get(question)

    def keep(self, question: Hashable, answer: Any) -> None:
        if len(self._found) >= _ENTRIES:
            self._found, self._older = {}, self._found
        self._found[question] = answer


@memoised
def memory(log: Log) -> Memory:
    return Memory()


def about(net: Net, *more: Hashable) -> Hashable:
    """A question on a net. The order of its transitions is part of it, as it affects the cost."""
    return net.source, net.sink, tuple(net.wiring.items()), more


def score(
    scorer: ExactScorer, net: Net, wanted: Wanted | None = None, allowance: int | None = None
) -> Score | None:
    """As `scorer.score`, which is only called if its answer is not known."""
    known, question = memory(scorer.log), about(net, "score", scorer.sample)
    answer: tuple[Score, int] | None = known.recall(question)
    if answer and answer[1] <= (allowance or inf) and (wanted is None or wanted(answer[0])):
        scorer.work += answer[1]
        return answer[0]
    before = scorer.work
    if found := ExactScorer.score(scorer, net, wanted, allowance):
        known.keep(question, (found, scorer.work - before))
    return found
