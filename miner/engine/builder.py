"""Adding one activity to a net, in the best ways that the spec's rules allow."""

from collections.abc import Collection, Iterable, Iterator

import attrs

from miner.engine import guard
from miner.engine.editor import Editor, recorded
from miner.engine.objective import Objective
from miner.engine.ranking import Ranked, Ranking
from miner.engine.run import Run
from miner.engine.scoring import Scoring
from miner.spec.spec import Spec
from rulekit import InputError, Log, Net, Role, Scope
from strategies import Candidate, Choice, Iteration, Ordering, State

_RUNNERS_UP = 3
"""Enough for a report to show how close the choice was; each more weakens the bound."""


class Builder:
    """Implements `strategies.Builder`, which says what each method does."""

    def __init__(self, spec: Spec, run: Run, objective: Objective, editor: Editor) -> None:
        self._spec, self._run, self._objective, self._editor = spec, run, objective, editor

    def missing(self, state: State, ordering: Ordering | None = None) -> list[str]:
        present = set(state.net.activities)
        if present.issuperset(self._objective.log.activities):
            return []
        return [a for a in self.order(ordering) if a not in present]

    def order(self, ordering: Ordering | None = None) -> list[str]:
        self._run.used.add("ordering")
        return self._spec.order(self._objective.log, ordering)

    def region(self, net: Net, log: Log, activity: str) -> tuple[str, ...] | None:
        self._run.used.add("pruning")
        return self._spec.region(net, log, activity)

    def insert(
        self,
        state: State,
        activity: str,
        *,
        keep: int = 1,
        min_fitness: float | None = None,
        work: float | None = None,
        without: Collection[str] = (),
        prune: bool = True,
    ) -> list[State]:
        editor, value = self._editor, self._objective.value
        self._spec.check_without(without)
        editor.lap()
        self._run.progress(f"adding {activity}")
        scoring = self._objective.scoring([*state.net.activities, activity])
        state = editor.advance(state, editor.settle(state.net, Role.PREPARE), state.score)
        net = state.net
        threshold = self._spec.min_fitness if min_fitness is None else min_fitness
        region = self.region(net, scoring.log, activity) if prune else None
        scope = Scope(activity, region, scoring.log)
        rules = [rule for rule in editor.rules(Role.INSERT) if rule.name not in without]

        def best_in(scope: Scope) -> list[Ranked]:
            ranking = Ranking(
                scoring, value, activity, threshold, keep + _RUNNERS_UP, self._objective.broken
            )
            candidates = editor.insertions(net, scope, rules, without)
            ranking.consider(net, candidates if work is None else self._within(work, candidates))
            return ranking.best()

        top = best_in(scope)
        if widened := not top and region is not None:
            top = best_in(attrs.evolve(scope, region=None))
        if fell_through := not top:
            top = [self._fall_through(net, attrs.evolve(scope, region=None), scoring)]
        choices = [
            Choice(tuple(a.rule.name for a in candidate), score, net=candidate[-1].net)
            for _, score, candidate in top
        ]
        states = [
            editor.advance(state, candidate + editor.settle(candidate[-1].net, Role.REDUCE), score)
            for _, score, candidate in top[:keep]
        ]
        lap = editor.lap()
        for i, after in enumerate(states):
            winner = attrs.evolve(choices[i], score=after.score)
            others = tuple(choices[:i] + choices[i + 1 :])[:_RUNNERS_UP]
            iteration = Iteration(
                activity, net, after.net, winner, *lap, others, region, widened, fell_through
            )
            states[i] = recorded(after, iteration)
        return states

    def _within(self, work: float, candidates: Iterable[Candidate]) -> Iterator[Candidate]:
        end = self._run.work + work
        for candidate in candidates:
            if self._run.work >= end:
                self._run.out_of_work()
                return
            yield candidate

    def _fall_through(self, net: Net, scope: Scope, scoring: Scoring) -> Ranked:
        for rule in self._editor.rules(Role.FALL_THROUGH):
            for application in guard.applications(rule, net, scope):
                return Ranked((), scoring.exact(application.net), (application,))
        raise InputError(
            f"No rule adds {scope.activity!r} with enough fitness: "
            "give the spec a rule with the role fall-through."
        )
