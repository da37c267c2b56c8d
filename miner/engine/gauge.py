"""Holding many nets against a bar on one log, with no more scoring than the selection needs."""

from collections.abc import Sequence
from math import inf
from typing import Protocol

from miner.engine.accounts import authors
from miner.engine.run import Run
from miner.engine.scoring import DROPPED, Scoring
from miner.spec.declarations import SCORERS
from miner.spec.spec import Spec
from rulekit import Constraint, LimitError, Log, Net, work
from rulekit.conformance import Score
from rulekit.conformance.description import Description, describe
from rulekit.conformance.prices import Prices
from rulekit.conformance.ranks import is_monotone
from strategies import Candidate
from strategies.search.state import BROKEN, Rating

_STRANDED = 0.001
"""A stranded activity counts as a lack of this much fitness."""


class Ranks(Protocol):
    log: Log

    def broken(self, net: Net) -> Sequence[Constraint]: ...
    def merit(self, score: Score, net: Net) -> float: ...
    def value(self, score: Score, net: Net) -> float: ...
    def penalty(self, score: Score, shortfall: dict[str, float]) -> float: ...


class Gauge:
    """Implements `strategies.search.protocols.Gauge`, which says what it does."""

    def __init__(self, scoring: Scoring, spec: Spec, run: Run, ranks: Ranks) -> None:
        self.log, self._scoring, self._spec, self._run = scoring.log, scoring, spec, run
        self._ranks, self._prices = ranks, getattr(spec.selection, "prices", Prices())
        self._charges = getattr(spec.selection, "charges", lambda score: 0.0)
        plain = spec.scorer is SCORERS["exact"] and not run.floor.end_f1
        self._monotone = plain and is_monotone(spec.selection)

    def rate(
        self, net: Net, bar: float = -inf, most: float = inf, by: Candidate = ()
    ) -> Rating | None:
        run, ranks, begun = self._run, self._ranks, self._run.work
        run.check()
        run.candidates += bool(by)
        run.scored.update(authors(by))
        most = min(most, self._spec.max_scoring_work)
        try:
            found = describe(net, self.log, self._prices, int(most / work.TICK))
            score: Score | None = self._unrivalled(found, net)
        except LimitError:
            run.work += most
            if most == self._spec.max_scoring_work:
                run.note(DROPPED)
            return None
        run.work = max(run.work, begun + found.work * work.TICK)  # a measure may have counted it
        run.work += work.GAUGING + work.GAUGING_EACH * len(net.wiring)
        spent = run.work - begun
        score = score or self._scoring.within(net, lambda s: ranks.value(s, net) > bar)
        if score is None:
            return None
        own_bits = found.bits * (self.log is ranks.log and self._prices == Prices())
        enough, merit = self._spec.min_support, ranks.merit(score, net)
        shortfall = {a: 1 - share / enough for a, share in found.settled.items() if share < enough}
        lack = max(0.0, self._spec.min_fitness - score.fitness, run.floor.lack(score, own_bits))
        lack += _STRANDED * [*shortfall.values()].count(1)
        penalty = ranks.penalty(score, shortfall)
        value = merit - self._spec.size_penalty * len(net.wiring) - penalty
        if value + self._charges(score) + penalty > bar:  # else it is dropped anyway
            lack += BROKEN * len(ranks.broken(net))
        return Rating(merit, value, penalty + self._charges(score), score.fitness, lack, spent)

    def _unrivalled(self, found: Description, net: Net) -> Score | None:
        """A score with the best precision there is, if the rank is the same with the worst."""
        if not self._monotone:
            return None
        best = self._scoring.measured(Score(found.fitness, 1, 1, found.fitting, 1), net)
        worst = Score(found.fitness, 0, 0, found.fitting, 0, 1, measures=best.measures)
        return best if self._ranks.merit(best, net) == self._ranks.merit(worst, net) else None
