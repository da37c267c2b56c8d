"""The best few candidates for adding one activity."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from miner.engine import guard
from miner.engine.objective import size
from miner.engine.scoring import Scoring
from rulekit import InputError, Net, RuleError
from rulekit.conformance import Score
from strategies import Candidate

_SUPPORTED = 2
"""The head of the key of a candidate with full support. One less is for one with some."""


class Ranked(NamedTuple):
    key: tuple[float, ...]
    score: Score
    candidate: Candidate


class Ranking:
    """Keeps those that are fit and obey, by support, selection, end-aware F1, size, then age.

    Of candidates with one score, only the best is kept.
    """

    def __init__(
        self,
        scoring: Scoring,
        value: Callable[[Score, Net], float],
        activity: str,
        min_fitness: float,
        places: int,
        broken: Callable[[Net], object],
    ) -> None:
        self._scoring, self._value, self._activity = scoring, value, activity
        self._min_fitness, self._places, self._broken = min_fitness, places, broken
        self._top: list[Ranked] = []
        self._bar: tuple[float, ...] = ()

    def consider(self, before: Net, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            wanted = partial(self._wanted, candidate[-1].net)
            try:
                net = candidate[-1].net
                score = self._scoring.score(net, wanted, True, self._min_fitness, candidate)
            except (InputError, RuleError):
                guard.check(before, candidate)
                raise
            if score and wanted(score) and not self._broken(net):
                self._enter(score, candidate)

    def best(self) -> list[Ranked]:
        """The candidates kept, best first, with exact scores."""
        if not self._scoring.samples:
            return self._top
        exact = []
        for key, _, candidate in self._top:
            score = self._scoring.score(candidate[-1].net)
            if score and score.fitness >= self._min_fitness:
                merit = self._merit(candidate[-1].net, score)
                exact.append(Ranked((key[0], *merit, key[-1]), score, candidate))
        return sorted(exact, key=lambda ranked: ranked.key, reverse=True)

    def _merit(self, net: Net, score: Score) -> tuple[float, float]:
        return self._value(score, net), score.end_f1

    def _wanted(self, net: Net, score: Score) -> bool:
        return score.fitness >= self._min_fitness and self._merit(net, score) >= self._bar

    def _enter(self, score: Score, candidate: Candidate) -> None:
        net = candidate[-1].net
        lacking = self._scoring.shortfall(net, self._activity).get(self._activity, 0)
        if lacking == 1:
            return
        key = (_SUPPORTED - (lacking > 0), *self._merit(net, score), -size(net))
        if any(other.score == score and other.key >= key for other in self._top):
            return
        top = [other for other in self._top if other.score != score]
        top.append(Ranked(key, score, candidate))
        self._top = sorted(top, key=lambda ranked: ranked.key, reverse=True)[: self._places]
        if len(self._top) == self._places and self._top[-1].key[0] == _SUPPORTED:
            self._bar = self._top[-1].key[1:3]
