"""Holding many nets against a bar on one log, with no more scoring than the selection needs."""

from collections.abc import Callable
from math import inf

import attrs

from miner.engine.accounts import authors
from miner.engine.run import Run
from miner.engine.scoring import Scoring
from miner.spec.declarations import SCORERS
from miner.spec.spec import Spec
from rulekit import LimitError, Net, work
from rulekit.conformance import Score
from rulekit.conformance.description import describe
from rulekit.conformance.prices import Prices
from rulekit.conformance.ranks import is_monotone
from strategies import Candidate
from strategies.search.state import Reading

_BEST, _WORST = Score(1, 1, 1, 1, 1, 0), Score(0, 0, 0, 0, 0, 1)


class Gauge:
    """Implements `strategies.search.protocols.Gauge`, which says what each method does."""

    def __init__(
        self,
        scoring: Scoring,
        spec: Spec,
        run: Run,
        value: Callable[[Score, Net], float],
        penalty: Callable[[Score, dict[str, float]], float],
    ) -> None:
        self.log, self._scoring, self._spec, self._run = scoring.log, scoring, spec, run
        self._value, self._penalty = value, penalty
        self._prices = getattr(spec.selection, "prices", Prices())
        plain = spec.scorer is SCORERS["exact"] and not run.min_end_f1
        self._by_measures = plain and bool(scoring.steering) and is_monotone(spec.selection)

    def read(
        self, net: Net, bar: float = -inf, most: float = inf, by: Candidate = ()
    ) -> Reading | None:
        run, begun = self._run, self._run.work
        run.check()
        if self._by_measures:
            try:
                allowance = int(min(most, _LONGEST) / work.TICK)
                fitness = describe(net, self.log, self._prices, allowance).fitness
            except LimitError:
                run.work += min(most, _LONGEST)
                return None
            best = self._scoring.measured(_BEST, net)
            value = self._value(best, net)
            # Between the two extremes, a monotone rank can only be the same.
            self._by_measures = value == self._value(attrs.evolve(_WORST, measures=best.measures), net)
        if self._by_measures:
            run.candidates += bool(by)
            run.scored.update(authors(by))
            return Reading(value, max(0.0, self._spec.min_fitness - fitness), run.work - begun)
        score = self._scoring.score(net, lambda s: self._value(s, net) > bar, by=by)
        if score is None:
            return None
        lack = max(0.0, self._spec.min_fitness - score.fitness, run.min_end_f1 - score.end_f1)
        return Reading(self._value(score, net), lack, run.work - begun)

    def shortfall(self, net: Net) -> dict[str, float]:
        return self._scoring.shortfall(net)


_LONGEST = 5.0
