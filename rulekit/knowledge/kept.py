"""The constraint that a net does on some activities just what another net does."""

from collections.abc import Iterable

from rulekit.knowledge.constraint import Constraint
from rulekit.knowledge.runs import MARKINGS, Runs
from rulekit.logs import Trace
from rulekit.nets import Net


class Kept(Constraint):
    """Its automaton accepts the model's traces without the other activities. A net must also have
    each of those."""

    def __init__(self, model: Net, *activities: str, limit: int = MARKINGS) -> None:
        super().__init__(*activities)
        self._model, self._runs = model, Runs(model, activities, limit)
        self._next: dict[tuple[frozenset[int], str], frozenset[int] | None] = {}
        self.start = self._closed([self._runs.first])

    @property
    def name(self) -> str:
        return "Unchanged"

    def step(self, state: frozenset[int], activity: str | None) -> frozenset[int] | None:
        if activity is None:
            return state
        if (state, activity) not in self._next:
            edges = (edge for marking in state for edge in self._runs.edges[marking])
            after = self._closed(m for _, label, m in edges if label == activity)
            self._next[state, activity] = after or None
        return self._next[state, activity]

    def accepts(self, state: frozenset[int]) -> bool:
        return self._runs.last in state

    def is_broken(self, net: Net, limit: int = MARKINGS) -> bool:
        return super().is_broken(net, limit) or self._lost(net, limit) is not None

    def witness(self, net: Net) -> Trace | None:
        """A trace that the net has gained, or else one that it has lost."""
        gained, lost = self.run_against(net), self._lost(net, MARKINGS)
        if gained is not None:
            return tuple(filter(None, map(net.label, gained)))
        return None if lost is None else tuple(filter(None, map(self._model.label, lost)))

    def _lost(self, net: Net, limit: int) -> tuple[str, ...] | None:
        other = Kept(net, *self.activities, limit=limit)
        return self._runs.shortest(other.start, other.after, other.refuses)

    def _closed(self, markings: Iterable[int]) -> frozenset[int]:
        found = set(queue := list(markings))
        for marking in queue:
            for _, label, after in self._runs.edges[marking]:
                if label not in self.activities and after not in found:
                    found.add(after)
                    queue.append(after)
        return frozenset(found)
