"""The engine: it applies a spec's rules where a search asks, and checks every net that it keeps."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import takewhile

import attrs

from miner.engine import guard
from miner.engine.ranking import Ranked, Ranking, size
from miner.engine.run import Run
from miner.engine.scoring import Scoring
from miner.spec.spec import Spec
from rulekit import GUARANTEE, Derivation, InputError, Log, Net, Role, Rule, RuleError, Scope
from rulekit.conformance.scores import Score, Wanted
from rulekit.derivation import Step
from rulekit.rules.subsets import in_turn
from rulekit.work import Effort
from strategies import Iteration, Ordering, Search, State
from strategies.search.state import Candidate, Choice

Tasks = Sequence[tuple[Search, State]]

_RUNNERS_UP = 3
_TURN = 8
_STEPS_PER_MATCH, _STEP = 200, 0.4e-6
_PROJECTING = 0.3e-6
_LEAST_PRICE = 0.002
_STRANDED = 10
"""A stranded activity weighs as much as this many with next to no support."""
# The work of the Python in a rule's application and in a check, for each transition of the net.
_APPLYING, _EDITING, _SETTLING, _CHECKING = 1e-6, 3e-6, 10e-6, 25e-6


class Engine:
    """Implements `strategies.Engine`, which says what each method does."""

    def __init__(
        self,
        log: Log,
        spec: Spec,
        seed: int,
        run: Run,
        dispatch: Callable[[Engine, Tasks], list[State]],
    ) -> None:
        self.log, self.spec, self.seed, self.running = log, spec, seed, run
        self.min_fitness, self.duplicates = spec.min_fitness, spec.duplicates
        self._dispatch = dispatch
        self._rules = {role: [r for r in spec.rules if r.role == role] for role in Role}
        self._scorings: dict[frozenset[str], Scoring] = {}
        self._events = sum(len(trace) for trace, _ in log.variants)
        self._whole = self._scoring(log.activities)
        self._recorded = time.perf_counter(), run.candidates

    @property
    def work(self) -> float:
        return self.running.work

    def rules(self, role: Role) -> Sequence[Rule]:
        return self._rules[role]

    def run(self, tasks: Tasks) -> list[State]:
        return self._dispatch(self, tasks)

    # States

    def begin(self, net: Net, origin: str) -> State:
        for invariant in GUARANTEE:
            if witness := invariant.broken(net, net):
                raise InputError(
                    f"The {origin} fails the check {invariant.name!r}: {witness}. "
                    "A search can only begin at a sound free-choice workflow net."
                )
        self.running.work += _CHECKING * len(net.wiring)
        return State(Derivation(net, origin, (), net), self._scoring(net.activities).exact(net))

    def advance(self, state: State, candidate: Candidate, score: Score) -> State:
        if not candidate:
            return state
        guard.check(state.net, candidate)
        net = candidate[-1].net
        self.running.work += _CHECKING * len(net.wiring)
        steps = (*state.derivation.steps, *(Step(rule.name, match) for rule, match, _ in candidate))
        derivation = attrs.evolve(state.derivation, steps=steps, net=net)
        return State(derivation, score, state.iterations, state.recorded)

    def record(self, state: State) -> State:
        steps = state.derivation.steps[state.recorded :]
        if not steps:
            return state
        before = state.iterations[-1].net if state.iterations else state.derivation.start
        tidying = {rule.name for rule in self._rules[Role.REDUCE] + self._rules[Role.PREPARE]}
        names = dict.fromkeys(step.rule for step in steps)
        winner = Choice(tuple([n for n in names if n not in tidying] or names), state.score)
        return self._with(state, Iteration(None, before, state.net, winner, *self._lap()))

    def missing(self, state: State, ordering: Ordering | None = None) -> list[str]:
        present = set(state.net.activities)
        return [a for a in self.spec.order(self.log, ordering) if a not in present]

    def rank(self, state: State) -> tuple[float, ...]:
        score = state.score
        shortfall = self.shortfall(state.net)
        merit = self.value(score, state.net) - self.penalty(score, shortfall)
        feasible = 1 not in shortfall.values() and self.admits(score)
        return feasible, merit, score.end_f1, -size(state.net)

    def offer(self, state: State) -> bool:
        if not set(state.net.activities).issuperset(self.log.activities):
            return False
        rank = self.rank(state)
        if rank[0] and (self.running.best is None or rank > self.running.best_rank):
            self.running.best, self.running.best_rank = state, rank
            self.running.progress(f"best F1 {state.score.f1:.4f}")
        return bool(rank[0])

    # Scores

    def score(self, net: Net, wanted: Wanted | None = None, rough: bool = False) -> Score | None:
        return self._whole.score(net, wanted, rough)

    def admits(self, score: Score) -> bool:
        return score.fitness >= self.min_fitness and score.end_f1 >= self.running.min_end_f1

    def value(self, score: Score, net: Net | None = None) -> float:
        size = len(net.wiring) if net else 0
        return self.spec.selection.rank(score) - self.spec.size_penalty * size

    def penalty(self, score: Score, shortfall: dict[str, float]) -> float:
        # Hiding an activity can win about its share of the net's error, so that sets the price.
        price = max((1 - score.end_f1) / len(self.log.frequency), _LEAST_PRICE)
        lacking = sum(_STRANDED if share == 1 else (1 + share) / 2 for share in shortfall.values())
        return self.spec.support_penalty * lacking * price

    def shortfall(self, net: Net) -> dict[str, float]:
        return self._scoring(net.activities).shortfall(net)

    # Candidates

    def applications(self, rule: Rule, net: Net, scope: Scope) -> Iterator[Candidate]:
        each = (_EDITING if rule.role == Role.EDIT else _APPLYING) * len(net.wiring)
        budget = _STEPS_PER_MATCH * self.spec.max_matches
        effort, charged = Effort(min(scope.effort.limit, budget)), 0
        scope = attrs.evolve(scope, effort=effort)
        found = guard.applications(rule, net, scope)
        for _ in range(self.spec.max_matches + 1):
            self.running.check()
            application = next(found, None)
            self.running.work += each + _STEP * (effort.spent - charged)
            charged = effort.spent
            if application is None:
                break
            yield (application,)
        if application or (effort.limit == budget and effort.spent > budget):
            note = f"The budget max_matches cut off the matches of the rule {rule.name}."
            self.running.notes[note] = None

    def insertions(self, net: Net, scope: Scope, rules: Sequence[Rule]) -> Iterator[Candidate]:
        had = len(net.labelled(scope.activity))
        around = Scope(scope.activity, None, scope.log, history=(net,))
        for base in in_turn(self.applications(r, net, scope) for r in rules):
            rule, match, after = base[0]
            if not rule.proven and len(after.labelled(scope.activity)) != had + 1:
                raise RuleError(
                    f"Rule {rule.name!r} inserts, but added no transition for {scope.activity!r} "
                    f"at {match}: label one with `scope.activity`, or give the rule another role."
                )
            yield base
            for pattern in self._rules[Role.PATTERN]:
                for more in self.applications(pattern, after, around):
                    yield base + more

    def settle(self, net: Net, role: Role) -> Candidate:
        done: Candidate = ()
        limit = 10 * size(net)
        while True:
            self.running.check()
            self.running.work += _SETTLING * len(net.wiring)
            # Now and then the last rule goes first: it may do in one step what others do in many.
            rules = self._rules[role][:: -1 if len(done) % _TURN == _TURN - 1 else 1]
            found = (a for r in rules for a in guard.applications(r, net, Scope()))
            if (step := next(found, None)) is None:
                return done
            done, net = (*done, step), step.net
            if len(done) > limit:
                raise RuleError(f"Rule {step.rule.name!r} has the role {role}, but never ends.")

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
        self._lap()
        self.running.progress(f"adding {activity}")
        scoring = self._scoring([*state.net.activities, activity])
        state = self.advance(state, self.settle(state.net, Role.PREPARE), state.score)
        net = state.net
        threshold = self.min_fitness if min_fitness is None else min_fitness
        region = self.spec.region(net, scoring.log, activity) if prune else None
        scope = Scope(activity, region, scoring.log)
        rules = [rule for rule in self._rules[Role.INSERT] if rule.name not in without]

        def best_in(scope: Scope) -> list[Ranked]:
            ranking = Ranking(scoring, self.value, activity, threshold, keep + _RUNNERS_UP)
            candidates = self.insertions(net, scope, rules)
            if work is not None:
                end = self.work + work
                candidates = takewhile(lambda _: self.work < end, candidates)
            ranking.consider(net, candidates)
            return ranking.best()

        top = best_in(scope)
        if widened := not top and scope.region is not None:
            top = best_in(attrs.evolve(scope, region=None))
        if fell_through := not top:
            top = [self._fall_through(net, attrs.evolve(scope, region=None), scoring)]
        choices = [Choice(tuple(a.rule.name for a in r.candidate), r.score) for r in top]
        states = [
            self.advance(state, candidate + self.settle(candidate[-1].net, Role.REDUCE), score)
            for _, score, candidate in top[:keep]
        ]
        lap = self._lap()
        for i, after in enumerate(states):
            others = tuple(choices[:i] + choices[i + 1 :])[:_RUNNERS_UP]
            iteration = Iteration(
                activity,
                net,
                after.net,
                choices[i],
                *lap,
                others,
                scope.region,
                widened,
                fell_through,
            )
            states[i] = self._with(after, iteration)
        return states

    def _fall_through(self, net: Net, scope: Scope, scoring: Scoring) -> Ranked:
        for rule in self._rules[Role.FALL_THROUGH]:
            for application in guard.applications(rule, net, scope):
                return Ranked((), scoring.exact(application.net), (application,))
        raise InputError(
            f"No rule adds {scope.activity!r} with enough fitness: "
            "give the spec a rule with the role fall-through."
        )

    def _scoring(self, activities: Sequence[str]) -> Scoring:
        key = frozenset(activities).intersection(self.log.frequency)
        if key not in self._scorings:
            if len(self._scorings) > 2:  # the whole log's comes first, and stays
                del self._scorings[list(self._scorings)[1]]
            self._scorings[key] = Scoring(self.log.project(key), self.spec, self.running)
            if key and len(key) < len(self.log.frequency):
                self.running.work += _PROJECTING * self._events
        return self._scorings[key]

    def _lap(self) -> tuple[int, float]:
        """The candidates and the seconds since the last lap."""
        then, candidates = self._recorded
        self._recorded = now, _ = time.perf_counter(), self.running.candidates
        return self.running.candidates - candidates, now - then

    @staticmethod
    def _with(state: State, iteration: Iteration) -> State:
        iterations = (*state.iterations, iteration)
        return State(state.derivation, state.score, iterations, len(state.derivation.steps))
