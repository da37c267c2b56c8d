"""Comparing the languages of two safe nets."""

from rulekit.errors import LimitError
from rulekit.logs import Trace
from rulekit.nets.net import Net

_Marking = frozenset[str]
_Belief = frozenset[_Marking]


class _Automaton:
    """The subset construction over a net's markings, built as far as it is asked for."""

    def __init__(self, net: Net, limit: int) -> None:
        self._steps = [(a, frozenset(i), frozenset(o)) for a, i, o in net.wiring.values()]
        self._moves: dict[_Marking, list[tuple[str | None, _Marking]]] = {}
        self._limit = limit
        self.final = frozenset([net.sink])
        self.initial = self._closed({frozenset([net.source])})

    def after(self, belief: _Belief) -> dict[str, _Belief]:
        found: dict[str, set[_Marking]] = {}
        for marking in belief:
            for label, target in self._from(marking):
                if label is not None:
                    found.setdefault(label, set()).add(target)
        return {label: self._closed(found[label]) for label in sorted(found)}

    def _from(self, marking: _Marking) -> list[tuple[str | None, _Marking]]:
        if marking not in self._moves:
            if len(self._moves) >= self._limit:
                raise LimitError(f"A net has over {self._limit:,} markings, too many to compare.")
            self._moves[marking] = [
                (label, marking - pre | post) for label, pre, post in self._steps if pre <= marking
            ]
        return self._moves[marking]

    def _closed(self, markings: set[_Marking]) -> _Belief:
        queue = list(markings)
        for marking in queue:
            for label, target in self._from(marking):
                if label is None and target not in markings:
                    markings.add(target)
                    queue.append(target)
        return frozenset(markings)


def trace_only_in(net: Net, other: Net, limit: int = 50_000) -> Trace | None:
    """A shortest complete trace of `net` that `other` lacks, or None if there is none."""
    mine, theirs = _Automaton(net, limit), _Automaton(other, limit)
    traces: dict[tuple[_Belief, _Belief], Trace] = {(mine.initial, theirs.initial): ()}
    queue = list(traces)
    for left, right in queue:
        trace = traces[left, right]
        if mine.final in left and theirs.final not in right:
            return trace
        if len(queue) > limit:
            raise LimitError(f"Two nets have over {limit:,} joint states, too many to compare.")
        answers = theirs.after(right)
        for label, belief in mine.after(left).items():
            if (pair := (belief, answers.get(label, frozenset()))) not in traces:
                traces[pair] = (*trace, label)
                queue.append(pair)
    return None
