"""Scoring on one log under a spec's budgets, with the work counted."""

from contextlib import suppress
from functools import cached_property

from miner.engine.run import Run
from miner.spec.spec import Spec
from rulekit import LimitError, Log, Net
from rulekit.conformance.exact import ExactScorer
from rulekit.conformance.grounding import grounding
from rulekit.conformance.scores import Score, Scorer, Wanted

_BARELY = 1e-6
_NANO = 1e-9
_REPORTING = 20
"""The most work for the support of a result."""
_FEW_EVENTS = 4000
_GROUNDING = 15e-6
_SCORING = 15e-6
_SCORING_PER_TRANSITION = 0.4e-6
"""The work of the Python around one call of the kernels."""


class Scoring:
    def __init__(self, log: Log, spec: Spec, run: Run) -> None:
        self.log, self._spec, self._run = log, spec, run
        self._exact = spec.scorer(log)
        events = sum(len(trace) for trace, _ in log.variants)
        self.samples = spec.sample is not None and events > 2 * spec.sample
        self._rough = self._kernels if self.samples else self._exact
        self._weighed: tuple[Net | None, str | None, dict[str, float]] = None, None, {}

    def exact(self, net: Net) -> Score:
        """The score, whatever it takes."""
        score = self._counted(self._exact, net, None, None)
        assert score is not None
        return score

    def score(self, net: Net, wanted: Wanted | None = None, rough: bool = False) -> Score | None:
        """None if the score is not wanted, or would take more work than the spec allows."""
        self._run.check()
        self._run.candidates += 1
        allowance = int(self._spec.max_scoring_work / _NANO)
        try:
            return self._counted(self._rough if rough else self._exact, net, wanted, allowance)
        except LimitError:
            self._run.notes["Some candidates were dropped at the budget max_scoring_work."] = None
            return None

    def shortfall(self, net: Net, only: str | None = None) -> dict[str, float]:
        """The activities under the spec's support or grounding, each with the share it lacks.

        Only a stranded one lacks all.
        """
        if not (enough := self._spec.min_support):
            return {}
        if self._weighed[0] is not net or self._weighed[1] != only:
            before = self._kernels.work
            support = self._kernels.support(net, enough, only)
            self._run.work += (self._kernels.work - before) * _NANO + 4 * _SCORING
            if only is None:
                self._run.work += _GROUNDING * len(net.wiring)
                for a, share in grounding(net, self.log).items():
                    support[a] = min(support[a], max(share, _BARELY))
            self._weighed = net, only, {a: 1 - s / enough for a, s in support.items() if s < enough}
        return self._weighed[2]

    def support(self, net: Net) -> dict[str, float]:
        """The support to report: exact if that can be had, and else with a note."""
        run = self._run
        hurried = run.stop_reason or (run.seconds_left or _REPORTING) < _REPORTING
        allowance = int((1 if hurried else _REPORTING / 2) / _NANO)
        with suppress(LimitError):
            return ExactScorer(self.log).support(net, allowance=allowance)
        with suppress(LimitError):
            found = ExactScorer(self.log, _FEW_EVENTS).support(net, allowance=allowance)
            run.notes["Support is estimated from a sample: all cases take too many states."] = None
            return found
        run.notes["Support is a lower estimate: measuring it takes too many states."] = None
        lacking, enough = self.shortfall(net), self._spec.min_support
        least = self._kernels.least_support(net)
        return {a: max(share, enough * (1 - lacking.get(a, 0))) for a, share in least.items()}

    @cached_property
    def _kernels(self) -> ExactScorer:
        return ExactScorer(self.log, self._spec.sample if self.samples else None)

    def _counted(
        self, scorer: Scorer, net: Net, wanted: Wanted | None, allowance: int | None
    ) -> Score | None:
        before = scorer.work
        try:
            return scorer.score(net, wanted, allowance)
        finally:
            overhead = _SCORING + _SCORING_PER_TRANSITION * len(net.wiring)
            self._run.work += (scorer.work - before) * _NANO + overhead
