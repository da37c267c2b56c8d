"""Which net is better: scores, the selection's rank, and the spec's penalties."""

from collections.abc import Sequence

from miner.engine import demands
from miner.engine.gauge import Gauge
from miner.engine.run import Run
from miner.engine.scoring import Scoring
from miner.spec.knowledge import bound
from miner.spec.spec import Spec
from rulekit import Constraint, Log, Net, RuleError, work
from rulekit.conformance.ranks import ranker, takes_net
from rulekit.conformance.scores import Score, Wanted
from strategies import Candidate, State

_LEAST_PRICE = 0.002
"""Support keeps a price in a net that is all but perfect."""
_STRANDED = 10
"""A stranded activity weighs as much as this many with next to no support."""
_PROJECTIONS = 2
"""A search that adds an activity needs the log with it and the log without it."""


def size(net: Net) -> int:
    """Transitions and arcs."""
    return sum([1 + len(pre) + len(post) for _, pre, post in net.wiring.values()])


class Objective:
    """Implements `strategies.Objective`, which says what each method does."""

    def __init__(self, log: Log, spec: Spec, run: Run) -> None:
        self.log, self._spec, self._run = log, spec, run
        self.know = bound(spec.know, log.activities) if spec.know else ()
        self._selected = ranker(spec.selection)
        self._needs_net = takes_net(spec.selection)
        self._events = sum(len(trace) for trace, _ in log.variants)
        self._whole = Scoring(log, spec, run)
        self._projected: dict[frozenset[str], Scoring] = {}

    def scoring(self, activities: Sequence[str]) -> Scoring:
        """Scoring on the log projected on the activities."""
        key = frozenset(activities).intersection(self.log.frequency)
        if len(key) == len(self.log.frequency):
            return self._whole
        if key not in self._projected:
            if len(self._projected) == _PROJECTIONS:
                del self._projected[next(iter(self._projected))]
            self._projected[key] = Scoring(self.log.project(key), self._spec, self._run)
            if key:
                self._run.work += work.PROJECTING * self._events
        return self._projected[key]

    def gauge(self, log: Log) -> Gauge:
        scoring = self._whole if log is self.log else Scoring(log, self._spec, self._run)
        return Gauge(scoring, self._spec, self._run, self)

    def exact(self, net: Net) -> Score:
        return self._whole.exact(net)

    def score(
        self, net: Net, wanted: Wanted | None = None, rough: bool = False, by: Candidate = ()
    ) -> Score | None:
        return self._whole.score(net, wanted, rough, by=by)

    def remeasured(self, score: Score, net: Net) -> Score:
        """The score for another net with the same language, whose measures may differ."""
        return self.scoring(net.activities).measured(score, net) if self._whole.steering else score

    def admits(self, score: Score) -> bool:
        return score.fitness >= self._spec.min_fitness and self._run.floor.admits(score)

    def broken(self, net: Net) -> Sequence[Constraint]:
        if not self.know:
            return ()
        faulty, spent = demands.broken(self.know, net)
        self._run.work += spent
        return faulty

    def merit(self, score: Score, net: Net) -> float:
        try:
            return self._selected(score, net)
        except KeyError as error:
            raise RuleError(
                f"The selection {type(self._spec.selection).__name__} failed: KeyError: {error}. "
                "A measure that it reads must be among its `measures`, or the spec's."
            ) from error

    def value(self, score: Score, net: Net | None = None) -> float:
        if net is not None:
            return self.merit(score, net) - self._spec.size_penalty * len(net.wiring)
        if self._needs_net:
            raise RuleError(
                f"The selection {type(self._spec.selection).__name__} ranks nets, "
                "so a search must call `engine.value(score, net)`."
            )
        return self.merit(score, Net.initial())

    def penalty(self, score: Score, shortfall: dict[str, float]) -> float:
        # Hiding an activity can win about its share of the net's error, so that sets the price.
        price = max((1 - score.end_f1) / len(self.log.frequency), _LEAST_PRICE)
        lacking = sum(_STRANDED if share == 1 else (1 + share) / 2 for share in shortfall.values())
        return self._spec.support_penalty * lacking * price

    def shortfall(self, net: Net) -> dict[str, float]:
        return self.scoring(net.activities).shortfall(net)

    def rank(self, state: State) -> tuple[float, ...]:
        score = state.score
        shortfall = self.shortfall(state.net)
        standing = self.value(score, state.net) - self.penalty(score, shortfall)
        feasible = 1 not in shortfall.values() and self.admits(score)
        feasible = feasible and not self.broken(state.net)
        feasible = feasible and self._run.floor.admits_bits(state.net, self.log)
        return feasible, standing, score.end_f1, -size(state.net)
